#pragma once

#include <filesystem>

#include "cli/config/config.h"
#include "demo/sites.h"

namespace troth::cli {

// The demo sites, and a configuration that binds them and has a database in a temporary folder. It
// reads nothing from the current folder, and removes its own when it is destroyed.
class Stage {
 public:
  // 0 takes any free port. Throws UsageError.
  explicit Stage(uint16_t port);
  Stage(const Stage&) = delete;
  ~Stage();

  const demo::Sites& sites() const { return *sites_; }
  const Config& config() const { return config_; }

 private:
  std::unique_ptr<demo::Sites> sites_;
  std::filesystem::path folder_;
  Config config_;
};

// The sites alone. Throws UsageError.
std::unique_ptr<demo::Sites> start_demo_sites(uint16_t port);

}  // namespace troth::cli
