#include "http/api/query.h"

#include <algorithm>
#include <charconv>

#include "base/text.h"

namespace troth::http {
namespace {

constexpr int64_t kDefaultPage = 50;
constexpr int64_t kLargestPage = 1000;

template <class Names>
std::string list_of(const Names& names) {
  std::string list;
  for (const auto& name : names) list.append(list.empty() ? "" : ", ").append(name);
  return list;
}

}  // namespace

std::string percent_decode(std::string_view encoded) {
  std::string text;
  for (size_t i = 0; i < encoded.size(); ++i) {
    auto byte = static_cast<uint8_t>(encoded[i]);
    if (byte == '%') {
      const char* digits = encoded.data() + i + 1;
      if (i + 2 >= encoded.size() || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
        throw Problem(400, "a % in the URL is not followed by two hexadecimal digits");
      }
      i += 2;
    }
    text += static_cast<char>(byte);
  }
  if (!is_utf8(text) || text.find('\0') != std::string::npos) throw Problem(400, "the URL is not UTF-8 text");
  return text;
}

Query::Query(std::string_view encoded, const std::vector<std::string>& known) {
  while (!encoded.empty()) {
    const std::string_view pair = encoded.substr(0, encoded.find('&'));
    encoded.remove_prefix(std::min(pair.size() + 1, encoded.size()));
    if (pair.empty()) continue;
    const size_t equals = std::min(pair.find('='), pair.size());
    std::string name = percent_decode(pair.substr(0, equals));
    if (std::ranges::find(known, name) == known.end()) {
      throw Problem(400, "there is no query parameter '" + name + "' here; this route takes " +
                             (known.empty() ? "none" : list_of(known)));
    }
    if (text(name)) throw Problem(400, "the query parameter '" + name + "' is given twice");
    given_.emplace_back(std::move(name), percent_decode(pair.substr(std::min(equals + 1, pair.size()))));
  }
}

std::optional<std::string> Query::text(std::string_view name) const {
  for (const auto& [key, value] : given_) {
    if (key == name) return value;
  }
  return std::nullopt;
}

void Query::refuse(std::string_view name, const std::string& expected) const {
  throw Problem(400, "the query parameter '" + std::string(name) + "' takes " + expected + ", not '" +
                         text(name).value_or("") + "'");
}

std::optional<int64_t> Query::integer(std::string_view name, int64_t least, int64_t most) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  if (const auto number = parse_integer(*given); number && *number >= least && *number <= most) return number;
  refuse(name, "a whole number from " + std::to_string(least) + " to " + std::to_string(most));
}

std::optional<bool> Query::boolean(std::string_view name) const {
  const auto index = one_of(name, {"true", "false"});
  return index ? std::optional(*index == 0) : std::nullopt;
}

std::optional<Millis> Query::time(std::string_view name) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  if (const auto instant = parse_rfc3339(*given)) return instant;
  if (const auto midnight = parse_rfc3339(*given + "T00:00:00Z")) return midnight;
  refuse(name, "a time such as 2030-01-31T09:00:00Z or a date such as 2030-01-31");
}

std::optional<Millis> Query::seconds(std::string_view name) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  const bool bare = given->find_first_not_of("0123456789.") == std::string::npos;
  if (const auto duration = parse_duration(bare ? *given + "s" : *given)) return duration;
  refuse(name, "a number of seconds");
}

std::optional<size_t> Query::one_of(std::string_view name,
                                    const std::vector<std::string_view>& choices) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  const auto found = std::ranges::find(choices, *given);
  if (found == choices.end()) refuse(name, "one of " + list_of(choices));
  return found - choices.begin();
}

uint32_t Query::limit() const { return integer("limit", 1, kLargestPage).value_or(kDefaultPage); }

}  // namespace troth::http
