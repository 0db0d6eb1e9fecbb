#pragma once

#include <functional>

#include "base/time.h"

namespace troth::runtime {

using Task = std::function<void()>;

// The one thread that a Runtime lives on: its time, its turns and its chance. Call it from that
// thread alone. No task runs inside the call that schedules it.
class Clock {
 public:
  using TimerId = uint64_t;  // never 0

  virtual ~Clock() = default;

  // The time of day, which may jump either way.
  virtual Millis now() const = 0;
  // Never goes back; for time-outs.
  virtual Millis steady() const = 0;
  // Runs the task after `delay` of steady time.
  virtual TimerId after(Millis delay, Task task) = 0;
  // The task will not run. An id that is 0 or spent is ignored.
  virtual void cancel(TimerId timer) = 0;
  // Runs the task soon, in order of posting, letting the network have its turn.
  virtual void post(Task task) = 0;
  // Unguessable, outside simulations.
  virtual uint64_t random() = 0;
};

// Takes blocking work off the clock's thread.
class Worker {
 public:
  virtual ~Worker() = default;

  // Runs jobs one at a time and in order, and then each `done` on the clock's thread, in the same
  // order. A job must not throw.
  virtual void run(Task job, Task done) = 0;
};

}  // namespace troth::runtime
