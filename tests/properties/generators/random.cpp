#include "tests/properties/generators/random.h"

#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <string>

namespace troth::test {
namespace {

uint64_t positive_setting(const char* name, uint64_t absent) {
  const char* text = std::getenv(name);
  if (text == nullptr) return absent;
  char* end = nullptr;
  const long long number = std::strtoll(text, &end, 10);
  if (number <= 0 || *end != '\0')
    throw std::invalid_argument(std::string(name) + " must be a positive integer");
  return number;
}

}  // namespace

Random::Random(uint64_t seed, std::string_view text) : state_(seed) {
  for (const char c : text) state_ = next() ^ static_cast<uint8_t>(c);
}

uint64_t Random::next() {
  uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return mixed ^ (mixed >> 31);
}

std::vector<uint64_t> seeds(uint64_t usual) {
  if (const uint64_t only = positive_setting("TROTH_PROPERTY_SEED", 0)) return {only};
  std::vector<uint64_t> all(usual * positive_setting("TROTH_PROPERTY_SCALE", 1));
  std::iota(all.begin(), all.end(), 1);
  return all;
}

}  // namespace troth::test
