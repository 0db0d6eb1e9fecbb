#include "http/console/server/trace.h"

#include <algorithm>
#include <chrono>

#include "base/bytes.h"
#include "http/api/views/history.h"
#include "http/console/server/tally.h"
#include "runtime/replay.h"

namespace troth::http {
namespace {

// Other traces, and a server that is stopping, wait for this one.
constexpr uint64_t kMostEntries = 1'000'000;
constexpr uint64_t kMostSteps = 20'000'000;
constexpr std::chrono::seconds kMostTime{30};

// A cancel that came in the middle of a round must be replayed with that round.
bool starts_afresh(const runtime::Entry& entry) {
  const auto* event = std::get_if<engine::Event>(&entry.what);
  const auto* cancel = std::get_if<engine::event::Cancelled>(event);
  return event != nullptr && (cancel == nullptr || !cancel->interrupted_after);
}

// A round at a time, so that the journal is never in memory whole. True if it reached the end.
bool replay_journal(engine::Machine& machine, runtime::StoreReader& store, const runtime::RunRecord& run) {
  std::vector<runtime::Entry> round;
  uint64_t taken = 0;
  const auto give_up = std::chrono::steady_clock::now() + kMostTime;
  for_each_entry(store, run.id, 0, [&](uint64_t number, const runtime::Entry& entry) {
    if (number >= run.entries) return false;
    if (starts_afresh(entry)) {
      runtime::replay(machine, round);
      round.clear();
      if (number > kMostEntries || machine.steps() > kMostSteps || std::chrono::steady_clock::now() > give_up)
        return false;
    }
    round.push_back(entry);
    ++taken;
    return true;
  });
  runtime::replay(machine, round);
  machine.advance(UINT64_MAX);
  // A tighter limit may have failed the replay where the run went on.
  const bool ran_out =
      machine.has_failed() && (run.status != txn::Status::Failed || machine.steps() >= kMostSteps);
  return taken == run.entries && !ran_out;
}

}  // namespace

void write_trace(JsonWriter& out, runtime::StoreReader& store, const runtime::RunRecord& run, Limits limits) {
  const auto program = store.program(run.program, run.version);
  if (!program) throw CorruptData("the program of run " + run.id + " is missing");
  const auto executable = engine::load_executable(fsa::decode_program(program->automata));
  Tally tally(engine::program_of(*executable));
  limits.round_steps = std::min(limits.round_steps, kMostSteps);
  engine::Machine machine(executable, limits, &tally);
  bool complete = false;
  try {
    complete = replay_journal(machine, store, run);
  } catch (const CorruptData&) {
    // It ran under other limits, or its journal is damaged. What came before is still true.
    complete = false;
  }
  const bool is_live = complete && machine.status() == txn::Status::Running;
  is_live ? machine.show_tokens(tally) : tally.close_all();

  out.key("entries").integer(static_cast<int64_t>(run.entries)).key("complete").boolean(complete);
  tally.write(out, run.id);
  out.key("awaited_signals").begin_array();
  if (is_live) {
    for (const std::string& name : machine.awaited_signals()) out.string(name);
  }
  out.end_array();
  write_time(out, "next_timer", is_live ? machine.next_timer() : std::nullopt);
}

}  // namespace troth::http
