#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace troth::test {

// SplitMix64, so that a seed means the same case under any standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}
  // A stream of its own for each text.
  Random(uint64_t seed, std::string_view text);

  uint64_t next();
  int below(size_t bound) { return static_cast<int>(next() % bound); }
  bool one_in(size_t count) { return below(count) == 0; }
  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }

 private:
  uint64_t state_;
};

// The seeds from 1 to `usual` times TROTH_PROPERTY_SCALE, or only TROTH_PROPERTY_SEED.
std::vector<uint64_t> seeds(uint64_t usual);

}  // namespace troth::test
