#include "base/bytes.h"

namespace troth {

uint64_t ByteReader::natural() {
  uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    if (rest_.empty()) throw CorruptData("stored data ends too early");
    const auto byte = static_cast<uint8_t>(rest_.front());
    rest_.remove_prefix(1);
    value |= static_cast<uint64_t>(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  throw CorruptData("a stored number is too long");
}

uint64_t ByteReader::natural_up_to(uint64_t most) {
  const uint64_t value = natural();
  if (value > most) throw CorruptData("a stored number is out of range");
  return value;
}

int64_t ByteReader::integer() {
  const uint64_t value = natural();
  return static_cast<int64_t>((value >> 1) ^ (0 - (value & 1)));
}

std::string_view ByteReader::text() {
  const uint64_t size = natural();
  if (size > rest_.size()) throw CorruptData("stored data ends too early");
  const std::string_view value = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return value;
}

}  // namespace troth
