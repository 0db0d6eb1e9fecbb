#include "tests/simulation/world/scheduler.h"

#include <algorithm>
#include <utility>

namespace troth::simulation {

Scheduler::TimerId Scheduler::add(Tasks& tasks, int64_t micros, Task task) {
  tasks.emplace(++last_id_, std::move(task));
  agenda_.emplace(micros, last_id_);
  return last_id_;
}

Scheduler::TimerId Scheduler::after(Millis delay, Task task) {
  return add(inside_, micros_ + std::max<Millis>(delay, 0) * 1000, std::move(task));
}

void Scheduler::post(Task task) {
  last_post_ = std::max(last_post_, micros_ + chance_.between(0, pace_.turn_micros));
  add(inside_, last_post_, std::move(task));
}

void Scheduler::run(Task job, Task done) {
  last_job_ = std::max(last_job_, micros_) + chance_.between(0, pace_.job_micros);
  last_done_ = std::max(last_done_, last_job_ + chance_.between(0, pace_.job_micros));
  add(inside_, last_job_, std::move(job));
  add(inside_, last_done_, std::move(done));
}

void Scheduler::outside(Millis delay, Task task) {
  add(outside_, micros_ + delay * 1000 + chance_.between(0, 999), std::move(task));
}

void Scheduler::forget_process() { std::exchange(inside_, {}).clear(); }

bool Scheduler::step() {
  while (!agenda_.empty()) {
    const auto [micros, id] = agenda_.top();
    agenda_.pop();
    auto task = inside_.extract(id);
    if (!task) task = outside_.extract(id);
    if (!task) continue;
    micros_ = micros;
    task.mapped()();
    return true;
  }
  return false;
}

}  // namespace troth::simulation
