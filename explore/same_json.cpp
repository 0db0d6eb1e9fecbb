#include "explore/same_json.h"

#include <algorithm>

#include "base/json.h"
#include "base/text.h"

namespace troth::explore {
namespace {

// 1.50, 15e-1 and 0.15e1 are all "15e-1".
std::string plainest(const std::string& number) {
  const size_t mark = number.find_first_of("eE");
  std::string digits = number.substr(0, mark);
  int64_t exponent = 0;
  if (mark != std::string::npos) {
    const auto written = parse_integer(number.substr(mark + (number[mark + 1] == '+' ? 2 : 1)));
    if (!written || *written < INT32_MIN || *written > INT32_MAX) return number;
    exponent = *written;
  }
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int64_t>(digits.size() - point);
  }
  const size_t first = digits.find_first_not_of("-0");
  if (first == std::string::npos) return "0";
  const size_t end = digits.find_last_not_of('0') + 1;
  exponent += static_cast<int64_t>(digits.size() - end);
  return (number[0] == '-' ? "-" : "") + digits.substr(first, end - first) + "e" + std::to_string(exponent);
}

void normalise(Json& json) {
  if (json.kind == Json::Kind::Number) json.text = plainest(json.text);
  if (json.kind == Json::Kind::Object) std::ranges::sort(json.items, {}, &Json::key);
  for (Json& item : json.items) normalise(item);
}

std::string normal_form(std::string_view text) {
  Json json = parse_json(text, widest_limits());
  normalise(json);
  return json.dump();
}

}  // namespace

bool same_json(std::string_view a, std::string_view b) { return a == b || normal_form(a) == normal_form(b); }

}  // namespace troth::explore
