#include "http/schedules/cron.h"

#include <date/tz.h>

#include <vector>

#include "base/text.h"
#include "http/server/message.h"

namespace troth::http {
namespace {

constexpr int64_t kDay = 86'400;
// The 29th of February can be 40 years from falling on a given day of the week.
constexpr int64_t kLongestGapInDays = 41 * 366;

struct FieldKind {
  std::string_view name;
  int least;
  int most;
  std::string_view words;  // three letters for each value from `least`
};

constexpr FieldKind kSecond{"second", 0, 59, ""};
constexpr FieldKind kMinute{"minute", 0, 59, ""};
constexpr FieldKind kHour{"hour", 0, 23, ""};
constexpr FieldKind kDayOfMonth{"day of the month", 1, 31, ""};
constexpr FieldKind kMonth{"month", 1, 12, "janfebmaraprmayjunjulaugsepoctnovdec"};
constexpr FieldKind kWeekday{"day of the week", 0, 7, "sunmontuewedthufrisat"};

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (size_t end = 0; end != std::string_view::npos; text.remove_prefix(std::min(end + 1, text.size()))) {
    end = text.find_first_of(separators);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

[[noreturn]] void refuse(const FieldKind& kind, std::string_view text, const std::string& expected) {
  throw ScheduleError("in 'cron', the " + std::string(kind.name) + " has '" + std::string(text) + "' where " +
                      expected + " belongs");
}

int parse_value(const FieldKind& kind, std::string_view text) {
  for (size_t at = 0; at < kind.words.size(); at += 3) {
    if (kind.words.substr(at, 3) == text) return kind.least + static_cast<int>(at / 3);
  }
  const auto value = parse_integer(text);
  if (value && *value >= kind.least && *value <= kind.most) return static_cast<int>(*value);
  refuse(kind, text, "a number from " + std::to_string(kind.least) + " to " + std::to_string(kind.most));
}

// One of *, N, N-M, each with an optional /STEP.
void add_range(std::bitset<60>& field, const FieldKind& kind, std::string_view text) {
  const size_t slash = text.find('/');
  const bool stepped = slash != std::string_view::npos;
  const int64_t step = stepped ? parse_integer(text.substr(slash + 1)).value_or(0) : 1;
  if (step < 1 || step > kind.most) refuse(kind, text, "a step from 1 to " + std::to_string(kind.most));
  const std::string_view range = text.substr(0, slash);
  int first = kind.least;
  int last = kind.most;
  if (range != "*") {
    const size_t dash = range.find('-');
    first = parse_value(kind, range.substr(0, dash));
    if (dash != std::string_view::npos) {
      last = parse_value(kind, range.substr(dash + 1));
    } else if (!stepped) {
      last = first;
    }
  }
  if (&kind == &kWeekday && last == 0 && first > 0) last = 7;
  if (last < first) refuse(kind, text, "a range from low to high");
  for (int64_t value = first; value <= last; value += step) field.set(value);
}

std::bitset<60> parse_field(const FieldKind& kind, std::string_view text) {
  std::bitset<60> field;
  for (const std::string_view range : split(text, ",")) add_range(field, kind, range);
  return field;
}

std::vector<std::string_view> fields_of(std::string_view expression) {
  constexpr std::pair<std::string_view, std::string_view> kNames[] = {
      {"@hourly", "0 * * * *"},  {"@daily", "0 0 * * *"},   {"@midnight", "0 0 * * *"},
      {"@weekly", "0 0 * * 0"},  {"@monthly", "0 0 1 * *"}, {"@yearly", "0 0 1 1 *"},
      {"@annually", "0 0 1 1 *"}};
  for (const auto& [name, meaning] : kNames) {
    if (expression == name) expression = meaning;
  }
  std::vector<std::string_view> fields = split(expression, " \t");
  std::erase(fields, "");
  if (fields.size() == 5) fields.insert(fields.begin(), "0");
  if (fields.size() != 6) {
    throw ScheduleError(
        "'cron' takes five fields (minute, hour, day of the month, month, day of the week), "
        "six with the second first, or @hourly, @daily, @weekly, @monthly or @yearly");
  }
  return fields;
}

const date::time_zone* find_zone(const std::string& name) {
  try {
    return name == "UTC" ? nullptr : date::locate_zone(name);
  } catch (const std::runtime_error&) {
    throw ScheduleError("the system's tzdata has no time zone '" + name + "'; names are like Europe/Lisbon");
  }
}

// A stretch of time with one offset from UTC, in seconds.
struct Period {
  int64_t begin = INT64_MIN;
  int64_t end = INT64_MAX;
  int64_t offset = 0;
};

Period period_at(const date::time_zone* zone, int64_t second) {
  if (zone == nullptr) return {};
  const date::sys_info info = zone->get_info(date::sys_seconds(std::chrono::seconds(second)));
  return {info.begin.time_since_epoch().count(), info.end.time_since_epoch().count(), info.offset.count()};
}

}  // namespace

Cron::Cron(std::string_view expression, const std::string& time_zone) : zone_(find_zone(time_zone)) {
  const std::string lowered = lower_case(expression);
  const std::vector<std::string_view> fields = fields_of(lowered);
  seconds_ = parse_field(kSecond, fields[0]);
  minutes_ = parse_field(kMinute, fields[1]);
  hours_ = parse_field(kHour, fields[2]);
  days_ = parse_field(kDayOfMonth, fields[3]);
  months_ = parse_field(kMonth, fields[4]);
  weekdays_ = parse_field(kWeekday, fields[5]);
  if (weekdays_[7]) weekdays_.set(0);
  either_day_ = !fields[3].starts_with('*') && !fields[5].starts_with('*');
  if (!first_local_from(0)) throw ScheduleError("'cron' names a day that never comes");
}

bool Cron::on_day(int64_t day) const {
  const date::sys_days when{date::days(day)};
  const date::year_month_day calendar(when);
  const bool of_month = days_[static_cast<unsigned>(calendar.day())];
  const bool of_week = weekdays_[date::weekday(when).c_encoding()];
  return months_[static_cast<unsigned>(calendar.month())] &&
         (either_day_ ? of_month || of_week : of_month && of_week);
}

std::optional<int64_t> Cron::first_local_from(int64_t local) const {
  const auto skip_to_next = [&](int64_t unit) { local += unit - local % unit; };
  for (const int64_t end = local + kLongestGapInDays * kDay; local < end;) {
    if (!on_day(local / kDay)) {
      skip_to_next(kDay);
    } else if (!hours_[local % kDay / 3600]) {
      skip_to_next(3600);
    } else if (!minutes_[local % 3600 / 60]) {
      skip_to_next(60);
    } else if (!seconds_[local % 60]) {
      ++local;
    } else {
      return local;
    }
  }
  return std::nullopt;
}

std::optional<Millis> Cron::next(Millis instant) const {
  const bool follows_real_time = hours_.count() == 24;
  for (int64_t second = std::max(instant / 1000 + 1, kDay); second <= kEndOfTime / 1000;) {
    const Period period = period_at(zone_, second);
    int64_t from = second + period.offset;
    if (!follows_real_time && period.begin > 0) {
      // Go on from where the clocks stood before they changed.
      const int64_t before_change = period.begin + period_at(zone_, period.begin - 1).offset;
      from = second == period.begin ? before_change : std::max(from, before_change);
    }
    const auto local = first_local_from(from);
    if (!local) break;
    if (const int64_t due = std::max(*local - period.offset, second); due < period.end) return due * 1000;
    second = period.end;
  }
  return std::nullopt;
}

std::optional<Millis> Cron::last(Millis after, Millis until) const {
  const auto due_by_then = [&](Millis instant) { return next(instant).value_or(INT64_MAX) <= until; };
  if (!due_by_then(after)) return std::nullopt;
  for (Millis beyond = until; beyond - after > 1;) {
    const Millis middle = after + (beyond - after) / 2;
    (due_by_then(middle) ? after : beyond) = middle;
  }
  return next(after);
}

}  // namespace troth::http
