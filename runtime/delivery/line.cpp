#include "runtime/delivery/line.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace troth::runtime {
namespace {

namespace event = engine::event;
using Kind = SiteOutcome::Kind;

constexpr Millis kFirstBackOff = 100;
constexpr Millis kLongestBackOff = 20'000;
// A vote has only seconds in all.
constexpr Millis kLongestVoteBackOff = 1000;
constexpr Millis kLongestRetryAfter = 3'600'000;
constexpr uint32_t kAttemptsAllRecorded = 10;

}  // namespace

Outbox::Line::Line(Outbox& outbox, SiteRequest request)
    : outbox_(outbox),
      courier_(outbox.courier_),
      policy_(courier_.policy(request.call)),
      request_(std::move(request)) {
  ++courier_.pending;
}

Outbox::Line::~Line() {
  stop_attempt();
  courier_.clock.cancel(vote_timer_);
  --courier_.pending;
}

void Outbox::Line::call(bool may_have_arrived, bool withheld) {
  calling_ = true;
  withheld_ = withheld;
  may_have_arrived_ = may_have_arrived;
  go_on();
}

void Outbox::Line::drop_call() {
  const bool left_to_finish = !policy_.cancels_by_call && (may_have_arrived_ || ticket_ != 0);
  if (!calling_ || left_to_finish) return;
  stop_attempt();
  calling_ = false;
}

void Outbox::Line::forget_call() {
  if (std::exchange(calling_, false)) stop_attempt();
  go_on();
}

void Outbox::Line::send(const txn::Message& message, const txn::Terms& terms) {
  request_.terms = terms;
  if (std::ranges::count(messages_, message) > 0) return;
  // Behind a message that is never answered, a vote would wait for ever.
  if (txn::is_vote(message.op) && begun_) start_vote_timer();
  // The site may be well again, and must not miss this message for a long back-off.
  if (earliest_retry_ && !calling_) wait_then_board(*earliest_retry_ - courier_.clock.steady());
  messages_.push_back(message);
  go_on();
}

void Outbox::Line::withdraw(const txn::Message& message) {
  remove(message);
  go_on();
}

void Outbox::Line::remove(const txn::Message& message) {
  if (!calling_ && !messages_.empty() && messages_.front() == message) stop_attempt();
  if (std::erase(messages_, message) > 0 && txn::is_vote(message.op)) {
    courier_.clock.cancel(std::exchange(vote_timer_, 0));
  }
}

void Outbox::Line::go_on() {
  if (begun_) return;
  if (calling_ || !messages_.empty()) return begin();
  outbox_.lines_.erase(txn::CallNumber{request_.call.number});
}

void Outbox::Line::begin() {
  begun_ = true;
  attempts_ = 0;
  // Such a site can undo only what it has answered, so its cancel must first get that answer.
  if (!calling_ && !policy_.cancels_by_call && request_.terms.kind == txn::PledgeKind::Unknown) {
    if (!may_have_arrived_) return finish_locally(Kind::Ack, "the call was never sent");
    calling_ = policy_.idempotent && !call_given_up_;
  }
  request_.message = calling_ ? std::nullopt : std::optional(messages_.front());
  if (calling_ && may_have_arrived_ && !policy_.idempotent) {
    return finish_locally(Kind::Unreadable,
                          "Troth stopped while the call was out, and the site is not idempotent");
  }
  board();
}

void Outbox::Line::board() {
  if (calling_ && outbox_.recipient_.is_leaving()) return withhold();
  using enum Courier::Rank;
  const Courier::Rank rank = calling_ ? Call : messages_.front().op == txn::Op::Cancel ? Cancel : Settlement;
  courier_.board(*this, request_.call.site, policy_, rank);
  if (is_queued()) withhold();
}

// A call that may go only once is taken for lost after a restart, unless the run has it stored that
// it never left. So one that must wait says so, and later waits for the disk before it leaves.
void Outbox::Line::withhold() {
  if (!calling_ || policy_.idempotent || withheld_) return;
  withheld_ = outbox_.recipient_.withhold(request_.call.number, true);
}

void Outbox::Line::cleared() {
  if (!std::exchange(awaits_clearance_, false)) return;
  withheld_ = false;
  if (courier_.departed(*this)) transmit();
}

Courier::Rider::Departure Outbox::Line::depart() {
  if (!calling_ || !withheld_) {
    transmit();
    return Departure::Gone;
  }
  awaits_clearance_ = outbox_.recipient_.withhold(request_.call.number, false);
  if (awaits_clearance_) return Departure::Tarries;
  ++courier_.backing_off;
  wait_then_board(kFirstBackOff);
  return Departure::Declines;
}

void Outbox::Line::transmit() {
  if (attempts_++ == 0) first_attempt_ = courier_.clock.steady();
  if (!calling_ && txn::is_vote(messages_.front().op)) start_vote_timer();
  ++courier_.attempts;
  request_.is_repeat = calling_ && may_have_arrived_;
  is_unrepeatable_ = calling_ && !policy_.idempotent;
  if (is_unrepeatable_) ++courier_.unrepeatable;
  ticket_ = courier_.transport_for(policy_).send(request_, [this](SiteOutcome outcome) {
    end_transmission();
    finish(std::move(outcome));
  });
}

