// The same events give the same actions, however the machine is stopped, watched or sliced.

#include <gtest/gtest.h>

#include <functional>

#include "base/codec.h"
#include "engine/observer.h"
#include "tests/properties/generators/programs.h"
#include "tests/properties/play.h"

namespace troth::test {
namespace {

namespace event = engine::event;
using engine::Action;
using engine::Event;
using engine::Machine;

constexpr size_t kRoundsBeforeCancel = 60;
// Low enough that some runs fail.
const Limits kLimits{.live_tokens = 150, .round_steps = 5000};

// A round's actions, then all that can be asked of the machine, as bytes.
std::vector<std::string> outcome_of(const std::vector<Action>& actions, const Machine& machine) {
  std::vector<std::string> lines;
  const auto add = [&](const auto& item) {
    ByteWriter out(lines.emplace_back());
    encode(out, item);
  };
  for (const Action& action : actions) add(action);
  add(machine.outstanding());
  add(machine.next_timer());
  add(machine.awaited_signals());
  add(machine.status());
  add(machine.result());
  add(machine.error());
  add(machine.cleanup_pending());
  add(machine.finished());
  return lines;
}

struct Round {
  Millis time = 0;
  Event event;
  std::vector<std::string> outcome;
};

// A run that was never stopped, against sites and an operator that do anything in any order.
class History {
 public:
  explicit History(uint64_t seed)
      : random_(seed), source(random_program(random_)), executable(compiled(source)) {
    Machine machine(executable, kLimits);
    std::optional<Event> next = event::Started{R"({"n": 3})", std::to_string(seed),
                                               random_.one_in(3) ? engine::Mode::Stream : engine::Mode::Goal};
    for (; next; next = choose(machine)) {
      const std::vector<Action> actions = machine.apply(now_, *next);
      rounds.push_back({now_, *next, outcome_of(actions, machine)});
      for (const Action& action : actions) {
        if (const auto* stands = std::get_if<engine::action::PledgeStands>(&action)) {
          pledges[stands->pledge.call] = stands->pledge.state;
        }
      }
    }
    status = machine.status();
    finished = machine.finished();
    last_checkpoint = machine.checkpoint();
  }

 private:
  Event answer(const txn::Call& call) {
    switch (random_.below(20)) {
      case 0: return event::Silenced{call.number};
      case 1: return event::CallFailed{call.number, "refused", random_.one_in(2)};
      case 2: return event::Accepted{call.number};
      default: break;
    }
    event::Replied reply{call.number, std::to_string(random_.below(10))};
    if (random_.one_in(6)) return reply;
    reply.pledge = txn::Terms{"p", random_.one_in(3) ? txn::PledgeKind::Instant : txn::PledgeKind::Deferred};
    reply.pledge->revocable = !random_.one_in(8);
    if (random_.one_in(4)) reply.pledge->pertinent.emplace();
    if (random_.one_in(4)) reply.pledge->deadline = now_ + 50;
    return reply;
  }

  std::optional<Event> choose(const Machine& machine) {
    now_ += random_.one_in(40) ? 2000 : random_.below(3);
    if (machine.paused() && random_.one_in(2)) return event::Resumed{};
    if (machine.status() == txn::Status::Running) {
      if (rounds.size() > kRoundsBeforeCancel || random_.one_in(200)) return event::Cancelled{};
      if (random_.one_in(40)) return event::Paused{};
      if (random_.one_in(30)) return event::Signalled{"go", "5"};
    }
    // An old event again, as a site that repeats itself would send it.
    if (rounds.size() < kRoundsBeforeCancel && random_.one_in(30)) return random_.pick(rounds).event;

    std::vector<Event> choices;
    const engine::Outstanding outstanding = machine.outstanding();
    choices.reserve(outstanding.calls.size());
    for (const txn::Call& call : outstanding.calls) choices.push_back(answer(call));
    txn::CallNumber previous = 0;
    for (const txn::Message& message : outstanding.messages) {
      if (std::exchange(previous, message.call) != message.call) {
        choices.emplace_back(event::Answered{message, !random_.one_in(10), "no"});
      }
    }
    for (const std::string& name : machine.awaited_signals())
      choices.emplace_back(event::Signalled{name, "4"});
    for (const auto& [call, state] : pledges) {
      if (state != txn::PledgeState::Stuck) continue;
      for (const Event& remedy :
           {Event(event::Retried{call}), Event(event::Resolved{call, txn::PledgeState::Revoked})}) {
        if (!machine.objection(remedy)) choices.push_back(remedy);
      }
    }
    if (machine.next_timer() && (choices.empty() || random_.one_in(3))) {
      now_ = std::max(now_, *machine.next_timer());
      return event::TimerFired{};
    }
    if (!choices.empty()) return random_.pick(choices);
    if (machine.paused() && !machine.objection(event::Resumed{})) return event::Resumed{};
    return machine.objection(event::Cancelled{}) ? std::nullopt : std::optional<Event>(event::Cancelled{});
  }

