#include "http/schedules/scheduler.h"

#include <algorithm>

#include "base/bytes.h"

namespace troth::http {
namespace {

using Code = runtime::Outcome::Code;

constexpr Millis kRetry = 1000;
// Timers keep steady time, and the time of day may jump meanwhile.
constexpr Millis kLongestSleep = 10'000;
constexpr Millis kReloadSharedEvery = 2000;

// On the worker. The same definition again changes nothing; another one counts from now.
std::pair<runtime::Outcome, ScheduleProgress> replace(runtime::Store& store, const std::string& name,
                                                      const Schedule& schedule, Millis now) {
  if (!store.program(schedule.program, 0)) {
    return {{Code::NotFound, "there is no program '" + schedule.program + "'"}, {}};
  }
  // Again, if another server changes it meanwhile.
  while (true) {
    const std::vector<runtime::ScheduleRecord> records = store.schedules();
    const auto old = std::ranges::find(records, name, &runtime::ScheduleRecord::name);
    if (old == records.end()) {
      const ScheduleProgress fresh{.after = now};
      store.put_schedule(to_record(name, schedule, fresh));
      return {{Code::Done}, fresh};
    }
    ScheduleProgress progress;
    try {
      progress = from_record(*old).second;
      if (to_record(name, schedule, progress).definition == old->definition)
        return {{Code::Repeated}, progress};
    } catch (const ScheduleError&) {
      progress = {};
    }
    progress.after = std::max(progress.after, now);
    progress.starting.reset();
    if (store.replace_schedule(*old, to_record(name, schedule, progress)))
      return {{Code::Repeated}, progress};
  }
}

// On the worker. A damaged run may not have ended, but it must not look like a failing store.
bool goes_on(runtime::Store& store, const std::string& run) {
  try {
    const auto view = store.run(run);
    return view && !is_final(view->run.status);
  } catch (const CorruptData&) {
    return true;
  }
}

}  // namespace

void Scheduler::begin(bool store_is_shared) {
  store_is_shared_ = store_is_shared;
  running_ = true;
  check_later(0);
}

void Scheduler::stop() {
  running_ = false;
  clock_.cancel(timer_);
}

void Scheduler::enqueue(runtime::Task step) {
  steps_.push_back(std::move(step));
  if (steps_.size() == 1) clock_.post(steps_.front());
}

void Scheduler::end_step() {
  steps_.pop_front();
  if (!steps_.empty()) return clock_.post(steps_.front());
  Millis sleep = !loaded_ ? kRetry : store_is_shared_ ? kReloadSharedEvery : kLongestSleep;
  for (const auto& [name, entry] : entries_) {
    if (entry.due)
      sleep = std::min(sleep, std::max(*entry.due - clock_.now(), entry.not_before - clock_.steady()));
  }
  check_later(sleep);
}

void Scheduler::in_store(runtime::Task job, Stored stored) {
  const auto failure = std::make_shared<std::optional<std::string>>();
  worker_.run(
      [failure, job = std::move(job)] {
        try {
          job();
        } catch (const std::exception& error) {
          *failure = error.what();
        }
      },
      [this, failure, stored = std::move(stored)] {
        if (!*failure) return stored(std::nullopt);
        // The write may or may not have been made; only reading tells.
        loaded_ = false;
        entries_.clear();
        stored(*failure);
      });
}

void Scheduler::give_up_step(const std::string& failure) {
  log_.write(Log::Level::Warning, "", "schedules wait for the database: " + failure);
  end_step();
}

void Scheduler::load() {
  const auto records = std::make_shared<std::vector<runtime::ScheduleRecord>>();
  in_store([this, records] { *records = store_.schedules(); },
           [this, records](const std::optional<std::string>& failure) {
             if (failure) return give_up_step(*failure);
             entries_.clear();
             for (const runtime::ScheduleRecord& record : *records) {
               try {
                 const auto [schedule, progress] = from_record(record);
                 remember(record.name, schedule, progress);
                 entries_.at(record.name).stored = record;
               } catch (const ScheduleError& error) {
                 if (std::ranges::count(last_loaded_, record) > 0) continue;
                 log_.write(Log::Level::Error, "",
                            "schedule " + record.name + " starts nothing: " + error.what());
               }
             }
             loaded_ = true;
             loaded_at_ = clock_.steady();
             last_loaded_ = std::move(*records);
             end_step();
           });
}

void Scheduler::remember(const std::string& name, const Schedule& schedule,
                         const ScheduleProgress& progress) {
  std::optional<Millis> due = progress.starting;
  if (!due) due = Cron(schedule.cron, schedule.time_zone).next(progress.after);
  entries_[name] = {schedule, progress, to_record(name, schedule, progress),
                    schedule.paused ? std::nullopt : due};
}

void Scheduler::check_later(Millis delay) {
  clock_.cancel(timer_);
  if (running_) timer_ = clock_.after(std::max<Millis>(delay, 0), [this] { enqueue([this] { check(); }); });
}

void Scheduler::check() {
  if (!loaded_ || (store_is_shared_ && clock_.steady() - loaded_at_ >= kReloadSharedEvery)) return load();
  for (const auto& [name, entry] : entries_) {
    if (entry.due && *entry.due <= clock_.now() && entry.not_before <= clock_.steady()) {
      enqueue([this, name = name] { decide(name); });
    }
  }
  end_step();
}

void Scheduler::decide(const std::string& name) {
  const auto found = entries_.find(name);
  if (!running_ || found == entries_.end() || !found->second.due) return end_step();
  const Schedule schedule = found->second.schedule;
  ScheduleProgress progress = found->second.progress;
  if (progress.starting) return start(name);
  const auto instant = Cron(schedule.cron, schedule.time_zone).last(progress.after, clock_.now());
  if (!instant) return end_step();
  progress.after = *instant;

  const bool missed = !schedule.catch_up && clock_.now() - *instant > kLateness;
  const auto overlaps = std::make_shared<bool>(false);
  in_store(
      [this, overlaps, last = schedule.overlap ? std::string() : progress.last_run] {
        *overlaps = !last.empty() && goes_on(store_, last);
      },
      [this, name, progress, missed, overlaps](const std::optional<std::string>& failure) mutable {
        if (failure) return give_up_step(*failure);
        if (!missed && !*overlaps) {
          progress.starting = progress.after;
          return save(name, progress, [this, name] { start(name); });
        }
        ++progress.skipped;
        log_.write(Log::Level::Warning, missed ? "" : progress.last_run,
                   "schedule " + name + " skips " + format_rfc3339(progress.after) +
                       (missed ? ", which was missed" : ", since its last run has not ended"));
        save(name, progress, [this] { end_step(); });
      });
}

void Scheduler::start(const std::string& name) {
  const Entry& entry = entries_.at(name);
  const std::string instant = format_rfc3339(*entry.progress.starting);
  start_({.program = entry.schedule.program,
          .input = entry.schedule.input,
          .key = "schedule:" + name + ":" + instant},
         [this, name, instant](const runtime::Outcome& outcome) {
           if (outcome.code == Code::Overloaded || outcome.code == Code::Unavailable) {
             entries_.at(name).not_before = clock_.steady() + kRetry;
             return end_step();
           }
           ScheduleProgress progress = entries_.at(name).progress;
           if (outcome.code == Code::Done || outcome.code == Code::Repeated) {
             log_.write(Log::Level::Info, outcome.run, "started by schedule " + name + " for " + instant);
             progress.last_start = progress.starting;
             progress.last_run = outcome.run;
           } else {
             log_.write(Log::Level::Error, "",
                        "schedule " + name + " skips " + instant + ": " + outcome.message);
             ++progress.skipped;
           }
           progress.starting.reset();
           save(name, progress, [this] { end_step(); });
         });
}

void Scheduler::save(const std::string& name, const ScheduleProgress& progress, runtime::Task saved) {
  const Schedule schedule = entries_.at(name).schedule;
  const auto replaced = std::make_shared<bool>(false);
  in_store([this, replaced, old = entries_.at(name).stored,
            next = to_record(name, schedule, progress)] { *replaced = store_.replace_schedule(old, next); },
           [this, name, schedule, progress, replaced,
            saved = std::move(saved)](const std::optional<std::string>& failure) {
             if (failure) return give_up_step(*failure);
             if (!*replaced) return load();
             remember(name, schedule, progress);
             saved();
           });
}

void Scheduler::put(const std::string& name, const Schedule& schedule, Done done) {
  enqueue([this, name, schedule, done = std::move(done)] {
    const auto result = std::make_shared<std::pair<runtime::Outcome, ScheduleProgress>>();
    in_store([this, name, schedule, result,
              now = clock_.now()] { *result = replace(store_, name, schedule, now); },
             [this, name, schedule, result, done](const std::optional<std::string>& failure) {
               const auto& [outcome, progress] = *result;
               if (!failure && outcome.code != Code::NotFound) remember(name, schedule, progress);
               done(failure ? runtime::Outcome{Code::Unavailable, *failure} : outcome);
               end_step();
             });
  });
}

void Scheduler::remove(const std::string& name, Done done) {
  enqueue([this, name, done = std::move(done)] {
    const auto outcome = std::make_shared<runtime::Outcome>();
    in_store(
        [this, name, outcome] {
          if (!store_.remove_schedule(name))
            *outcome = {Code::NotFound, "there is no schedule '" + name + "'"};
        },
        [this, name, outcome, done](const std::optional<std::string>& failure) {
          entries_.erase(name);
          done(failure ? runtime::Outcome{Code::Unavailable, *failure} : *outcome);
          end_step();
        });
  });
}

}  // namespace troth::http
