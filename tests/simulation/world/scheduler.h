#pragma once

#include <queue>
#include <unordered_map>

#include "runtime/clock.h"
#include "tests/simulation/world/chance.h"

namespace troth::simulation {

using runtime::Task;

// Simulated time, and all that is to happen in it, one step after another. As a Clock and a Worker it
// is the engine's process, whose steps a crash forgets; a job and its `done` are separate steps.
class Scheduler final : public runtime::Clock, public runtime::Worker {
 public:
  // The most that a turn of the engine's thread, and a job, can take.
  struct Pace {
    int64_t turn_micros = 50;
    int64_t job_micros = 500;
  };

  Scheduler(uint64_t seed, Millis time_of_day, Pace pace)
      : chance_(seed), pace_(pace), offset_(time_of_day) {}

  Millis now() const override { return steady() + offset_; }
  Millis steady() const override { return micros_ / 1000; }
  TimerId after(Millis delay, Task task) override;
  void cancel(TimerId timer) override { inside_.erase(timer); }
  void post(Task task) override;
  uint64_t random() override { return chance_.next(); }
  void run(Task job, Task done) override;

  // For sites and clients, which outlive the process.
  void outside(Millis delay, Task task);
  void jump(Millis by) { offset_ += by; }
  void forget_process();
  // False if nothing is left to happen.
  bool step();

 private:
  using Tasks = std::unordered_map<TimerId, Task>;
  using Due = std::pair<int64_t, TimerId>;

  TimerId add(Tasks& tasks, int64_t micros, Task task);

  Chance chance_;
  Pace pace_;
  Millis offset_;
  int64_t micros_ = 0;
  int64_t last_post_ = 0;
  int64_t last_job_ = 0;
  int64_t last_done_ = 0;
  TimerId last_id_ = 0;
  std::priority_queue<Due, std::vector<Due>, std::greater<>> agenda_;
  Tasks inside_;
  Tasks outside_;
};

}  // namespace troth::simulation
