#pragma once

#include <cstdint>
#include <string>

namespace troth::fsa {

struct Diagnostic {
  enum class Severity : uint8_t { Error, Warning };

  Severity severity = Severity::Error;
  std::string file;
  uint32_t line = 1;
  uint32_t column = 1;  // in characters
  std::string message;
  std::string source_line;

  // "file:line:column: error: message", the line, and a caret, each ended by a newline.
  std::string render() const;
};

}  // namespace troth::fsa
