// A damaged checkpoint is either refused or can be inspected and written again. It need not be safe to
// run, since a stored one is guarded by a checksum.
//
// An input is a recipe for damage, so that the corpus outlives changes to the compiler. Its first byte
// picks a real checkpoint. Splices follow: an offset (two bytes), a count to erase, a count to insert,
// and the bytes to insert.

#include <deque>

#include "base/bytes.h"
#include "base/check.h"
#include "engine/machine.h"
#include "fsa/compile.h"
#include "tests/fuzz/target.h"

namespace troth::engine {
namespace {

constexpr std::string_view kTokens = R"(site A  site B
def count(0) = timer(5)
def count(n) = count(n - 1) >x> (x, n) #
(A(x) ; B(1)) | count(2) >> stop | Receive("go") | timer(9) where x :in A() | B())";

constexpr std::string_view kValues = R"(site A
type Shape = Box(_, _)
def class Tally() = val n = Ref(0)  def add(k) = n := n? + k  stop
val data = [1.50, 2 ** 80, "text", (true, null), {. a = Infinity .}, Box(input, A), Box, Tally(), abs]
val objects = (Cell(), Semaphore(1), Channel(), BoundedChannel(1), Counter(2), Dictionary(), Array(2))
objects(2).put(A()) >> objects(5).key := 1 >> (objects(0).read() | objects(4).onZero() | timer(5))
  >> (data, objects(1).acquire, MakeSite(lambda(x) = (x, data))))";

constexpr std::string_view kPledges = R"(site A  site B
val a = A()
val b = B(a)
val c = B()
Commit(a) >> (Revoke(c) | Commit(b)) >> A(b) + B() + A())";

struct Sample {
  std::shared_ptr<const Executable> executable;
  std::string checkpoint;
};

// Calls are answered with each kind of pledge in turn, and finals to one site are refused.
void add_rounds(std::string_view source, Mode mode, std::vector<Sample>& samples) {
  const auto executable = load_executable(fsa::compile("fixed.orc", source).program.value());
  Machine machine(executable, {});
  std::deque<Event> events{event::Started{R"({"a": [1]})", "seed", mode}};
  for (; !events.empty(); events.pop_front()) {
    for (const Action& action : machine.apply(machine.next_timer().value_or(0), events.front())) {
      if (const auto* made = std::get_if<action::CallSite>(&action)) {
        const auto kind = made->call.number % 2 == 0 ? txn::PledgeKind::Instant : txn::PledgeKind::Deferred;
        events.emplace_back(event::Replied{made->call.number, "7", txn::Terms{"p", kind, 1000}});
      } else if (const auto* send = std::get_if<action::Send>(&action)) {
        events.emplace_back(
            event::Answered{send->message, txn::is_vote(send->message.op) || send->message.call < 4});
      }
    }
    samples.push_back({executable, machine.checkpoint()});
    if (events.size() == 1 && machine.next_timer()) events.emplace_back(event::TimerFired{});
  }
}

std::vector<Sample> make_samples() {
  std::vector<Sample> samples;
  add_rounds(kTokens, Mode::Goal, samples);
  add_rounds(kValues, Mode::Child, samples);
  add_rounds(kPledges, Mode::Goal, samples);
  return samples;
}

std::string damaged(std::string bytes, std::string_view splices) {
  while (splices.size() >= 4) {
    const auto at = [&](size_t index) { return size_t{static_cast<uint8_t>(splices[index])}; };
    const std::string_view inserted = splices.substr(4, at(3) % 16);
    bytes.replace((at(0) + at(1) * 256) % (bytes.size() + 1), at(2) % 16, inserted);
    splices.remove_prefix(4 + inserted.size());
  }
  return bytes;
}

void try_recipe(std::string_view recipe) {
  static const std::vector<Sample> samples = make_samples();
  const Sample& sample = samples[static_cast<uint8_t>(recipe[0]) % samples.size()];
  const std::string bytes = damaged(sample.checkpoint, recipe.substr(1));
  std::optional<Machine> machine;
  try {
    machine = Machine::restore(sample.executable, {}, bytes);
  } catch (const CorruptData&) {
    TROTH_CHECK(bytes != sample.checkpoint);
    return;
  }
  for (const txn::Message& message : machine->outstanding().messages)
    TROTH_CHECK(!txn::name_of(message.op).empty());
  const std::string again = machine->checkpoint();
  TROTH_CHECK(bytes != sample.checkpoint || again == bytes);
}

}  // namespace
}  // namespace troth::engine

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0) troth::engine::try_recipe({reinterpret_cast<const char*>(data), size});
  return 0;
}
