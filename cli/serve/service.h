#pragma once

#include <memory>

#include "cli/config/config.h"

namespace troth::cli {

// The whole server: store, runtime, sites, schedules and API, on the thread that calls run().
class Service {
 public:
  // Takes the port and opens the database; clients queue until run(). Throws UsageError.
  explicit Service(Config config);
  ~Service();

  // Where it listens, with the port that it has.
  std::string url() const;
  // Recovers unfinished runs and serves until SIGINT, SIGTERM or stop(). Call it once.
  void run();
  // Winds down as on SIGTERM. Safe on any thread.
  void stop();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace troth::cli
