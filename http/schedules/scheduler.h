#pragma once

#include <deque>
#include <map>

#include "http/schedules/schedule.h"
#include "http/server/log.h"
#include "runtime/runtime.h"

namespace troth::http {

// Starts runs by their schedules. It lives on the clock's thread, and touches the store only through
// the runtime's worker. Before destroying it, stop the clock's loop and let the worker's jobs end.
//
// A start is stored as decided, made with a key from the schedule and the instant, and then stored as
// made. So a crash at any point neither loses nor repeats it. Each of those writes is made only if the
// schedule is still as it was read, so that every server of a cluster can have a scheduler.
class Scheduler {
 public:
  using Done = runtime::Runtime::Done;
  using Start = std::function<void(runtime::StartRequest, Done)>;

  // An instant that is found later than this counts as missed.
  static constexpr Millis kLateness = 60'000;

  Scheduler(runtime::Store& store, runtime::Worker& worker, runtime::Clock& clock, Start start, Log& log)
      : store_(store), worker_(worker), clock_(clock), start_(std::move(start)), log_(log) {}

  // Takes up the stored schedules, and keeps reading them if other servers may change them.
  void begin(bool store_is_shared = false);
  // Starts no more runs.
  void stop();

  // Done for a new schedule, Repeated for one that replaces another, NotFound without its program.
  void put(const std::string& name, const Schedule& schedule, Done done);
  void remove(const std::string& name, Done done);

 private:
  struct Entry {
    Schedule schedule;
    ScheduleProgress progress;
    runtime::ScheduleRecord stored;
    std::optional<Millis> due;
    Millis not_before = 0;  // in steady time, after a start that must be tried again
  };
  // Gets why the store failed, if it did.
  using Stored = std::function<void(const std::optional<std::string>& failure)>;

  // Steps run one at a time, so none sees another's change half made. Each ends with end_step().
  void enqueue(runtime::Task step);
  void end_step();
  void in_store(runtime::Task job, Stored stored);

  void load();
  void remember(const std::string& name, const Schedule& schedule, const ScheduleProgress& progress);
  void check_later(Millis delay);
  void check();
  void decide(const std::string& name);
  void start(const std::string& name);
  void save(const std::string& name, const ScheduleProgress& progress, runtime::Task saved);
  void give_up_step(const std::string& failure);

  runtime::Store& store_;
  runtime::Worker& worker_;
  runtime::Clock& clock_;
  Start start_;
  Log& log_;
  std::map<std::string, Entry> entries_;
  bool loaded_ = false;  // entries_ is known to match the store
  bool running_ = false;
  bool store_is_shared_ = false;
  Millis loaded_at_ = 0;  // in steady time
  std::vector<runtime::ScheduleRecord> last_loaded_;
  std::deque<runtime::Task> steps_;
  runtime::Clock::TimerId timer_ = 0;
};

}  // namespace troth::http
