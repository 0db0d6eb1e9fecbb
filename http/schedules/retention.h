#pragma once

#include "http/server/log.h"
#include "runtime/clock.h"
#include "runtime/store.h"

namespace troth::http {

// Removes runs that finished more than `keep_for` ago, a few at a time so that commits go in between.
// Before destroying it, stop the clock's loop and let the worker's jobs end.
class Retention {
 public:
  Retention(runtime::Store& store, runtime::Worker& worker, runtime::Clock& clock, Millis keep_for, Log& log)
      : store_(store), worker_(worker), clock_(clock), keep_for_(keep_for), log_(log) {}

  void begin() { sweep(0); }

 private:
  void sweep(uint64_t removed_so_far);

  runtime::Store& store_;
  runtime::Worker& worker_;
  runtime::Clock& clock_;
  Millis keep_for_;
  Log& log_;
};

}  // namespace troth::http
