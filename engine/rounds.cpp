#include <algorithm>

#include "base/check.h"
#include "base/json.h"
#include "engine/machine_state.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

// Later than this, a timer's round has the real time, so that the time-outs after it get their full length.
constexpr Millis kMostLateness = 1000;
// A search for pledges to release walks the whole heap. A small run searches after every round. A large
// one has some credit, and then pays for each search with rounds and with time.
constexpr size_t kObjectsInASmallRun = 1024;
constexpr uint32_t kSearchCredit = 200'000;
constexpr int64_t kSearchedPerRound = 64;
constexpr int64_t kSearchedPerMilli = 500;

}  // namespace

void Machine::State::begin(Millis now, const Event& event) {
  if (!std::exchange(in_round, true)) {
    status_before = coordinator.status();
    had_report = report().has_value();
  }
  if (std::holds_alternative<event::TimerFired>(event)) {
    const Millis due = *world.next_timer();
    now = now - due > kMostLateness ? now : due;
  }
  const Millis elapsed = std::clamp<Millis>(now - world.time, 0, UINT32_MAX);
  search_debt -= std::min<int64_t>(search_debt, kSearchedPerRound + elapsed * kSearchedPerMilli);
  world.time = std::max(world.time, now);
  heap.begin_round();
  try {
    heap.begin_turn();
    handle(event);
    world.deliver_verdicts();
  } catch (const LimitExceeded& limit) {
    fail(limit.what());
  } catch (const JsonError& error) {
    fail(error.what());
  }
  // Taking the event in is not one of the round's steps.
  heap.begin_round();
  if (!paused) tokens.agenda.begin_round();
}

void Machine::State::handle(const Event& event) {
  std::visit(Overloaded{
                 [&](const event::Started& start) {
                   started = true;
                   world.handle(start);
                   walker.start_goal();
                 },
                 [&](const event::Cancelled&) { abandon(txn::Status::Cancelled, std::nullopt); },
                 [&](const event::Paused&) { paused = true; },
                 [&](const event::Resumed&) { paused = false; },
                 [&](const event::Answered& answer) {
                   coordinator.answer(answer.message, {answer.ack, answer.reason});
                 },
                 [&](const event::Retried& retry) { coordinator.retry(retry.call); },
                 [&](const event::Resolved& resolution) {
                   const std::string by = resolution.by.empty() ? "an operator" : resolution.by;
                   coordinator.resolve(
                       resolution.call, resolution.state,
                       "resolved by " + by + (resolution.note.empty() ? "" : ": ") + resolution.note);
                 },
                 [&](const event::ParentAsked& asked) {
                   // The parent has had the report, or no longer wants one.
                   reported = true;
                   if (asked.message.op == txn::Op::Cancel && is_running()) {
                     return abandon(txn::Status::Cancelled, "its parent did not keep it");
                   }
                   coordinator.obey(asked.message);
                 },
                 [&](const event::Reported&) { reported = true; },
                 [&](const event::RepliedLate& reply) { coordinator.learn(reply.call, reply.pledge); },
                 [&](const auto& other) { world.handle(other); },
             },
             event);
}

bool Machine::State::advance(uint64_t steps) {
  const uint64_t before = heap.steps_in_round();
  try {
    while (is_running() && !paused && !world.result) {
      if (heap.wants_collection()) heap.collect(roots());
      if (heap.steps_in_round() - before >= steps) return false;
      Token* token = tokens.agenda.next();
      if (token == nullptr) break;
      heap.begin_turn();
      walker.turn(*token);
    }
    if (world.result) conclude();
  } catch (const LimitExceeded& limit) {
    fail(limit.what());
  }
  end_round();
  return true;
}

void Machine::State::conclude() {
  result = to_json(heap, *world.result, Opaque::AsText);
  std::vector<uint32_t> kept = members_of(whole_keep(heap, *world.result));
  if (observer != nullptr) {
    std::vector<uint32_t> edges(std::ranges::lower_bound(kept, kFirstEdgeMember), kept.end());
    kept.resize(kept.size() - edges.size());
    for (uint32_t& edge : edges) edge -= kFirstEdgeMember;
    observer->critical_path(edges);
  }
  tokens.clear(true);
  world.stop("its call was pruned before it answered");
  coordinator.conclude(std::move(kept), world.mode == Mode::Child);
}

void Machine::State::abandon(txn::Status status, std::optional<std::string> error) {
  paused = false;
  tokens.clear(status != txn::Status::Failed);
  world.stop(status == txn::Status::Failed ? "the run failed before its call was answered"
                                           : "the run was cancelled before its call was answered");
  coordinator.abandon(status, std::move(error));
}

void Machine::State::fail(const std::string& error) {
  if (!is_running()) return;
  const std::string source = world.source_of(walker.last_call());
  world.actions.emplace_back(action::ErrorRaised{error, source});
  abandon(txn::Status::Failed, source.empty() ? error : source + ": " + error);
}

void Machine::State::release_unkeepable() {
  if (coordinator.book().loose().empty()) return;
  // A run that is about to wait long searches in any case: no other round may come for days.
  const auto is_accepted = [](const auto& entry) { return entry.second.stage == World::Stage::Accepted; };
  if (search_debt > kSearchCredit &&
      (!std::ranges::all_of(world.calls(), is_accepted) ||
       world.next_timer().value_or(kEndOfTime) <= world.time + kMostLateness)) {
    return;
  }
  std::map<uint32_t, uint64_t> members_by_prefix;
  size_t searched = 0;
  for (Object* object : Heap::reach(roots())) {
    const auto* keep = Value(object).as<Keep>();
    // Sets are not counted: an observer adds to them, and must not change what the run does.
    if (keep == nullptr) ++searched;
    if (keep != nullptr && keep->branch == 0) members_by_prefix[keep->prefix] |= keep->members;
  }
  if (searched >= kObjectsInASmallRun) search_debt = std::min<uint64_t>(search_debt + searched, UINT32_MAX);
  coordinator.release_unless(
      [&](txn::CallNumber call) { return (members_by_prefix[call / 64 * 64] >> call % 64 & 1) != 0; });
}

void Machine::State::end_round() {
  world.end_round();
  if (is_running() && !paused && !world.expects_anything()) {
    abandon(txn::Status::Halted,
            world.last_error.empty() ? "the goal halted without a value" : world.last_error);
  }
  if (is_running()) release_unkeepable();
  txn::Effects effects = coordinator.take_effects();
  std::vector<Action>& actions = world.actions;
  for (auto& [call, standing] : effects.standings)
    actions.emplace_back(action::PledgeStands{std::move(standing)});
  for (const txn::Message& message : effects.withdrawn) actions.emplace_back(action::Withdraw{message});
  for (const txn::Message& message : effects.sent) actions.emplace_back(action::Send{message});
  if (const txn::Status status = coordinator.status(); status != status_before) {
    const bool has_result = status == txn::Status::Committed || status == txn::Status::Mixed;
    if (txn::is_final(status) && !has_result) result.reset();
    actions.emplace_back(action::StatusChanged{status, has_result ? result : std::nullopt,
                                               txn::is_final(status) ? coordinator.error() : std::nullopt});
  }
  if (auto due = report(); due && !had_report) actions.emplace_back(std::move(*due));
  in_round = false;
}

}  // namespace troth::engine
