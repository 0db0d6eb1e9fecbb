#include "cli/config/entry.h"

#include <algorithm>
#include <boost/algorithm/string/join.hpp>
#include <charconv>
#include <filesystem>

#include "base/text.h"
#include "cli/command.h"

namespace troth::cli {
namespace {

std::string suggest(const std::string& given, const std::vector<std::string>& known) {
  const auto near = closest_name(given, known);
  return near ? "did you mean " + *near + "?" : "the choices are " + boost::join(known, ", ");
}

}  // namespace

Entry Entry::of_flag(const std::string& flag, const std::string& value) {
  return {.kind = Kind::Text, .name = flag, .content = value};
}

std::string Entry::message(const std::string& complaint) const {
  const std::string place = file.empty() ? "" : file + ":" + std::to_string(line) + ": ";
  return printable(place + name + " " + complaint);
}

void Entry::fail(const std::string& complaint) const { throw UsageError(message(complaint)); }

const std::string& Entry::text() const {
  if (kind != Kind::Text) fail("must be text in quotes");
  if (content.find('\0') != std::string::npos) fail("must not hold a NUL character");
  return content;
}

bool Entry::boolean() const {
  if (kind != Kind::Boolean) fail("must be true or false, without quotes");
  return content == "true";
}

int64_t Entry::integer(int64_t least, int64_t most) const {
  const auto value = kind == Kind::Integer ? parse_integer(content) : std::nullopt;
  if (!value || *value < least || *value > most) {
    fail("must be a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return *value;
}

double Entry::number() const {
  if (kind != Kind::Integer && kind != Kind::Decimal) fail("must be a number, without quotes");
  double value = 0;
  std::from_chars(content.data(), content.data() + content.size(), value);
  return value;
}

Millis Entry::duration() const {
  const auto value = parse_duration(content);
  if (!value) fail(R"(must be a duration with a unit, such as "500ms", "10s" or "2h")");
  return *value;
}

Millis Entry::positive_duration() const {
  if (duration() == 0) fail("must be longer than zero");
  return duration();
}

size_t Entry::choice(const std::vector<std::string>& choices) const {
  const auto found = std::ranges::find(choices, text());
  if (found == choices.end()) fail("cannot be '" + content + "'; " + suggest(content, choices));
  return found - choices.begin();
}

std::string Entry::path() const {
  if (text().empty()) fail("must not be empty");
  return std::filesystem::path(file).parent_path() / content;
}

const std::vector<Entry>& Entry::list() const {
  if (kind != Kind::List) fail("must be a list in [brackets]");
  return items;
}

const std::vector<Entry>& Entry::members() const {
  if (kind != Kind::Table) fail("must be a table, as in [" + name + "]");
  return items;
}

const Entry* Entry::find(std::string_view member) const {
  const auto found = std::ranges::find(members(), member, &Entry::key);
  return found == items.end() ? nullptr : &*found;
}

void Entry::allow_only(const std::vector<std::string>& keys) const {
  for (const Entry& member : members()) {
    if (std::ranges::count(keys, member.key) == 0)
      member.fail("is not a known key; " + suggest(member.key, keys));
  }
}

}  // namespace troth::cli
