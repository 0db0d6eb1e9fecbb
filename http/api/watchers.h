#pragma once

#include <unordered_map>

#include "runtime/runtime.h"

namespace troth::http {

// A request that is held open until something happens to a run.
class Watcher {
 public:
  explicit Watcher(std::string run) : run_(std::move(run)) {}
  virtual ~Watcher() = default;

  const std::string& run() const { return run_; }
  virtual void stored(const runtime::RunUpdate& update) = 0;
  // The server is stopping: finish with what there is.
  virtual void wind_down() = 0;

 private:
  std::string run_;
};

// To miss nothing, a watcher joins first and reads the store after.
class Watchers {
 public:
  void add(std::shared_ptr<Watcher> watcher);
  void remove(const Watcher& watcher);
  std::vector<std::string> runs() const;  // some perhaps twice
  size_t size() const { return by_run_.size(); }

  void notify(const runtime::RunUpdate& update);
  // Also applies to each that is added later.
  void wind_down();

 private:
  std::unordered_multimap<std::string_view, std::shared_ptr<Watcher>> by_run_;
  std::vector<std::shared_ptr<Watcher>> notifying_;  // a copy, since they may leave meanwhile
  bool winding_down_ = false;
};

}  // namespace troth::http
