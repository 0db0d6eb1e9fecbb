#pragma once

#include <functional>

#include "base/bytes.h"
#include "txn/plan.h"
#include "txn/renumbering.h"

namespace troth::txn {

// How a call of Commit or Revoke ended.
struct Verdict {
  CallNumber request = 0;
  std::optional<std::string> error;
};

struct Answer {
  bool ack = false;
  std::string reason;
};

// Settles one run's pledges in two phases, one settlement at a time, and cleans up after the run.
// It does no I/O: whoever drives it stores its state before sending what take_effects() returns.
class Coordinator {
 public:
  enum class Purpose : uint8_t { Commit, Revoke, Result, TakeBack };

  Coordinator() = default;
  void save(ByteWriter& out) const;
  // Throws CorruptData.
  static Coordinator load(ByteReader& in);
  // For a search of every outcome. Settlements count from 1 again if nothing refers to one.
  void renumber(const Renumbering& numbers);
  bool is_settling() const { return state_.active.has_value(); }

  // While the run is Running.
  void receive(Call call, Terms terms, std::string via);
  // For a call whose outcome is unknown.
  void cancel_call(Call call, std::string reason);
  // `purpose` is Commit or Revoke, `kept` is sorted, and a Verdict will carry `request`.
  void request(CallNumber request, Purpose purpose, std::vector<CallNumber> kept, std::string source);
  // Its caller was pruned. One that has begun goes on.
  void withdraw_request(CallNumber request);
  // Lets go of the loose pledges that nothing can keep any more.
  void release_unless(const std::function<bool(CallNumber)>& can_be_kept);
  // The goal has its value. If `offered`, a parent run starts the vote and decides it.
  void conclude(std::vector<CallNumber> kept, bool offered);

  // Ends the run with no result, as Halted, Cancelled or Failed. Requires can_abandon().
  void abandon(Status status, std::optional<std::string> error);
  bool can_abandon() const;

  // Requires book().awaits(message).
  void answer(const Message& message, const Answer& answer);
  // Requires a pledge of Unknown kind whose cancel is unanswered.
  void learn(CallNumber call, Terms terms);
  // These require a stuck pledge, and can_intervene().
  void retry(CallNumber call);
  void resolve(CallNumber call, PledgeState state, std::string reason);
  // False while the active settlement may be using the pledge.
  bool can_intervene(CallNumber call) const { return !state_.active || book_.at(call).is_stuck_for_good(); }

  // A child run is one pledge of its parent, and takes the parent's messages as a site would.
  bool is_news(const Message& from_parent) const;
  void obey(const Message& from_parent);
  std::optional<Answer> answer_for(const Message& from_parent) const;
  // The result waits for the parent's vote.
  bool is_on_offer() const { return state_.offered && state_.concluded && !state_.ending; }

  Status status() const { return state_.status; }
  const std::optional<std::string>& error() const { return state_.error; }
  // The status that a run with no result has, or is about to have.
  std::optional<Status> ending() const { return state_.ending; }
  const Book& book() const { return book_; }
  uint32_t cleanup_pending() const;
  Effects take_effects() { return book_.take_effects(); }
  std::vector<Verdict> take_verdicts() { return std::exchange(verdicts_, {}); }

  // The rest is checkpointed: see base/codec.h before changing it.
  enum class Phase : uint8_t { Voting, Prepared, Finishing };

  struct Request {
    CallNumber id = 0;
    Purpose purpose = Purpose::Commit;
    std::vector<CallNumber> kept;
    std::string source;
  };

  struct Settlement {
    SettlementNumber number = 0;
    Request request;
    Plan plan;
    Phase phase = Phase::Voting;
    uint32_t unanswered = 0;
    std::optional<std::string> refusal;  // of a final
  };

  // The last vote that the parent asked for.
  struct ParentVote {
    SettlementNumber parents = 0;
    SettlementNumber own = 0;
    std::optional<std::string> refusal;
  };

  struct State {
    Status status = Status::Running;
    std::optional<std::string> error;
    SettlementNumber settlements = 0;
    std::optional<Settlement> active;
    std::vector<Request> queued;
    std::optional<std::vector<CallNumber>> kept;  // by the result
    bool concluded = false;                       // what the result does not keep has been released
    bool offered = false;
    std::optional<Status> ending;  // its status once no settlement is active
    ParentVote vote;
    std::vector<CallNumber> lost;  // pledges that an operator, and not the program, has let go
  };

 private:
  // coordinator.cpp
  void proceed();
  void begin(Request request, Plan plan);
  void begin_result();
  void count_vote(const Message& message, const Answer& answer);
  void votes_are_in();
  void decide();
  void abort(const std::string& why);
  void finish_settlement();
  bool is_parents_to_decide() const;

  // cleanup.cpp
  void end(Status status);
  void record_answer(const Message& message, const Answer& answer);
  void take_back(CallNumber call, const std::string& reason);
  void take_back_if_dropped(CallNumber call);
  void set_reason(CallNumber call, std::string reason, bool shown);

  State state_;
  Book book_;
  std::vector<Verdict> verdicts_;
};

constexpr Coordinator::Purpose last_of(Coordinator::Purpose) { return Coordinator::Purpose::TakeBack; }
constexpr Coordinator::Phase last_of(Coordinator::Phase) { return Coordinator::Phase::Finishing; }

}  // namespace troth::txn
