#include "http/api/watchers.h"

#include <utility>

namespace troth::http {

void Watchers::add(std::shared_ptr<Watcher> watcher) {
  if (winding_down_) return watcher->wind_down();
  const std::string_view run = watcher->run();
  by_run_.emplace(run, std::move(watcher));
}

void Watchers::remove(const Watcher& watcher) {
  for (auto at = by_run_.find(watcher.run()); at != by_run_.end() && at->first == watcher.run(); ++at) {
    if (at->second.get() == &watcher) return void(by_run_.erase(at));
  }
}

std::vector<std::string> Watchers::runs() const {
  std::vector<std::string> runs;
  runs.reserve(by_run_.size());
  for (const auto& [run, watcher] : by_run_) runs.emplace_back(run);
  return runs;
}

void Watchers::notify(const runtime::RunUpdate& update) {
  for (auto [at, end] = by_run_.equal_range(update.run.id); at != end; ++at) notifying_.push_back(at->second);
  for (const auto& watcher : notifying_) watcher->stored(update);
  notifying_.clear();
}

void Watchers::wind_down() {
  winding_down_ = true;
  for (const auto& [run, watcher] : std::exchange(by_run_, {})) watcher->wind_down();
}

}  // namespace troth::http
