#pragma once

#include <map>

#include "engine/machine.h"
#include "runtime/delivery/courier.h"
#include "runtime/journal.h"

namespace troth::runtime {

// One run's requests to sites, each retried until it has an outcome. A call and the messages about
// its pledge go one at a time, in order. None of this is stored: a run's state says what to send again.
class Outbox {
 public:
  // None may destroy the outbox, and only the last two are called from inside its methods.
  class Recipient {
   public:
    virtual ~Recipient() = default;
    virtual void arrived(engine::Event event) = 0;
    virtual void attempt_failed(AttemptFailed /*attempt*/) {}
    // Asks the run to store event::Withheld, and, once one that is false is on disk, to call cleared().
    // False if it stores nothing, or cannot soon.
    virtual bool withhold(txn::CallNumber /*call*/, bool /*withheld*/) { return false; }
    // The run is moving to another runtime, which will send the calls that have not left.
    virtual bool is_leaving() const { return false; }
  };

  // It reads the run's id, bindings and trace context from `run`, which must outlive it.
  Outbox(Courier& courier, Recipient& recipient, const RunRecord& run);
  ~Outbox();

  // Does what the action asks of sites, if anything. `machine` is the run as it stands now.
  void perform(const engine::Action& action, const engine::Machine& machine);
  // After a restart: all that the run still waits for, which may have been sent before.
  void send_again(const engine::Machine& machine);
  // The event to apply for one that came from a site or its reply_to address. The outcome of a pruned
  // call that was left to finish becomes what its cancel needs to know.
  engine::Event interpret(engine::Event event, const engine::Machine& machine);

  void cleared(txn::CallNumber call);

  bool empty() const { return lines_.empty(); }
  bool has_unrepeatable_call_out() const;
  // Whether perform() would begin a request.
  static bool sends(const engine::Action& action);

 private:
  class Line;

  Line& line_for(const txn::Call& call);
  void send(const txn::Message& message, const engine::Machine& machine);

  Courier& courier_;
  Recipient& recipient_;
  const RunRecord& run_;
  std::map<txn::CallNumber, std::unique_ptr<Line>> lines_;
};

}  // namespace troth::runtime
