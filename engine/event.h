#pragma once

// What goes into a run and what comes out. Both are journalled: see base/codec.h before changing them.

#include <variant>

#include "txn/pledge.h"

namespace troth::engine {

enum class Mode : uint8_t {
  Goal,    // the first value is the result, and is settled
  Stream,  // every value is published, and every pledge is taken back at the end
  Child,   // as Goal, but the result is offered to a parent run, which decides
};
constexpr Mode last_of(Mode) { return Mode::Child; }

// Values are JSON text. `by` names the API token behind an operator's act.
namespace event {

struct Started {
  std::string input = "{}";
  std::string seed;  // any bytes; all of the run's randomness comes from them
  Mode mode = Mode::Goal;
};
struct Replied {
  txn::CallNumber call = 0;
  std::string value;
  std::optional<txn::Terms> pledge;
};
struct Silenced {
  txn::CallNumber call = 0;
};
struct CallFailed {
  txn::CallNumber call = 0;
  std::string message;
  bool outcome_known = false;  // the site says that it did nothing, so no cancel is due
};
// The site will reply later; the call is not repeated.
struct Accepted {
  txn::CallNumber call = 0;
};
// Fires the timers that are due first.
struct TimerFired {};
struct Signalled {
  std::string name;
  std::string value;
  std::string by;
};
struct Cancelled {
  std::string by;
  // Set by the runtime if it came during a long round: how many steps that round had taken.
  std::optional<uint64_t> interrupted_after;
};
struct Paused {
  std::string by;
};
struct Resumed {
  std::string by;
};
struct Answered {
  txn::Message message;
  bool ack = false;
  std::string reason;
};
// An operator has a stuck pledge tried again.
struct Retried {
  txn::CallNumber call = 0;
  std::string by;
  std::string note;
};
// An operator records where a stuck pledge ended: committed, revoked or released.
struct Resolved {
  txn::CallNumber call = 0;
  txn::PledgeState state = txn::PledgeState::Released;
  std::string by;
  std::string note;
};
// A child run gets its parent's settlement message.
struct ParentAsked {
  txn::Message message;
};
// The parent has stored a child run's report.
struct Reported {};
// A pruned call that was left to finish has answered, so its cancel can now name the pledge.
struct RepliedLate {
  txn::CallNumber call = 0;
  txn::Terms pledge;
};

// A call that may go only once has not left, so a restart may still send it; or it is about to leave.
struct Withheld {
  txn::CallNumber call = 0;
  bool withheld = false;
};

}  // namespace event

using Event = std::variant<event::Started, event::Replied, event::Silenced, event::CallFailed,
                           event::Accepted, event::TimerFired, event::Signalled, event::Cancelled,
                           event::Paused, event::Resumed, event::Answered, event::Retried, event::Resolved,
                           event::ParentAsked, event::Reported, event::RepliedLate, event::Withheld>;

namespace action {

struct CallSite {
  txn::Call call;
};
// The call was pruned: its reply is no longer wanted. A cancel follows.
struct DropCall {
  txn::CallNumber call = 0;
};
struct Send {
  txn::Message message;
};
// A vote that is no longer wanted, since its settlement has aborted.
struct Withdraw {
  txn::Message message;
};
// A pledge is new, or its state or reason has changed.
struct PledgeStands {
  txn::Standing pledge;
};
struct StatusChanged {
  txn::Status status = txn::Status::Running;
  std::optional<std::string> result;
  std::optional<std::string> error;
};
struct TimerSet {
  Millis due = 0;
  std::string source;
};
// In Orc syntax, in Mode::Stream only.
struct Published {
  std::string text;
};
struct Printed {
  std::string text;
};
struct ErrorRaised {
  std::string message;
  std::string source;  // file:line:column; empty if no one place is at fault
};
// A child run tells its parent its result, or that it has none.
struct Report {
  std::optional<std::string> result;
  std::optional<std::string> error;
};

}  // namespace action

using Action = std::variant<action::CallSite, action::DropCall, action::Send, action::Withdraw,
                            action::PledgeStands, action::StatusChanged, action::TimerSet, action::Published,
                            action::Printed, action::ErrorRaised, action::Report>;

}  // namespace troth::engine
