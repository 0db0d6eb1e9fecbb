#pragma once

#include "runtime/delivery/outbox.h"

namespace troth::runtime {

// The requests about one call: the call itself, then its messages. It takes itself out of the outbox
// when it has none left, so any method but the constructor may destroy it.
class Outbox::Line final : public Courier::Rider {
 public:
  Line(Outbox& outbox, SiteRequest request);
  ~Line() override;

  // `withheld`: the run has it stored that the call has not left.
  void call(bool may_have_arrived, bool withheld = false);
  // The run has stored that the call is leaving.
  void cleared();
  // The call was pruned; a cancel follows.
  void drop_call();
  // Its reply came by another way.
  void forget_call();
  void send(const txn::Message& message, const txn::Terms& terms);
  void withdraw(const txn::Message& message);
  bool has_unrepeatable_call_out() const { return is_unrepeatable_ || awaits_clearance_; }

 private:
  void begin();
  void board();
  Departure depart() override;
  void transmit();
  void end_transmission();
  void withhold();
  void finish(SiteOutcome outcome);
  void finish_call(SiteOutcome outcome);
  bool retries(const SiteOutcome& outcome);
  void finish_locally(SiteOutcome::Kind kind, std::string reason);
  void wait_then_board(Millis delay);
  void start_vote_timer();
  void stop_attempt();
  void remove(const txn::Message& message);
  void deliver(engine::Event event);
  void go_on();

  Outbox& outbox_;
  Courier& courier_;
  const SitePolicy& policy_;
  SiteRequest request_;
  bool calling_ = false;
  bool may_have_arrived_ = true;  // the call, that is
  bool call_given_up_ = false;    // no reply to it can be had
  bool withheld_ = false;
  std::vector<txn::Message> messages_;

  // Of the request at the front.
  bool begun_ = false;
  bool awaits_clearance_ = false;
  bool is_unrepeatable_ = false;
  std::optional<Millis> earliest_retry_;  // while it backs off
  uint32_t attempts_ = 0;
  Millis first_attempt_ = 0;
  Transport::Ticket ticket_ = 0;
  Clock::TimerId wait_ = 0;
  Clock::TimerId vote_timer_ = 0;
  std::string last_failure_;
};

}  // namespace troth::runtime
