#pragma once

#include "base/json.h"
#include "http/schedules/cron.h"
#include "runtime/records.h"

namespace troth::http {

struct Schedule {
  std::string program;
  std::string cron;
  std::string time_zone = "UTC";
  std::string input = "{}";
  bool catch_up = true;  // after downtime, start once for the latest instant that was missed
  bool overlap = false;  // start even though the last run has no final status
  bool paused = false;
};

struct ScheduleProgress {
  Millis after = 0;  // every instant up to this one has been dealt with
  // An instant whose start was decided, and may or may not have been made.
  std::optional<Millis> starting;
  std::optional<Millis> last_start;
  std::string last_run;
  int64_t skipped = 0;
};

// From the API's JSON. Throws ScheduleError.
Schedule parse_schedule(const Json& definition);

runtime::ScheduleRecord to_record(const std::string& name, const Schedule& schedule,
                                  const ScheduleProgress& progress);
// Throws ScheduleError, also for a time zone that this system lacks.
std::pair<Schedule, ScheduleProgress> from_record(const runtime::ScheduleRecord& record);

// As the API shows it.
void write_schedule(JsonWriter& out, const runtime::ScheduleRecord& record);

}  // namespace troth::http
