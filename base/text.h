#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace troth {

struct CodePoint {
  char32_t value = 0;
  size_t bytes = 0;
};

// `text` must not be empty. A byte that is not UTF-8 reads as U+FFFD, one byte long.
CodePoint first_code_point(std::string_view text);
void append_utf8(std::string& out, char32_t code_point);
bool is_utf8(std::string_view text);
size_t count_code_points(std::string_view text);
bool is_curly_quote(char32_t code_point);
std::string to_nfc(std::string_view text);

// "line 3, column 7", for a byte offset.
std::string place_of(std::string_view text, size_t offset);

// Bytes that are not text. The message gives the cause; the place is apart from it.
class EncodingError : public std::runtime_error {
 public:
  EncodingError(const std::string& message, uint32_t line, uint32_t column)
      : std::runtime_error(message), line(line), column(column) {}

  uint32_t line;
  uint32_t column;
};

// A file as an editor saved it (UTF-8, UTF-16 or UTF-32, a byte-order mark, CRLF or CR), as UTF-8
// with LF. Throws EncodingError: a legacy code page is never guessed.
std::string decode_text(std::string_view bytes);

// Escapes control characters, so that others' text stays on its line in a terminal or log.
std::string printable(std::string_view text);

// Cuts text of more than `most` bytes at a character's edge, and adds "…".
std::string abbreviate(std::string_view text, size_t most);

// The whole text as a decimal integer.
std::optional<int64_t> parse_integer(std::string_view text);

// The candidate that `name` is most likely a slip for, if one is near enough.
std::optional<std::string> closest_name(std::string_view name, const std::vector<std::string>& candidates);

// Whether it looks like "user:password@host" or "password=...", and so must not be quoted.
bool may_hold_a_password(std::string_view text);

}  // namespace troth
