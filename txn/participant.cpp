// A child run's side of its parent's settlements. Each answer is read off the state, so the parent
// may repeat any message.

#include <algorithm>

#include "txn/coordinator.h"

namespace troth::txn {
namespace {

bool has_result(Status status) { return status == Status::Committed || status == Status::Mixed; }

}  // namespace

bool Coordinator::is_news(const Message& from_parent) const {
  const bool undecided = state_.active && is_parents_to_decide() && state_.active->phase != Phase::Finishing;
  const bool same = from_parent.settlement == state_.vote.parents;
  switch (from_parent.op) {
    case Op::CommitInit:
    case Op::RevokeInit: return !same;
    case Op::CommitFinal:
    case Op::RevokeFinal: return same && undecided && state_.active->phase == Phase::Prepared;
    case Op::AbortFinal: return same && undecided;
    case Op::Cancel: return can_abandon() || (undecided && !is_final(state_.status));
  }
  return false;
}

void Coordinator::obey(const Message& from_parent) {
  if (from_parent.op == Op::Cancel) {
    const std::optional<std::string> refusal = state_.vote.refusal;
    const bool refused = refusal && !refusal->empty();
    return abandon(refused ? Status::Aborted : Status::Cancelled,
                   refused ? refusal : "its parent did not keep it");
  }
  // An empty refusal: the parent gave up, and no site of this run refused.
  if (from_parent.op == Op::AbortFinal) return abort("");
  if (!is_vote(from_parent.op)) return decide();
  const bool commits = from_parent.op == Op::CommitInit;
  const bool ready = commits ? is_on_offer() && !is_final(state_.status) : has_result(state_.status);
  state_.vote = {from_parent.settlement, state_.settlements + 1};
  if (!ready || state_.active) {
    state_.vote.refusal = "the child run is " + std::string(name_of(state_.status));
  } else if (commits) {
    begin_result();
  } else {
    std::vector<CallNumber> revocable;
    std::vector<CallNumber> irrevocable;
    for (const auto& [call, pledge] : book_.all()) {
      if (pledge.stays) (pledge.terms.revocable ? revocable : irrevocable).push_back(call);
    }
    Plan plan = plan_revoke(book_, revocable);
    // They end as stranded.
    plan.released.insert(plan.released.end(), irrevocable.begin(), irrevocable.end());
    begin({.purpose = Purpose::TakeBack}, std::move(plan));
  }
}

std::optional<Answer> Coordinator::answer_for(const Message& from_parent) const {
  if (is_news(from_parent)) return std::nullopt;
  const bool under_way = state_.active && state_.active->number == state_.vote.own;
  const auto unless_stuck = [&](const auto& matters) {
    for (const CallNumber call : book_.stuck()) {
      if (!matters(book_.at(call))) continue;
      return Answer{false, "the pledge of the child run's call " + std::to_string(call) +
                               " is stuck: repair that one, then retry this"};
    }
    return Answer{true};
  };
  switch (from_parent.op) {
    case Op::CommitInit:
    case Op::RevokeInit:
      if (under_way && state_.active->phase == Phase::Voting) return std::nullopt;
      return Answer{!state_.vote.refusal, state_.vote.refusal.value_or("")};
    case Op::CommitFinal:
    case Op::RevokeFinal:
      if (from_parent.settlement != state_.vote.parents || state_.vote.refusal) {
        return Answer{false, "the child run gave no such vote"};
      }
      if (under_way) return std::nullopt;
      // What makes this run mixed makes its parent so.
      return unless_stuck([&](const Pledge& pledge) {
        return pledge.refused->settlement == state_.vote.own ||
               (state_.status == Status::Mixed && pledge.has_refused_a_final());
      });
    case Op::AbortFinal: return Answer{true};
    case Op::Cancel:
      if (!is_final(state_.status) || !book_.busy().empty()) return std::nullopt;
      if (has_result(state_.status)) return Answer{false, "the child run has committed"};
      return unless_stuck([](const Pledge&) { return true; });
  }
  return std::nullopt;
}

}  // namespace troth::txn
