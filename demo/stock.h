#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

namespace troth::demo {

struct Inventory {
  std::string site;
  std::string unit;  // "seats"
  int64_t free = 0;
  int64_t held = 0;
  int64_t sold = 0;
};

// What one site has to sell, and which calls have claimed it. Thread safe.
class Stock {
 public:
  explicit Stock(Inventory start) : counts_(std::move(start)) {}

  // Throws kit::Refusal if too little is free.
  void hold(const std::string& call, int64_t amount);
  // These do nothing if they have been done already.
  void sell(const std::string& call);
  void give_back(const std::string& call);

  Inventory inventory() const;

 private:
  struct Claim {
    int64_t amount = 0;
    bool sold = false;
  };

  mutable std::mutex mutex_;
  Inventory counts_;
  std::map<std::string, Claim> claims_;
};

}  // namespace troth::demo
