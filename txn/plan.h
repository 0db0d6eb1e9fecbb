#pragma once

#include "txn/book.h"

namespace troth::txn {

// What one settlement is to do, in the lectures' terms. Checkpointed.
struct Plan {
  std::vector<CallNumber> pos;       // to commit
  std::vector<CallNumber> neg;       // to revoke
  std::vector<CallNumber> released;  // held pledges that go with the decision, and need no vote
  std::string obstacle;              // if not empty, why it cannot be done
};

// `kept` is sorted in each. A call that is not in the book has been revoked or released.
Plan plan_result(const Book& book, const std::vector<CallNumber>& kept);
Plan plan_commit(const Book& book, const std::vector<CallNumber>& kept);
Plan plan_revoke(const Book& book, const std::vector<CallNumber>& kept);

}  // namespace troth::txn
