#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "http/event_loop.h"

namespace troth::http {

// Looks up host names, each on a thread of its own. Asio's resolver has one thread for all, so a slow
// name would hold up every other site, and the process's exit too.
class Resolver {
 public:
  struct Answer {
    std::vector<std::string> addresses;
    std::string failure;  // if there are none
  };
  using Done = std::function<void(const Answer&)>;

  explicit Resolver(EventLoop& loop);
  ~Resolver();

  // Calls `done` later on the loop, unless the resolver has gone.
  void resolve(const std::string& host, Done done);

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace troth::http
