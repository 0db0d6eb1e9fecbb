#pragma once

#include <map>
#include <set>

#include "runtime/runtime.h"
#include "tests/simulation/world/world.h"

namespace troth::simulation {

// The machine that Troth runs on: it starts the process, and brings down the faults on it.
class Host {
 public:
  using Done = runtime::Runtime::Done;
  using Request = std::function<void(runtime::Runtime&, Done)>;
  using Cause = std::function<bool(const runtime::Entry&)>;

  explicit Host(World& world);
  ~Host();

  void boot(runtime::Transport& transport);
  // Call it after each step.
  void tempt_fate();
  void end_storm();

  // Makes the request once. While the process is down, or if it dies, the answer is Unavailable.
  void ask(const Request& request, const Done& done);
  // Makes it again until the answer is neither Unavailable nor Overloaded.
  void insist(const Request& request, const Done& done);
  // Now and then, looks for the cause of `what` in the run's journal as a power cut would leave it.
  bool spot_check(const std::string& run, const std::string& what, const Cause& is_cause);

  // Null while the process is down.
  runtime::Store* store() const { return store_.get(); }
  bool is_idle() const { return runtime_ && runtime_->idle() && unanswered_.empty(); }
  bool is_in_first_round(const std::string& run) const { return in_first_round_.contains(run); }
  // It counts the times that the process has started.
  uint64_t life() const { return life_; }
  const Limits& limits() const { return limits_; }
  bool has_tight_limits() const { return limits_.round_steps != Limits().round_steps; }
  // Each run as the runtime last announced it.
  const std::map<std::string, runtime::RunRecord>& announced() const { return announced_; }

 private:
  void start_process();
  void end_process();
  void crash();
  void stop_gracefully();
  void inject_fault();
  void hear(const runtime::RunUpdate& update);

  World& world_;
  Limits limits_;
  uint64_t fault_odds_;
  int64_t faults_left_;
  runtime::Transport* transport_ = nullptr;
  std::unique_ptr<runtime::Store> store_;
  std::unique_ptr<runtime::Runtime> runtime_;
  uint64_t life_ = 0;
  uint64_t steps_alive_ = 0;
  std::optional<uint64_t> crash_at_step_;
  bool stopping_ = false;
  std::map<uint64_t, Done> unanswered_;
  uint64_t last_request_ = 0;
  std::map<std::string, runtime::RunRecord> announced_;
  // Runs, as far as this life's announcements show.
  std::set<std::string> asleep_;
  std::set<std::string> in_first_round_;
  std::set<std::string> just_decided_;
};

}  // namespace troth::simulation
