#include "base/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <numeric>

#include "base/digest.h"

namespace troth {
namespace {

constexpr char32_t kReplacement = 0xfffd;

bool is_broken(CodePoint point) { return point.value == kReplacement && point.bytes == 1; }

size_t valid_prefix(std::string_view text) {
  size_t offset = 0;
  while (offset < text.size()) {
    const CodePoint next = first_code_point(text.substr(offset));
    if (is_broken(next)) break;
    offset += next.bytes;
  }
  return offset;
}

std::pair<uint32_t, uint32_t> line_and_column(std::string_view before) {
  const size_t line_start = before.rfind('\n') + 1;
  return {std::ranges::count(before, '\n') + 1, count_code_points(before.substr(line_start)) + 1};
}

[[noreturn]] void refuse(const std::string& cause, std::string_view before) {
  const auto [line, column] = line_and_column(before);
  throw EncodingError(cause + "; save the file as UTF-8", line, column);
}

std::string from_wide(std::string_view bytes, size_t width, bool big_endian) {
  std::string text;
  const std::string broken = "invalid encoding: the text is not valid UTF-" + std::to_string(width * 8);
  const auto next_unit = [&] {
    if (bytes.size() < width) refuse(broken, text);
    char32_t unit = 0;
    for (size_t i = 0; i < width; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : width - 1 - i]);
    }
    bytes.remove_prefix(width);
    return unit;
  };
  while (!bytes.empty()) {
    char32_t point = next_unit();
    if (width == 2 && point >= 0xd800 && point < 0xdc00) {
      const char32_t low = next_unit();
      if (low < 0xdc00 || low >= 0xe000) refuse(broken, text);
      point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
    }
    if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) refuse(broken, text);
    append_utf8(text, point);
  }
  return text;
}

// Source, JSON and TOML start with an ASCII character, so zero bytes show the width without a mark.
std::string to_utf8(std::string_view bytes) {
  using namespace std::string_view_literals;
  const auto zero_at = [&](size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
  if (bytes.starts_with("\xff\xfe\0\0"sv) || (zero_at(1) && zero_at(2) && zero_at(3))) {
    return from_wide(bytes, 4, false);
  }
  if (zero_at(0) && zero_at(1)) return from_wide(bytes, 4, true);
  if (bytes.starts_with("\xff\xfe") || zero_at(1)) return from_wide(bytes, 2, false);
  if (bytes.starts_with("\xfe\xff") || zero_at(0)) return from_wide(bytes, 2, true);
  if (const size_t valid = valid_prefix(bytes); valid < bytes.size()) {
    refuse("invalid encoding: byte 0x" + to_hex(bytes.substr(valid, 1)) + " is not valid UTF-8",
           bytes.substr(0, valid));
  }
  return std::string(bytes);
}

char fold(char letter) { return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter; }

// Insertions, deletions, changes and swaps of neighbours, ignoring case.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> previous(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t change = fold(a[i - 1]) == fold(b[j - 1]) ? 0 : 1;
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

CodePoint first_code_point(std::string_view text) {
  if (static_cast<unsigned char>(text.front()) < 0x80) return {static_cast<char32_t>(text.front()), 1};
  utf8proc_int32_t point = 0;
  const auto bytes = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                      static_cast<utf8proc_ssize_t>(text.size()), &point);
  if (bytes <= 0) return {kReplacement, 1};
  return {static_cast<char32_t>(point), static_cast<size_t>(bytes)};
}

void append_utf8(std::string& out, char32_t code_point) {
  utf8proc_uint8_t bytes[4];
  out.append(reinterpret_cast<const char*>(bytes),
             utf8proc_encode_char(static_cast<utf8proc_int32_t>(code_point), bytes));
}

bool is_utf8(std::string_view text) { return valid_prefix(text) == text.size(); }

size_t count_code_points(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

bool is_curly_quote(char32_t code_point) { return code_point >= 0x2018 && code_point <= 0x201f; }

std::string to_nfc(std::string_view text) {
  if (std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; })) return std::string(text);
  utf8proc_uint8_t* composed = nullptr;
  const auto size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                 static_cast<utf8proc_ssize_t>(text.size()), &composed, UTF8PROC_COMPOSE);
  if (size < 0) return std::string(text);
  std::string result(reinterpret_cast<const char*>(composed), size);
  std::free(composed);
  return result;
}

std::string place_of(std::string_view text, size_t offset) {
  const auto [line, column] = line_and_column(text.substr(0, offset));
  return "line " + std::to_string(line) + ", column " + std::to_string(column);
}

std::string decode_text(std::string_view bytes) {
  const std::string wide = to_utf8(bytes);
  std::string_view rest = wide;
  while (rest.starts_with("\xef\xbb\xbf")) rest.remove_prefix(3);
  // Ctrl-Z ends a file that DOS tools wrote.
  if (rest.ends_with('\x1a')) rest.remove_suffix(1);
  std::string text;
  text.reserve(rest.size());
  for (size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
    } else if (i + 1 == rest.size() || rest[i + 1] != '\n') {
      text += '\n';
    }
  }
  return text;
}

std::string printable(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const CodePoint next = first_code_point(text);
    if (next.value == '\n') {
      out += "\\n";
    } else if (next.value < 0x20 || (next.value >= 0x7f && next.value < 0xa0)) {
      out += "\\u00" + to_hex(std::string(1, static_cast<char>(next.value)));
    } else {
      append_utf8(out, next.value);
    }
    text.remove_prefix(next.bytes);
  }
  return out;
}

std::string abbreviate(std::string_view text, size_t most) {
  if (text.size() <= most) return std::string(text);
  while (most > 0 && (text[most] & 0xc0) == 0x80) --most;
  return std::string(text.substr(0, most)) + "…";
}

std::optional<int64_t> parse_integer(std::string_view text) {
  int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<std::string> closest_name(std::string_view name, const std::vector<std::string>& candidates) {
  constexpr size_t kLongestName = 64;
  if (name.size() > kLongestName) return std::nullopt;
  std::optional<std::string> closest;
  size_t least = std::min<size_t>(name.size() / 3, 2) + 1;
  for (const std::string& candidate : candidates) {
    if (candidate == name || candidate.size() > name.size() + least) continue;
    if (const size_t distance = edit_distance(name, candidate); distance < least) {
      least = distance;
      closest = candidate;
    }
  }
  return closest;
}

bool may_hold_a_password(std::string_view text) {
  return text.find('@', text.find(':')) != std::string_view::npos ||
         text.find("password=") != std::string_view::npos;
}

}  // namespace troth
