#pragma once

#include <array>
#include <map>

#include "engine/event.h"
#include "engine/loaded_program.h"
#include "engine/sites/builtin.h"
#include "engine/sites/objects.h"
#include "txn/coordinator.h"

namespace troth::engine {

// Where tokens meet the outside: remote calls, timers, signals, settlements, chance and output.
class World {
 public:
  // Stored in checkpoints.
  enum class Stage : uint8_t { Out, Accepted, Withheld };

  struct PendingCall {
    txn::Call call;
    Token* token = nullptr;
    Keep* site_keep = nullptr;  // of a site that another site found
    std::vector<Keep*> argument_keeps;
    Stage stage = Stage::Out;

    int64_t bytes() const { return static_cast<int64_t>(sizeof(PendingCall) + call.args.size()); }
  };

  World(const Executable& executable, Heap& heap, Tokens& tokens, txn::Coordinator& coordinator,
        Observer* observer)
      : program_(executable.program),
        heap_(heap),
        tokens_(tokens),
        coordinator_(coordinator),
        observer_(observer) {}

  // For built-in sites. Those that return a Value return Unbound when they make the token wait.
  Value call_remote(Invocation& call);
  Value wait_until(Invocation& call, Millis due, Value value);
  Value settle(Invocation& call, txn::Coordinator::Purpose purpose);
  Channel& mailbox(const std::string& name);
  Ref& interrupt();
  uint64_t random();
  void print(std::string text);
  // `origin` is an edge, or fsa::kNone.
  void raise(const std::string& message, uint32_t origin) { raise(message, source_of(origin)); }
  void raise(const std::string& message, const std::string& source);
  void publish(Value value);

  // Events, each of which the machine has found to apply.
  void handle(const event::Started& started);
  void handle(const event::Replied& reply);
  void handle(const event::Silenced& silence);
  void handle(const event::CallFailed& failure);
  void handle(const event::Accepted& acceptance) { calls_.at(acceptance.call).stage = Stage::Accepted; }
  void handle(const event::Withheld& change) {
    calls_.at(change.call).stage = change.withheld ? Stage::Withheld : Stage::Out;
  }
  void handle(const event::TimerFired& fired);
  void handle(const event::Signalled& signal);
  void deliver_verdicts();

  // Cancels what was pruned, and announces the calls and timers of this round that were not.
  void end_round();
  // The program is over: every call in flight is cancelled.
  void stop(const std::string& reason);

  const std::map<txn::CallNumber, PendingCall>& calls() const { return calls_; }
  txn::CallNumber last_call() const { return last_call_; }
  std::optional<Millis> next_timer() const;
  std::vector<std::string> awaited_signals() const;
  // Whether any event could still move a token.
  bool expects_anything() const;
  std::string source_of(uint32_t edge) const;
  void visit(Visitor& visitor);
  // See Machine.
  std::vector<Millis> timers() const;
  void reschedule(const std::vector<Millis>& dues);
  void renumber(const txn::Renumbering& numbers);

  Mode mode = Mode::Goal;
  Millis start_time = 0;
  Millis time = 0;
  Value input;
  std::string last_error;       // with its source position
  std::optional<Value> result;  // only until the round ends
  std::vector<Action> actions;

 private:
  PendingCall take_call(txn::CallNumber number);
  void cancel(txn::Call call, const std::string& reason);
  bool may_record();

  const fsa::Program& program_;
  Heap& heap_;
  Tokens& tokens_;
  txn::Coordinator& coordinator_;
  Observer* observer_;

  std::array<uint64_t, 4> chance_{};
  txn::CallNumber last_call_ = 0;
  txn::CallNumber last_announced_ = 0;
  uint32_t last_request_ = 0;
  std::map<txn::CallNumber, PendingCall> calls_;
  std::map<uint32_t, Token*> requests_;
  // A pruned token's timer stays until it is met.
  mutable std::multimap<Millis, Token*> timers_;
  std::map<std::string, Channel*> mailboxes_;
  Ref* interrupt_ = nullptr;

  // Of this round.
  struct NewTimer {
    Millis due;
    Token* token;
    uint32_t origin;
  };
  std::vector<NewTimer> new_timers_;
  uint32_t recorded_ = 0;
};

}  // namespace troth::engine
