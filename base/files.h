#pragma once

#include <stdexcept>
#include <string>

#include "base/limits.h"

namespace troth {

// Its message names the file, the cause and, for bad encoding, the place.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The bytes of a file, or of standard input for "-", up to the given limit. Throws FileError.
std::string read_file(const std::string& path, const Limits& limits, uint64_t Limits::* size_limit);
// The same, through decode_text().
std::string read_text_file(const std::string& path, const Limits& limits, uint64_t Limits::* size_limit);

}  // namespace troth
