#pragma once

#include "runtime/runtime.h"

namespace troth::http {

// All that the API asks of whatever owns the runs. Each method means what runtime::Runtime's does.
// What comes of it reaches the API through Api::stored().
class Backend {
 public:
  using Done = runtime::Runtime::Done;

  virtual ~Backend() = default;

  virtual void deploy(runtime::ProgramRecord program, Done done) = 0;
  virtual void start(runtime::StartRequest request, Done done) = 0;
  virtual void submit(const std::string& run, engine::Event event, std::string key, Done done) = 0;
  virtual bool available() const = 0;
  // While a cluster's database cannot commit, it may show what its standby lacks and a failover would lose.
  virtual bool reads_are_durable() const = 0;
  virtual runtime::Counters counters() const = 0;
};

// `Runs` is a runtime::Runtime, or a runtime::cluster::Node.
template <class Runs>
class BackendOf final : public Backend {
 public:
  explicit BackendOf(Runs& runs) : runs_(runs) {}

  void deploy(runtime::ProgramRecord program, Done done) override {
    runs_.deploy(std::move(program), std::move(done));
  }
  void start(runtime::StartRequest request, Done done) override {
    runs_.start(std::move(request), std::move(done));
  }
  void submit(const std::string& run, engine::Event event, std::string key, Done done) override {
    runs_.submit(run, std::move(event), std::move(key), std::move(done));
  }
  bool available() const override { return runs_.available(); }
  bool reads_are_durable() const override { return std::is_same_v<Runs, runtime::Runtime> || available(); }
  runtime::Counters counters() const override { return runs_.counters(); }

 private:
  Runs& runs_;
};

}  // namespace troth::http
