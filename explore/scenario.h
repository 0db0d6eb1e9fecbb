#pragma once

// What the world does to one run. Values are valid JSON text, and times count from the run's start.

#include <map>
#include <set>
#include <stdexcept>

#include "engine/event.h"

namespace troth::explore {

// The scenario does not fit what the program does.
class ScenarioError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// One way in which a site takes a call. The default answers 1 at once, with a deferred pledge.
struct Reply {
  enum class Kind : uint8_t { Value, Halt, Error, Never };

  Kind kind = Kind::Value;
  std::string text = "1";           // the value, or the error's message
  std::optional<std::string> args;  // if given, it is only for calls with these
  Millis delay = 0;
  std::optional<txn::PledgeKind> pledge = txn::PledgeKind::Deferred;
  bool revocable = true;
  std::optional<std::vector<uint32_t>> pertinent;
  std::optional<Millis> ttl;
  std::set<txn::Op> refuses;
  Millis settle_delay = 0;

  // Requires a kind other than Never.
  engine::Event event_for(txn::CallNumber call) const;
  // If it is pruned before this reply comes.
  bool refuses_cancel() const {
    return kind == Kind::Value &&
           (refuses.contains(txn::Op::Cancel) || (pledge == txn::PledgeKind::Instant && !revocable));
  }
};

// Whether the reply that gave this pledge refuses that operation.
bool is_refused(const txn::Terms& pledge, txn::Op op);

struct Signal {
  std::string name;
  std::string value = "null";
  Millis at = 0;
};

// One event of a trace.
struct Step {
  enum class Kind : uint8_t { Call, Settle, Signal, Timer };

  Kind kind = Kind::Timer;
  Millis at = 0;     // a timer fires when it is due instead
  std::string name;  // of the site or the signal
  uint32_t nth = 1;  // which call of that site
  Reply reply;       // a signal's value is its text
  txn::Op op = txn::Op::CommitInit;
  bool ack = true;
};

struct Scenario {
  static constexpr Millis kUsualStart = 1'893'456'000'000;  // 2030-01-01T00:00:00Z

  std::string input = "{}";
  std::string seed;
  Millis start = kUsualStart;
  std::optional<Millis> until;
  std::map<std::string, std::vector<Reply>> sites;
  std::vector<Signal> signals;
  // If present, these happen and nothing else does, except that a run whose program is over is settled.
  std::optional<std::vector<Step>> steps;

  // The replies that are for this call, in order; never none. Throws ScenarioError.
  std::vector<const Reply*> replies_for(const txn::Call& call) const;
};

}  // namespace troth::explore
