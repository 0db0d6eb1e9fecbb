#pragma once

#include "kits/cpp/handlers.h"

namespace troth::demo {

struct Quote {
  kit::Offer offer;
  int64_t amount = 1;  // of the stock
  Millis delay = 0;    // before the site answers
};

// What tells one demo site from another. Its functions may throw kit::Refusal.
struct Business {
  std::string name;
  std::string unit;
  int64_t stock = 0;
  std::function<Quote(const kit::Call&)> quote;
  std::function<void(const kit::Call&, kit::Intent)> vote;  // optional
  std::function<void(const kit::Call&)> before_commit;      // optional
};

std::vector<Business> businesses();

}  // namespace troth::demo
