#pragma once

#include <map>
#include <set>
#include <utility>

#include "txn/pledge.h"

namespace troth::txn {

// Checkpointed: see base/codec.h before changing it.
struct Pledge {
  Call call;
  Terms terms;
  std::string via;                        // the variable whose clone made the call, if it has a name
  PledgeState phase = PledgeState::Held;  // as the site last acknowledged; never Stuck
  std::string reason;
  std::vector<Message> unanswered;  // in the order that they must go
  std::optional<Message> refused;   // the message that left it stuck
  std::string refusal;
  bool stays = false;  // the run's end has kept it, or an operator has had the last word

  // "offered for hotel, but <why>"
  std::string passed_over(const std::string& why) const {
    return via.empty() ? why : "offered for " + via + ", but " + why;
  }
  bool awaits(Op op) const;
  // An abort_final that is refused or unanswered leaves the pledge as usable as it was.
  bool is_stuck_for_good() const { return refused && refused->op != Op::AbortFinal; }
  bool has_refused_a_final() const {
    return refused && (refused->op == Op::CommitFinal || refused->op == Op::RevokeFinal);
  }
  bool is_being_retried() const { return awaits(refused->op) || awaits(Op::RevokeFinal); }
  // It has been revoked or released, or that is decided.
  bool is_given_up() const;
  // Nothing is decided or under way for it.
  bool is_at_rest() const;
};

// What the book has for the outside since it was last asked.
struct Effects {
  std::map<CallNumber, Standing> standings;
  std::vector<Message> withdrawn;
  std::vector<Message> sent;
};

// A run's pledges, and the messages that each has out. A pledge leaves the book once it is revoked,
// released or stranded and has nothing unanswered, so that the book does not grow with a run's age.
class Book {
 public:
  using Pledges = std::map<CallNumber, Pledge>;

  explicit Book(Pledges pledges = {});

  const Pledges& all() const { return pledges_; }
  const Pledge* find(CallNumber call) const;
  const Pledge& at(CallNumber call) const;

  void add(Pledge pledge);
  // Every change goes through here, to keep the indexes right. With `shown`, the audit hears of it.
  template <class Change>
  void change(CallNumber call, bool shown, Change apply) {
    apply(const_cast<Pledge&>(at(call)));
    reindex(call, shown);
  }
  void send(const Message& message);
  void send_again(const Message& message) { effects_.sent.push_back(message); }
  void withdraw(const Message& message);
  bool awaits(const Message& message) const;

  const std::set<CallNumber>& stuck() const { return stuck_; }
  const std::set<CallNumber>& busy() const { return busy_; }
  // With a cancel or a revocation unanswered.
  const std::set<CallNumber>& undoing() const { return undoing_; }
  // At rest, and needing no vote to be let go: held, or committed and not revocable.
  const std::set<CallNumber>& loose() const { return loose_; }

  Effects take_effects() { return std::exchange(effects_, {}); }

 private:
  void reindex(CallNumber call, bool shown);

  Pledges pledges_;
  std::set<CallNumber> stuck_;
  std::set<CallNumber> busy_;
  std::set<CallNumber> undoing_;
  std::set<CallNumber> loose_;
  Effects effects_;
};

}  // namespace troth::txn
