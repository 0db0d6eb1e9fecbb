#include "demo/stock.h"

#include "kits/cpp/handlers.h"

namespace troth::demo {

void Stock::hold(const std::string& call, int64_t amount) {
  const std::lock_guard lock(mutex_);
  if (amount > counts_.free)
    throw kit::Refusal(std::to_string(counts_.free) + " " + counts_.unit + " are left");
  claims_[call] = {.amount = amount};
  counts_.free -= amount;
  counts_.held += amount;
}

void Stock::sell(const std::string& call) {
  const std::lock_guard lock(mutex_);
  Claim& claim = claims_.at(call);
  if (claim.sold) return;
  claim.sold = true;
  counts_.held -= claim.amount;
  counts_.sold += claim.amount;
}

void Stock::give_back(const std::string& call) {
  const std::lock_guard lock(mutex_);
  const auto found = claims_.extract(call);
  if (!found) return;
  const Claim& claim = found.mapped();
  (claim.sold ? counts_.sold : counts_.held) -= claim.amount;
  counts_.free += claim.amount;
}

Inventory Stock::inventory() const {
  const std::lock_guard lock(mutex_);
  return counts_;
}

}  // namespace troth::demo
