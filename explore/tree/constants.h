#pragma once

#include <optional>
#include <string>

#include "base/text.h"

namespace troth::explore {

// `a op b` for the integer constants that steer a definition, as in BM(n - 1). Absent for anything else.
inline std::optional<std::string> fold(const std::string& a, const std::string& op, const std::string& b) {
  const auto x = parse_integer(a);
  const auto y = parse_integer(b);
  if (!x || !y) return std::nullopt;
  int64_t value = 0;
  if ((op == "+" && !__builtin_add_overflow(*x, *y, &value)) ||
      (op == "-" && !__builtin_sub_overflow(*x, *y, &value)) ||
      (op == "*" && !__builtin_mul_overflow(*x, *y, &value))) {
    return std::to_string(value);
  }
  for (const auto& [name, holds] :
       {std::pair("=", x == y), std::pair("/=", x != y), std::pair("<:", x < y), std::pair(":>", x > y),
        std::pair("<=", x <= y), std::pair(">=", x >= y)}) {
    if (op == name) return holds ? "true" : "false";
  }
  return std::nullopt;
}

}  // namespace troth::explore
