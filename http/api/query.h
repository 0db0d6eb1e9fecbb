#pragma once

#include "base/time.h"
#include "http/server/message.h"
#include "txn/pledge.h"

namespace troth::http {

// Throws Problem unless the result is text. A plus sign stays one, as times have them.
std::string percent_decode(std::string_view encoded);

// A request's query parameters. Each reader throws a Problem that names the parameter.
class Query {
 public:
  // A misspelt filter would match too much, so a name that is not `known` is refused.
  Query(std::string_view encoded, const std::vector<std::string>& known);

  std::optional<std::string> text(std::string_view name) const;
  std::optional<int64_t> integer(std::string_view name, int64_t least, int64_t most) const;
  std::optional<bool> boolean(std::string_view name) const;
  // RFC 3339, or a date for its midnight in UTC.
  std::optional<Millis> time(std::string_view name) const;
  std::optional<Millis> seconds(std::string_view name) const;
  // The index of the value among `choices`.
  std::optional<size_t> one_of(std::string_view name, const std::vector<std::string_view>& choices) const;

  template <class Enum>
  std::optional<Enum> named(std::string_view name) const {
    std::vector<std::string_view> choices;
    for (int i = 0; i <= static_cast<int>(last_of(Enum{})); ++i)
      choices.push_back(name_of(static_cast<Enum>(i)));
    const auto index = one_of(name, choices);
    return index ? std::optional(static_cast<Enum>(*index)) : std::nullopt;
  }

  // How many items a page should have.
  uint32_t limit() const;

  [[noreturn]] void refuse(std::string_view name, const std::string& expected) const;

 private:
  std::vector<std::pair<std::string, std::string>> given_;
};

}  // namespace troth::http
