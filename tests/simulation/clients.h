#pragma once

#include "tests/simulation/host.h"

namespace troth::simulation {

// Those who deploy, start, signal, pause and cancel, and what Troth has told them.
class Clients {
 public:
  struct Start {
    std::string input;  // no two have the same
    std::string run;    // empty unless it was acknowledged
  };
  struct Signal {
    std::string run;
    std::string value;  // no two have the same
    bool is_acknowledged = false;
  };

  Clients(World& world, Host& host) : world_(world), host_(host) {}

  // Deploys random programs, and then plans the rest.
  void begin();
  // Ends the waits of a run that only a client can move.
  void wake(const std::string& run, bool is_paused, const std::vector<std::string>& awaited);

  const std::vector<Start>& starts() const { return starts_; }
  const std::vector<Signal>& signals() const { return signals_; }
  const std::set<std::string>& cancelled() const { return cancelled_; }
  const std::vector<runtime::ProgramRecord>& deployed() const { return deployed_; }

 private:
  void deploy(const std::string& name, const std::string& source, const Task& then);
  void deploy_random(const std::string& name, const Task& then);
  void plan();
  void start(const std::string& program);
  void started(size_t index, const runtime::Outcome& outcome);
  void meddle(const std::string& run);
  void cancel(const std::string& run);
  void signal(const std::string& run, const std::string& name);
  void submit(const std::string& run, const std::string& what, const engine::Event& event,
              const Host::Done& done = {});
  void soon(Task task);

  World& world_;
  Host& host_;
  std::vector<std::string> children_;
  std::vector<Start> starts_;
  std::vector<Signal> signals_;
  std::set<std::string> cancelled_;
  std::vector<runtime::ProgramRecord> deployed_;
};

}  // namespace troth::simulation
