#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "base/files.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/config/entry.h"

namespace troth::cli {
namespace {

// toml++ recurses once for each part of a dotted key, with no limit of its own.
constexpr ptrdiff_t kMostDotsInALine = 2000;

using Lines = std::vector<std::string_view>;

// As it was written, since toml++ rounds it to a double.
std::string digits_at(const Lines& lines, const toml::source_position& place) {
  std::string_view rest = lines.at(place.line - 1);
  for (uint32_t column = 1; column < place.column && !rest.empty(); ++column)
    rest.remove_prefix(first_code_point(rest).bytes);
  if (rest.starts_with('+')) rest.remove_prefix(1);
  std::string digits(rest.substr(0, rest.find_first_not_of("0123456789_+-.eE")));
  std::erase(digits, '_');
  return digits;
}

void fill(Entry& entry, const toml::node& node, const Lines& lines, uint64_t depth) {
  if (const Limits limits; depth > limits.nesting) {
    throw UsageError(entry.file + ":" + std::to_string(entry.line) + ": " +
                     LimitExceeded(limits, &Limits::nesting).what());
  }
  const auto add = [&](const toml::node& child, const std::string& key, const std::string& name,
                       uint32_t line) {
    fill(entry.items.emplace_back(Entry{.file = entry.file, .line = line, .key = key, .name = name}), child,
         lines, depth + 1);
  };
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, child] : *table) {
      const std::string name(key.str());
      add(child, name, entry.name.empty() ? name : entry.name + "." + name, key.source().begin.line);
    }
    std::ranges::stable_sort(entry.items, {}, &Entry::line);
  } else if (const toml::array* list = node.as_array()) {
    entry.kind = Entry::Kind::List;
    for (const toml::node& child : *list) {
      add(child, "", entry.name + "[" + std::to_string(entry.items.size()) + "]", child.source().begin.line);
    }
  } else if (const auto* text = node.as_string()) {
    entry.kind = Entry::Kind::Text;
    entry.content = text->get();
  } else if (const auto* integer = node.as_integer()) {
    entry.kind = Entry::Kind::Integer;
    entry.content = std::to_string(integer->get());
  } else if (const auto* decimal = node.as_floating_point()) {
    if (!std::isfinite(decimal->get())) entry.fail("must be a finite number");
    entry.kind = Entry::Kind::Decimal;
    entry.content = digits_at(lines, node.source().begin);
  } else if (const auto* truth = node.as_boolean()) {
    entry.kind = Entry::Kind::Boolean;
    entry.content = truth->get() ? "true" : "false";
  } else {
    entry.fail("is a date or a time, which must be in quotes");
  }
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

// What word processors and web pages put in place of plain characters.
std::optional<std::string> look_alike_in(std::string_view line) {
  while (!line.empty()) {
    const CodePoint next = first_code_point(line);
    if (is_curly_quote(next.value)) return "a curly quote, where TOML needs a straight one (\")";
    if (next.value == U'\u00a0') return "a no-break space, where TOML needs a plain one";
    line.remove_prefix(next.bytes);
  }
  return std::nullopt;
}

}  // namespace

Entry read_toml(const std::string& file) {
  std::string text;
  try {
    text = read_text_file(file, Limits{}, &Limits::source_bytes);
  } catch (const FileError& error) {
    throw UsageError(error.what());
  }
  const std::vector<std::string_view> lines = lines_of(text);
  for (size_t i = 0; i < lines.size(); ++i) {
    if (std::ranges::count(lines[i], '.') <= kMostDotsInALine) continue;
    throw UsageError(file + ":" + std::to_string(i + 1) + ": the line has over " +
                     std::to_string(kMostDotsInALine) + " dots, which is past the limit on nesting");
  }
  try {
    Entry root{.file = file, .line = 1};
    fill(root, toml::parse(text), lines, 0);
    return root;
  } catch (const toml::parse_error& error) {
    const auto [line, column] = error.source().begin;
    const auto look_alike = line - 1 < lines.size() ? look_alike_in(lines[line - 1]) : std::nullopt;
    const bool is_huge = error.description().find("parsing decimal integer") != std::string_view::npos &&
                         (error.description().find("not representable") != std::string_view::npos ||
                          error.description().find("exceeds") != std::string_view::npos);
    throw UsageError(file + ":" + std::to_string(line) + ":" + std::to_string(column) + ": " +
                     printable(error.description()) + (look_alike ? "; the line has " + *look_alike : "") +
                     (is_huge ? "; a scenario takes such a number as text, as in value_json = '…'" : ""));
  }
}

}  // namespace troth::cli