void Outbox::Line::end_transmission() {
  ticket_ = 0;
  if (std::exchange(is_unrepeatable_, false)) --courier_.unrepeatable;
  courier_.leave(*this);
}

void Outbox::Line::finish_locally(Kind kind, std::string reason) {
  ++courier_.backing_off;
  wait_ = courier_.clock.after(0, [this, kind, reason = std::move(reason)] {
    stop_attempt();
    finish({.kind = kind, .reason = reason});
  });
}

void Outbox::Line::start_vote_timer() {
  if (vote_timer_ != 0) return;
  vote_timer_ = courier_.clock.after(policy_.prepare_timeout, [this] {
    const txn::Message vote = *std::ranges::find_if(messages_, txn::is_vote, &txn::Message::op);
    const std::string why = last_failure_.empty() ? "" : " (" + last_failure_ + ")";
    remove(vote);
    deliver(event::Answered{vote, false, "no answer in " + format_duration(policy_.prepare_timeout) + why});
  });
}

void Outbox::Line::finish(SiteOutcome outcome) {
  if (outcome.kind == Kind::Retry && retries(outcome)) return;
  begun_ = false;
  last_failure_.clear();
  if (calling_) return finish_call(std::move(outcome));
  const txn::Message message = messages_.front();
  remove(message);
  deliver(event::Answered{message, outcome.kind == Kind::Ack, std::move(outcome.reason)});
}

void Outbox::Line::finish_call(SiteOutcome outcome) {
  const txn::CallNumber call = request_.call.number;
  calling_ = false;
  if (outcome.kind == Kind::Retry) {
    const std::string count = std::to_string(attempts_) + (attempts_ == 1 ? " attempt" : " attempts");
    outcome.reason = "no answer after " + count + ": " + outcome.reason;
    // A site that cancels by call gets its cancel in any case: that costs nothing, and is sure.
    outcome.kind = may_have_arrived_ || policy_.cancels_by_call ? Kind::Unreadable : Kind::Rejected;
  }
  const bool is_known = outcome.kind != Kind::Unreadable && outcome.kind != Kind::Accepted;
  may_have_arrived_ = true;
  if (!messages_.empty()) {
    // It was pruned and left to finish. With an outcome, the run decides anew whether a cancel is due.
    call_given_up_ = true;
    if (!is_known) return go_on();
    messages_.clear();
  }
  switch (outcome.kind) {
    case Kind::Value:
      return deliver(event::Replied{call, std::move(outcome.value), std::move(outcome.pledge)});
    case Kind::Silent: return deliver(event::Silenced{call});
    case Kind::Accepted: return deliver(event::Accepted{call});
    default: return deliver(event::CallFailed{call, std::move(outcome.reason), is_known});
  }
}

bool Outbox::Line::retries(const SiteOutcome& outcome) {
  const bool vote_waits = std::ranges::any_of(messages_, txn::is_vote, &txn::Message::op);
  const Millis back_off = std::min(kFirstBackOff << std::min(attempts_ - 1, 16U),
                                   vote_waits ? kLongestVoteBackOff : kLongestBackOff);
  Millis delay = back_off + static_cast<Millis>(courier_.clock.random() % (back_off / 2));
  if (calling_) {
    may_have_arrived_ = may_have_arrived_ || outcome.may_have_arrived;
    const bool is_pruned_unsent = !messages_.empty() && !may_have_arrived_;
    const Millis left = first_attempt_ + policy_.retry_for - courier_.clock.steady();
    if (is_pruned_unsent || left <= 0 || outcome.retry_after > left ||
        (may_have_arrived_ && !policy_.idempotent))
      return false;
    delay = std::min(delay, left);
  }
  last_failure_ = outcome.reason;
  ++courier_.retries;
  ++courier_.backing_off;
  const Millis asked = std::min(outcome.retry_after, kLongestRetryAfter);
  earliest_retry_ = courier_.clock.steady() + std::max(asked, kFirstBackOff);
  wait_then_board(std::max(delay, asked));
  withhold();
  if (attempts_ <= kAttemptsAllRecorded || std::has_single_bit(attempts_)) {
    outbox_.recipient_.attempt_failed({request_.call.number, request_.message, attempts_, outcome.reason});
  }
  return true;
}

void Outbox::Line::wait_then_board(Millis delay) {
  courier_.clock.cancel(wait_);
  wait_ = courier_.clock.after(std::max<Millis>(delay, 0), [this] {
    wait_ = 0;
    earliest_retry_.reset();
    --courier_.backing_off;
    board();
  });
}

void Outbox::Line::stop_attempt() {
  if (ticket_ != 0) courier_.transport_for(policy_).abandon(ticket_);
  if (wait_ != 0) --courier_.backing_off;
  courier_.clock.cancel(std::exchange(wait_, 0));
  end_transmission();
  earliest_retry_.reset();
  begun_ = awaits_clearance_ = false;
}

void Outbox::Line::deliver(engine::Event event) {
  Recipient& recipient = outbox_.recipient_;
  go_on();
  recipient.arrived(std::move(event));
}

}  // namespace troth::runtime
