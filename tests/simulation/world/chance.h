#pragma once

#include <cstdint>
#include <initializer_list>

namespace troth::simulation {

// SplitMix64. The standard library's distributions differ between its releases, and a seed must not.
class Chance {
 public:
  explicit Chance(uint64_t seed) : state_(seed) {}

  uint64_t next() {
    uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
  }
  uint64_t below(uint64_t bound) { return next() % bound; }
  // Both ends are included.
  int64_t between(int64_t low, int64_t high) { return low + static_cast<int64_t>(below(high - low + 1)); }
  // Never, for 0.
  bool one_in(uint64_t odds) { return odds != 0 && below(odds) == 0; }

  template <class Items>
  const auto& among(const Items& items) {
    return items[below(std::size(items))];
  }
  template <class T>
  T pick(std::initializer_list<T> items) {
    return items.begin()[below(items.size())];
  }

 private:
  uint64_t state_;
};

}  // namespace troth::simulation
