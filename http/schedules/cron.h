#pragma once

#include <bitset>
#include <stdexcept>

#include "base/time.h"

namespace date {
class time_zone;
}

namespace troth::http {

// Its message says what is wrong with a schedule's definition.
class ScheduleError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A cron expression in a time zone.
//
// Where the clocks change, one that names every hour follows real time. Any other is due once for a
// time that comes twice (the first), and at the moment of the change for times that are skipped.
class Cron {
 public:
  // Five fields, or six with seconds first, or a name such as @daily. Throws ScheduleError.
  Cron(std::string_view expression, const std::string& time_zone);

  // The first instant that is due after `instant`.
  std::optional<Millis> next(Millis instant) const;
  // The last instant that is due after `after` and no later than `until`.
  std::optional<Millis> last(Millis after, Millis until) const;

 private:
  using Field = std::bitset<60>;

  // Both count seconds from 1970-01-01T00:00:00 on the zone's clocks.
  std::optional<int64_t> first_local_from(int64_t local) const;
  bool on_day(int64_t day) const;

  Field seconds_;
  Field minutes_;
  Field hours_;
  Field days_;
  Field months_;
  Field weekdays_;
  bool either_day_ = false;  // a day of the month and of the week are both given, and either will do
  const date::time_zone* zone_ = nullptr;  // null for UTC, which needs no tzdata
};

}  // namespace troth::http
