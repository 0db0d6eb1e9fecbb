#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace troth {

// A duration, or an instant counted from 1970-01-01T00:00:00Z.
using Millis = int64_t;

// 9999-12-31T23:59:59.999Z, the last instant that RFC 3339 can write.
inline constexpr Millis kEndOfTime = 253'402'300'799'999;

std::optional<Millis> parse_rfc3339(std::string_view text);
// In UTC with milliseconds. Instants outside the years 0 to 9999 are clamped.
std::string format_rfc3339(Millis instant);

// "250ms", "1.5s", "10m", "2h", "30d" or several, as in "1h30m". Only zero may lack a unit.
std::optional<Millis> parse_duration(std::string_view text);
std::string format_duration(Millis duration);

}  // namespace troth
