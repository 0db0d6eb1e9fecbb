#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace troth {

// Stored bytes that no release of Troth could have written.
class CorruptData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Appends LEB128 numbers and length-prefixed strings to a buffer that the caller owns.
class ByteWriter {
 public:
  explicit ByteWriter(std::string& out) : out_(out) {}

  void natural(uint64_t value) {
    for (; value >= 0x80; value >>= 7) out_.push_back(static_cast<char>(value | 0x80));
    out_.push_back(static_cast<char>(value));
  }
  void integer(int64_t value) {
    natural((static_cast<uint64_t>(value) << 1) ^ static_cast<uint64_t>(value >> 63));
  }
  void text(std::string_view value) {
    natural(value.size());
    out_.append(value);
  }

 private:
  std::string& out_;
};

// Reads what ByteWriter wrote, from bytes that outlive it. Throws CorruptData.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  uint64_t natural();
  uint64_t natural_up_to(uint64_t most);
  int64_t integer();
  std::string_view text();
  // The length of a sequence whose items take a byte or more, so that it is safe to allocate.
  size_t count() { return natural_up_to(rest_.size()); }
  bool done() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

}  // namespace troth
