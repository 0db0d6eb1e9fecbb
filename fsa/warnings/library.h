#pragma once

// What the warnings know of the library.

#include <algorithm>
#include <string_view>

namespace troth::fsa {

inline bool among(const auto& names, std::string_view name) { return std::ranges::count(names, name) > 0; }

// Whether the result keeps nothing of that argument.
inline bool only_looks(std::string_view callee, size_t argument) {
  constexpr std::string_view kOnlyLook[] = {
      "=",       "/=",     "<:",    ":>",     "<=",     ">=",    "Ift",      "Iff",   "Print",
      "Println", "length", "empty", "member", "Rtimer", "Rwait", "hasField", "Error", "waitUntil"};
  return callee == "timer" ? argument == 0 : callee == "fst" ? argument > 0 : among(kOnlyLook, callee);
}

}  // namespace troth::fsa
