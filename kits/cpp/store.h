#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/time.h"

namespace troth::kit {

// One record of text for each call of each site. It is used from many threads, though by only one at
// a time for any one call, and by one process. It reports failure by throwing.
class Store {
 public:
  virtual ~Store() = default;

  virtual std::optional<std::string> load(const std::string& site, const std::string& call) = 0;
  // Replaces the record and its due time, and returns once they would survive a crash.
  virtual void save(const std::string& site, const std::string& call, const std::string& record,
                    std::optional<Millis> due) = 0;
  // The calls whose due time is `now` or earlier.
  virtual std::vector<std::string> due(const std::string& site, Millis now) = 0;
};

// Creates the file if need be, and locks it against other processes. ":memory:" keeps nothing.
std::shared_ptr<Store> open_sqlite_store(const std::string& path);

}  // namespace troth::kit
