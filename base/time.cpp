#include "base/time.h"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdio>

namespace troth {
namespace {

constexpr Millis kStartOfTime = -62'167'219'200'000;

struct Unit {
  std::string_view name;
  Millis length;
};
constexpr Unit kUnits[] = {{"d", 86'400'000}, {"h", 3'600'000}, {"m", 60'000}, {"s", 1000}, {"ms", 1}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Reads fixed-width fields, and remembers whether any was wrong.
struct Scanner {
  std::string_view rest;
  bool good = true;

  bool accept(std::string_view any_of) {
    if (rest.empty() || any_of.find(rest.front()) == std::string_view::npos) return false;
    rest.remove_prefix(1);
    return true;
  }
  int field(int width, int most, std::string_view separator = {}) {
    int value = 0;
    for (int i = 0; i < width && good; ++i) {
      good = !rest.empty() && is_digit(rest.front());
      if (!good) break;
      value = value * 10 + (rest.front() - '0');
      rest.remove_prefix(1);
    }
    good = good && value <= most && (separator.empty() || accept(separator));
    return value;
  }
};

}  // namespace

std::optional<Millis> parse_rfc3339(std::string_view text) {
  namespace chrono = std::chrono;
  Scanner in{text};
  const chrono::year year(in.field(4, 9999, "-"));
  const chrono::month month(in.field(2, 12, "-"));
  const chrono::day day(in.field(2, 31, "Tt "));
  Millis seconds = in.field(2, 23, ":") * 3600;
  seconds += in.field(2, 59, ":") * 60;
  seconds += in.field(2, 60);
  Millis fraction = 0;
  if (in.accept(".")) {
    fraction = in.field(1, 9) * 100;
    for (int weight = 10; in.good && !in.rest.empty() && is_digit(in.rest.front()); weight /= 10) {
      fraction += in.field(1, 9) * weight;
    }
  }
  if (!in.accept("Zz")) {
    const Millis sign = in.rest.starts_with('-') ? -1 : 1;
    if (!in.accept("+-")) return std::nullopt;
    seconds -= sign * in.field(2, 23, ":") * 3600;
    seconds -= sign * in.field(2, 59) * 60;
  }
  const chrono::year_month_day date(year, month, day);
  if (!in.good || !in.rest.empty() || !date.ok()) return std::nullopt;
  return (chrono::sys_days(date).time_since_epoch().count() * 86'400 + seconds) * 1000 + fraction;
}

std::string format_rfc3339(Millis instant) {
  namespace chrono = std::chrono;
  const chrono::sys_time<chrono::milliseconds> time(
      chrono::milliseconds(std::clamp(instant, kStartOfTime, kEndOfTime)));
  const auto midnight = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(midnight);
  const auto within = static_cast<int>((time - midnight).count());
  char text[64];
  std::snprintf(text, sizeof text, "%04d-%02u-%02uT%02d:%02d:%02d.%03dZ", static_cast<int>(date.year()),
                static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), within / 3'600'000,
                within / 60'000 % 60, within / 1000 % 60, within % 1000);
  return text;
}

std::optional<Millis> parse_duration(std::string_view text) {
  if (text == "0") return 0;
  double total = 0;
  do {
    if (text.empty() || !is_digit(text.front())) return std::nullopt;
    double amount = 0;
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), amount, std::chars_format::fixed);
    text.remove_prefix(end - text.data());
    const std::string_view name = text.substr(0, text.find_first_of("0123456789"));
    const Unit* unit = std::ranges::find(kUnits, name, &Unit::name);
    if (error != std::errc() || unit == std::end(kUnits)) return std::nullopt;
    total += amount * static_cast<double>(unit->length);
    text.remove_prefix(name.size());
  } while (!text.empty());
  if (total > static_cast<double>(kEndOfTime)) return std::nullopt;
  return std::llround(total);
}

std::string format_duration(Millis duration) {
  if (duration <= 0) return "0s";
  std::string text;
  for (const Unit& unit : kUnits) {
    if (duration >= unit.length) text.append(std::to_string(duration / unit.length)).append(unit.name);
    duration %= unit.length;
  }
  return text;
}

}  // namespace troth