  Random random_;
  Millis now_ = 0;

 public:
  std::string source;
  std::shared_ptr<const engine::Executable> executable;
  std::vector<Round> rounds;
  std::map<txn::CallNumber, txn::PledgeState> pledges;
  txn::Status status = txn::Status::Running;
  bool finished = false;
  std::string last_checkpoint;
};

using Replay = std::function<std::vector<Action>(Machine&, const History&, const Round&, Random&)>;

void expect_same_outcomes(const Replay& replay, engine::Observer* observer = nullptr) {
  for (const uint64_t seed : seeds(300)) {
    const History history(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + history.source);
    Random random(seed);
    Machine machine(history.executable, kLimits, observer);
    for (const Round& round : history.rounds) {
      const std::vector<Action> actions = replay(machine, history, round, random);
      ASSERT_EQ(outcome_of(actions, machine), round.outcome) << "round " << &round - history.rounds.data();
    }
    ASSERT_EQ(machine.checkpoint(), history.last_checkpoint);
  }
}

TEST(Determinism, RestoringAfterEveryRoundChangesNothing) {
  expect_same_outcomes([](Machine& machine, const History& history, const Round& round, Random& /*random*/) {
    std::vector<Action> actions = machine.apply(round.time, round.event);
    const std::string checkpoint = machine.checkpoint();
    machine = Machine::restore(history.executable, kLimits, checkpoint);
    EXPECT_EQ(machine.checkpoint(), checkpoint);
    return actions;
  });
}

TEST(Determinism, AnObserverChangesNothing) {
  struct Counting final : engine::Observer {
    void crossed(uint32_t /*edge*/, uint64_t /*clone*/) override { ++crossings; }
    size_t crossings = 0;
  } observer;
  expect_same_outcomes(
      [&](Machine& machine, const History& /*history*/, const Round& round, Random& /*random*/) {
        std::vector<Action> actions = machine.apply(round.time, round.event);
        machine.show_tokens(observer);
        return actions;
      },
      &observer);
  EXPECT_GT(observer.crossings, 0U);
}

TEST(Determinism, SlicingARoundChangesNothing) {
  expect_same_outcomes([](Machine& machine, const History& /*history*/, const Round& round, Random& random) {
    std::vector<Action> actions;
    machine.begin(round.time, round.event);
    for (bool over = false; !over;) {
      over = machine.advance(1 + random.below(random.one_in(2) ? 2 : 40));
      if (over || random.one_in(2)) std::ranges::move(machine.take_actions(), std::back_inserter(actions));
    }
    return actions;
  });
}

TEST(RandomRuns, EndInEveryWayAndLeaveNoPledgeOpen) {
  std::map<txn::Status, int> endings;
  for (const uint64_t seed : seeds(300)) {
    const History history(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + history.source);
    ++endings[history.status];
    ASSERT_TRUE(history.finished);
    const bool has_result = history.status == txn::Status::Committed || history.status == txn::Status::Mixed;
    for (const auto& [call, state] : history.pledges) {
      ASSERT_NE(state, txn::PledgeState::Held) << "call " << call;
      ASSERT_TRUE(has_result || state != txn::PledgeState::Committed) << "call " << call;
    }
  }
  using enum txn::Status;
  for (const txn::Status status : {Committed, Aborted, Halted, Cancelled, Failed, Mixed}) {
    RecordProperty(std::string(txn::name_of(status)), endings[status]);
    EXPECT_TRUE(endings[status] > 0 || seeds(300).size() == 1) << txn::name_of(status);
  }
}

}  // namespace
}  // namespace troth::test
