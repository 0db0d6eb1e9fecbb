#pragma once

#include <optional>

#include "tests/simulation/world/disk.h"
#include "tests/simulation/world/rare_paths.h"
#include "tests/simulation/world/scheduler.h"

namespace troth::simulation {

// What every part of one seed's simulation shares.
class World {
 public:
  World(uint64_t seed, bool prints_trace, Coverage& coverage);

  // Whether a fault with these odds happens now; never once the storm is over.
  bool misfortune(uint64_t odds) { return stormy && chance.one_in(odds); }
  void trace(std::string_view line);
  void reached(RarePath path) { ++coverage_[path.index]; }
  // The seed ends after this step. Nothing is thrown, since the engine may be on the stack.
  void violate(const std::string& what);

  const std::optional<std::string>& violation() const { return violation_; }
  // Of the whole trace.
  uint64_t digest() const { return digest_; }

  Chance chance;
  Scheduler scheduler;
  Disk disk;
  bool stormy = true;

 private:
  bool prints_trace_;
  Coverage& coverage_;
  uint64_t digest_ = 0;
  std::optional<std::string> violation_;
};

}  // namespace troth::simulation
