#pragma once

#include <memory>

#include "base/limits.h"
#include "engine/event.h"
#include "engine/executable.h"
#include "txn/renumbering.h"

namespace troth::engine {

class Observer;

// Why an event does not apply to a run as it stands.
struct Objection {
  enum class Kind : uint8_t {
    Redundant,  // a repeat, or too late to matter
    Unknown,    // no such call or pledge
    Conflict,
  };

  Kind kind = Kind::Redundant;
  std::string message;
};

// What a run still waits to hear about. After a restart, all of it is sent again.
struct Outstanding {
  std::vector<txn::Call> calls;        // less those that their sites have accepted
  std::vector<txn::Message> messages;  // those for one call in the order that they must go
  std::optional<action::Report> report;
  std::vector<txn::CallNumber> withheld;  // those of `calls` that have never left, in order
};

// One run, as a pure state machine: an event goes in, a round runs until no token can move, and
// actions come out. The same events at the same times give the same actions. Not thread-safe.
class Machine {
 public:
  // The first event must be Started. The observer, if any, must outlive the machine.
  Machine(std::shared_ptr<const Executable> executable, const Limits& limits, Observer* observer = nullptr);
  Machine(Machine&&) noexcept;
  Machine& operator=(Machine&&) noexcept;
  ~Machine();

  // Between rounds only. States that are equal give equal bytes.
  std::string checkpoint();
  // Throws CorruptData.
  static Machine restore(std::shared_ptr<const Executable> executable, const Limits& limits,
                         std::string_view checkpoint);
  void set_limits(const Limits& limits);

  std::optional<Objection> objection(const Event& event) const;
  // Starts a round; an event with an objection changes nothing. Only Cancelled may come while a round
  // is under way. A timer's round takes its due time, unless `now` is over a second later.
  void begin(Millis now, const Event& event);
  // Moves tokens for about that many steps. True once the round is over.
  bool advance(uint64_t steps);
  bool in_round() const;
  // During a round, only what it has published, printed and raised so far.
  std::vector<Action> take_actions();
  // A whole round.
  std::vector<Action> apply(Millis now, const Event& event);

  txn::Status status() const;
  const std::optional<std::string>& result() const;
  const std::optional<std::string>& error() const;
  // It has hit a limit, though it may still be Settling.
  bool has_failed() const;
  bool paused() const;
  uint32_t cleanup_pending() const;
  bool needs_attention() const;
  // Its status is final, nothing is unanswered and nothing is stuck.
  bool finished() const;
  Millis time() const;
  // Steps taken since this object was made.
  uint64_t steps() const;
  // Steps that advance() has taken in this round.
  uint64_t steps_in_round() const;

  // Absent while the run is paused.
  std::optional<Millis> next_timer() const;
  std::vector<std::string> awaited_signals() const;
  Outstanding outstanding() const;
  // The call and terms behind a pledge that has an unanswered message.
  std::pair<const txn::Call&, const txn::Terms&> pledge(txn::CallNumber call) const;
  // A child run's answer to a message that it was asked, once it has one.
  std::optional<event::Answered> answer_to_parent(const txn::Message& message) const;
  // Tells the observer where each token waits.
  void show_tokens(Observer& observer) const;

  // For a search of every outcome, never for a run that has sites; between rounds, with no observer.
  // When each timer is due, in the order that they would fire.
  std::vector<Millis> timers() const;
  // Gives each of timers() a new due time. Those that are due together keep their order.
  void reschedule(const std::vector<Millis>& dues);
  // Numbers the calls that still matter by their place in the program, so that runs that differ only in
  // the order or the number of their past calls give equal checkpoints.
  txn::Renumbering renumber();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace troth::engine
