#include "txn/plan.h"

#include <algorithm>

namespace troth::txn {
namespace {

std::string name_of(const Pledge& pledge) { return pledge.call.site + "'s pledge"; }

void add_to_pos(Plan& plan, const Pledge& pledge) {
  if (pledge.is_stuck_for_good()) {
    plan.obstacle = name_of(pledge) + " is stuck";
  } else if (pledge.phase == PledgeState::Held) {
    plan.pos.push_back(pledge.call.number);
  }
}

}  // namespace

Plan plan_result(const Book& book, const std::vector<CallNumber>& kept) {
  Plan plan;
  for (const auto& [call, pledge] : book.all()) {
    if (pledge.is_given_up()) continue;
    if (std::ranges::binary_search(kept, call)) {
      add_to_pos(plan, pledge);
    } else if (pledge.is_at_rest() && pledge.phase == PledgeState::Committed && pledge.terms.revocable) {
      plan.neg.push_back(call);
    }
  }
  return plan;
}

Plan plan_commit(const Book& book, const std::vector<CallNumber>& kept) {
  Plan plan;
  for (const CallNumber call : kept) {
    const Pledge* pledge = book.find(call);
    if (pledge == nullptr || pledge->is_given_up()) {
      plan.obstacle = "the pledge of call " + std::to_string(call) + " has been revoked";
    } else {
      add_to_pos(plan, *pledge);
    }
  }
  return plan;
}

Plan plan_revoke(const Book& book, const std::vector<CallNumber>& kept) {
  Plan plan;
  for (const CallNumber call : kept) {
    const Pledge* pledge = book.find(call);
    if (pledge == nullptr) continue;
    if (pledge->is_stuck_for_good()) {
      plan.obstacle = name_of(*pledge) + " is stuck";
    } else if (pledge->is_given_up()) {
      continue;
    } else if (pledge->phase == PledgeState::Held) {
      plan.released.push_back(call);
    } else if (pledge->terms.revocable) {
      plan.neg.push_back(call);
    } else {
      plan.obstacle = name_of(*pledge) + " is not revocable";
    }
  }
  return plan;
}

}  // namespace troth::txn
