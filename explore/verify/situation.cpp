#include "explore/verify/situation.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/digest.h"

namespace troth::explore {
namespace {

namespace event = engine::event;
using txn::Op;

const Reply halts{.kind = Reply::Kind::Halt};

// While the program runs, every other message belongs to the one Commit or Revoke under way.
bool is_clean_up(Op op) { return op == Op::Cancel || op == Op::AbortFinal; }

// The messages that need to be tried next, out of all that are unanswered.
//
// A program learns of a settlement only by its verdict: whether, and when, one message was refused or all
// were acknowledged. An answer may take any time, so one order of answers gives every verdict at every
// moment. Once the program is over, nothing watches at all: the result's settlement again turns only on
// whether some message is refused, and each pledge's clean-up touches that pledge alone.
std::vector<txn::Message> next_messages(const engine::Machine& machine) {
  const bool is_running = machine.status() == txn::Status::Running;
  std::vector<txn::Message> next;
  bool has_ordered = false;
  txn::CallNumber last_call = 0;
  for (const txn::Message& message : machine.outstanding().messages) {
    if (std::exchange(last_call, message.call) == message.call) continue;
    const bool is_free = is_running && is_clean_up(message.op);
    if (is_free || !std::exchange(has_ordered, true)) next.push_back(message);
  }
  return next;
}

bool may_be_refused(const Scenario& scenario, const engine::Machine& machine, const txn::Message& message) {
  const auto [call, terms] = machine.pledge(message.call);
  if (terms.kind == txn::PledgeKind::Unknown)
    return std::ranges::any_of(scenario.replies_for(call), &Reply::refuses_cancel);
  return txn::is_vote(message.op) || is_refused(terms, message.op);
}

// An acknowledgement that is certain and that no token can see may as well come at once: a pledge counts as
// given up from the moment that its cancel is sent, and an unanswered abort_final leaves it at rest.
std::optional<Move> forced_move(const Scenario& scenario, const engine::Machine& machine) {
  for (const txn::Message& message : next_messages(machine)) {
    const bool unseen = is_clean_up(message.op) || machine.status() != txn::Status::Running;
    if (unseen && !may_be_refused(scenario, machine, message)) return Move{event::Answered{message, true}};
  }
  return std::nullopt;
}

// Between rounds, timer i of n is "due" at i - n from the start: in order, and apart from any new timer.
std::vector<Millis> places_of(size_t timers, Millis start) {
  std::vector<Millis> dues(timers);
  std::iota(dues.begin(), dues.end(), start - static_cast<Millis>(timers));
  return dues;
}

}  // namespace

Situation::Situation(const Setting& setting) : setting_(&setting) {}

Move Situation::start() const { return {event::Started{setting_->scenario.input, setting_->scenario.seed}}; }

engine::Machine Situation::restore() const {
  const auto& [executable, limits] = setting_->subject;
  if (checkpoint_.empty()) return {executable, limits};
  return engine::Machine::restore(executable, limits, checkpoint_);
}

// A call that is never answered needs no move: it is one that no path picks.
std::vector<Move> Situation::moves() const {
  const engine::Machine machine = restore();
  std::vector<Move> moves;
  for (const txn::Call& call : machine.outstanding().calls) {
    for (const Reply* reply : setting_->scenario.replies_for(call)) {
      if (reply->kind == Reply::Kind::Value) moves.push_back({reply->event_for(call.number), reply});
    }
    // To the program an error is a halt too.
    moves.push_back({halts.event_for(call.number), &halts});
  }
  for (const txn::Message& message : next_messages(machine)) {
    moves.push_back({event::Answered{message, true}});
    if (may_be_refused(setting_->scenario, machine, message))
      moves.push_back({event::Answered{message, false}});
  }
  for (Zone::Firing& firing : zone_.firings())
    moves.push_back({.event = event::TimerFired{}, .firing = std::move(firing)});
  if (status_ == txn::Status::Running) add_signals(moves);
  return moves;
}

bool Situation::may_repeat(size_t signal) const {
  const std::string& name = setting_->scenario.signals[signal].name;
  return setting_->assumed_signals.contains(name) && std::ranges::count(awaited_signals_, name) > 0;
}

// Each may come once, at any time, even before it is awaited. An assumed one also comes whenever it is.
void Situation::add_signals(std::vector<Move>& moves) const {
  const std::vector<Signal>& signals = setting_->scenario.signals;
  for (size_t i = 0; i < signals.size(); ++i) {
    if (may_repeat(i) || !signals_sent_.contains(i))
      moves.push_back({.event = event::Signalled{signals[i].name, signals[i].value}, .signal = i});
  }
}

Situation Situation::after(const Move& move, std::vector<Round>* log) const {
  Situation next = *this;
  engine::Machine machine = restore();
  for (std::optional<Move> due = move; due; due = forced_move(setting_->scenario, machine)) {
    Round round = next.play(machine, *due);
    if (log != nullptr) log->push_back(std::move(round));
  }
  txn::Renumbering numbers = machine.renumber();
  for (auto& [call, pledge] : std::exchange(next.standing_, {}))
    next.standing_.emplace(numbers(call), std::move(pledge));
  if (log != nullptr) log->back().renumbering = std::move(numbers);
  next.store(machine);
  return next;
}

Round Situation::play(engine::Machine& machine, const Move& move) {
  const Millis start = setting_->scenario.start;
  const Millis first_place = start - static_cast<Millis>(zone_.timers());
  if (move.firing) {
    std::vector<Millis> dues = places_of(zone_.timers(), start);
    for (const size_t timer : move.firing->timers) dues[timer] = first_place - 1;
    machine.reschedule(dues);
  }
  if (move.signal && !may_repeat(*move.signal)) signals_sent_.insert(*move.signal);
  Round round{move, machine.status() == txn::Status::Running, machine.apply(start, move.event)};
  for (const Millis due : machine.timers()) {
    if (due > start) {
      round.new_delays.push_back(due - start);
    } else {
      round.timers_left.push_back(due - first_place);
    }
  }
  zone_ = (move.firing ? move.firing->zone : zone_).after(round.timers_left, round.new_delays);
  machine.reschedule(places_of(zone_.timers(), start));
  for (const engine::Action& action : round.actions) {
    if (const auto* changed = std::get_if<engine::action::PledgeStands>(&action)) note(changed->pledge);
  }
  return round;
}

void Situation::note(const txn::Standing& pledge) {
  standing_.erase(pledge.call);
  if (pledge.state == txn::PledgeState::Stranded) {
    stranded_.insert(pledge.site);
  } else if (stands(pledge.state)) {
    standing_[pledge.call] = {pledge.site, pledge.state};
  }
}

void Situation::store(engine::Machine& machine) {
  checkpoint_ = machine.checkpoint();
  status_ = machine.status();
  if (status_ != txn::Status::Running) signals_sent_.clear();
  waits_for_ = awaited_by(machine);
  awaited_signals_ = machine.awaited_signals();
  const std::vector<txn::Message> messages = machine.outstanding().messages;
  owes_answers_ = !messages.empty();
  is_settling_ =
      std::ranges::any_of(messages, [](const txn::Message& message) { return !is_clean_up(message.op); });
}

// `standing_` is left out, since the machine's book holds the same.
std::string Situation::key() const {
  std::string world;
  ByteWriter out(world);
  zone_.save(out);
  out.natural(stranded_.size());
  for (const std::string& site : stranded_) out.text(site);
  out.natural(signals_sent_.size());
  for (const size_t signal : signals_sent_) out.natural(signal);
  return sha256({world, checkpoint_});
}

size_t Situation::bytes() const {
  constexpr size_t kEntry = 100;
  return sizeof(Situation) + checkpoint_.size() + zone_.timers() * zone_.timers() * sizeof(Millis) +
         (standing_.size() + stranded_.size() + waits_for_.size()) * kEntry;
}

Outcome Situation::outcome() const {
  Outcome outcome{status_};
  for (const auto& [call, pledge] : standing_) outcome.standing.push_back(pledge);
  for (const std::string& site : stranded_) outcome.standing.push_back({site, txn::PledgeState::Stranded});
  std::ranges::sort(outcome.standing);
  return outcome;
}

}  // namespace troth::explore
