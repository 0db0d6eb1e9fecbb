#pragma once

#include <memory>
#include <vector>

#include "demo/stock.h"

namespace troth::demo {

// The port in the examples' `site` declarations.
inline constexpr uint16_t kDefaultPort = 8471;

// Every site that the examples call, served on loopback from threads of its own until it is destroyed.
// It writes no file. GET /inventory shows inventory() as JSON.
class Sites {
 public:
  // 0 takes any free port. Throws kit::ListenError.
  explicit Sites(uint16_t port = 0);
  ~Sites();

  // "http://127.0.0.1:8471"
  const std::string& origin() const;
  // Each site's URL, by its name in the examples.
  std::map<std::string, std::string> urls() const;
  std::vector<Inventory> inventory() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace troth::demo
