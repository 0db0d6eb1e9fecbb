// Applying events to a run, and journalling them with what follows.

#include <algorithm>

#include "runtime/core/core.h"

namespace troth::runtime {
namespace {

namespace action = engine::action;
namespace event = engine::event;
using Code = Outcome::Code;

// A run has the thread for this long, some tens of microseconds, before the others get a turn.
constexpr uint64_t kStepsPerSlice = 512;
constexpr int kRoundsPerSlice = 64;

Code code_of(engine::Objection::Kind kind) {
  using enum engine::Objection::Kind;
  return kind == Redundant ? Code::Repeated : kind == Unknown ? Code::NotFound : Code::Conflict;
}

}  // namespace

void Resident::arrived(engine::Event event) { core.deliver(*this, {core.now(), std::move(event)}); }
void Resident::attempt_failed(AttemptFailed attempt) { core.note(*this, std::move(attempt)); }

bool Resident::withhold(txn::CallNumber call, bool withheld) {
  // The site's other requests would wait meanwhile.
  if (!withheld && (is_leaving() || machine->in_round())) return false;
  core.withhold(*this, {call, withheld});
  return true;
}

bool Resident::has_withholding_to_store() const {
  return std::ranges::any_of(
      inbox, [](const Arrival& arrival) { return std::holds_alternative<event::Withheld>(arrival.event); });
}

bool Resident::is_leaving() const { return !core.holds(record.id); }

void Runtime::Core::withhold(Resident& run, event::Withheld change) {
  Promise clearance;
  if (!change.withheld) {
    clearance = promise([this, id = run.record.id, call = change.call](const Outcome& outcome) {
      Resident* stored = find(id);
      if (stored != nullptr && outcome.code == Code::Done) stored->outbox.cleared(call);
    });
  }
  run.inbox.push_back({now(), change, std::move(clearance)});
  pump_later(run);
}

void Runtime::Core::deliver(Resident& run, Arrival arrival) {
  run.inbox.push_back(std::move(arrival));
  if (!run.is_loading && !run.is_queued) pump(run);
}

void Runtime::Core::note(Resident& run, AttemptFailed attempt) { journal(run, {now(), std::move(attempt)}); }

void Runtime::Core::pump(Resident& run) {
  if (!holds(run.record.id) && (run.inbox.empty() || !is_draining())) return;
  engine::Machine& machine = *run.machine;
  const uint64_t steps_before = machine.steps();
  for (int rounds = 0; machine.in_round() || begin_next_round(run); ++rounds) {
    if (machine.advance(kStepsPerSlice)) {
      end_round(run);
      if (rounds < kRoundsPerSlice && machine.steps() - steps_before < kStepsPerSlice) continue;
      return pump_later(run);
    }
    // Of all that waits, only a cancel need not see the round out.
    const auto cancel = std::ranges::find_if(run.inbox, [](const Arrival& arrival) {
      const auto* asked = std::get_if<event::ParentAsked>(&arrival.event);
      return std::holds_alternative<event::Cancelled>(arrival.event) ||
             (asked != nullptr && asked->message.op == txn::Op::Cancel);
    });
    if (cancel == run.inbox.end()) return pump_later(run);
    Arrival interruption{cancel->time, event::Cancelled{"its parent"}};
    if (std::holds_alternative<event::Cancelled>(cancel->event)) {
      interruption = std::move(*cancel);
      run.inbox.erase(cancel);
    }
    std::get<event::Cancelled>(interruption.event).interrupted_after = machine.steps_in_round();
    run.needs_checkpoint = true;
    begin_round(run, std::move(interruption));
  }
  answer_questions(run);
  arm_timer(run);
  rest(run);
}

// A timer that was due when an event arrived goes first.
bool Runtime::Core::begin_next_round(Resident& run) {
  while (!run.machine->in_round()) {
    const std::optional<Millis> due = run.machine->next_timer();
    if (due && *due <= (run.inbox.empty() ? now() : run.inbox.front().time)) {
      begin_round(run, {now(), event::TimerFired{}});
    } else if (run.inbox.empty()) {
      return false;
    } else {
      Arrival arrival = std::move(run.inbox.front());
      run.inbox.pop_front();
      begin_round(run, std::move(arrival));
    }
  }
  return true;
}

void Runtime::Core::begin_round(Resident& run, Arrival arrival) {
  engine::Machine& machine = *run.machine;
  Entry entry{arrival.time, run.outbox.interpret(std::move(arrival.event), machine)};
  const auto& event = std::get<engine::Event>(entry.what);
  if (const auto objection = machine.objection(event)) {
    // Even a refusal waits for the disk: it may rest on what is not stored yet.
    const Code code =
        std::holds_alternative<event::Started>(event) ? Code::Repeated : code_of(objection->kind);
    return answer_when_stored(run, std::move(arrival.promise), {code, objection->message, run.record.id});
  }
  journal(run, entry);
  if (arrival.key) run.unwritten.keys.push_back(std::move(*arrival.key));
  answer_when_stored(run, std::move(arrival.promise), {.run = run.record.id});
  machine.begin(entry.time, event);
}

// A round's actions are journalled together, so that a replay can tell whether it ended.
void Runtime::Core::end_round(Resident& run) {
  Unwritten& unwritten = run.unwritten;
  bool urgent = false;
  for (engine::Action& made : run.machine->take_actions()) {
    Entry entry{run.machine->time(), std::move(made)};
    journal(run, entry);
    auto& action = std::get<engine::Action>(entry.what);
    if (auto* stands = std::get_if<action::PledgeStands>(&action)) {
      if (stands->pledge.state == txn::PledgeState::Stuck) ++counters_.pledges_stuck;
      unwritten.pledges.push_back(std::move(stands->pledge));
    } else if (const auto* changed = std::get_if<action::StatusChanged>(&action)) {
      if (txn::is_final(changed->status)) ++counters_.runs_ended.at(static_cast<size_t>(changed->status));
      // Where a limit is hit depends on when garbage was collected, so that round cannot be replayed.
      run.needs_checkpoint = run.needs_checkpoint || run.machine->has_failed();
      urgent = true;
    } else {
      const bool sends = Outbox::sends(action) || std::holds_alternative<action::Report>(action);
      unwritten.sends = unwritten.sends || sends;
      urgent = urgent || sends;
      unwritten.actions.push_back(std::move(action));
    }
  }
  if (urgent) mark_dirty(run, true);
}

void Runtime::Core::journal(Resident& run, const Entry& entry) {
  append_entry(run.unwritten.page, entry);
  ++run.unwritten.entries;
  mark_dirty(run, false);
}

void Runtime::Core::answer_when_stored(Resident& run, Promise promise, Outcome outcome) {
  if (!promise) return;
  if (!run.is_dirty && !run.is_writing) return promise.keep(std::move(outcome));
  run.unwritten.answers.emplace_back(std::move(promise), std::move(outcome));
  mark_dirty(run, true);
}

void Runtime::Core::pump_later(Resident& run) {
  if (run.is_queued || (stopping_ && run.machine->in_round() && !run.has_withholding_to_store())) return;
  run.is_queued = true;
  post([this, &run] {
    run.is_queued = false;
    pump(run);
  });
}

void Runtime::Core::arm_timer(Resident& run) {
  const std::optional<Millis> due = run.machine->next_timer();
  if (due == run.timer_due) return;
  clock_.cancel(std::exchange(run.timer, 0));
  run.timer_due = due;
  if (!due) return;
  run.timer = after(std::min(*due - now(), kLongestWait), [this, &run] {
    run.timer_due.reset();
    if (!run.is_queued) pump(run);
  });
}

}  // namespace troth::runtime
