#pragma once

#include <memory>

#include "runtime/clock.h"

namespace boost::asio {
class io_context;
}

namespace troth::http {

// The real Clock: an Asio loop on the thread that calls run(). It must outlive all that uses it.
class EventLoop final : public runtime::Clock {
 public:
  EventLoop();
  ~EventLoop() override;

  // Until stop(), even with nothing to do. It may be called again.
  void run();
  // Safe on any thread, as is post().
  void stop();
  // Calls `handler` on the loop for each SIGINT or SIGTERM, in place of their default.
  void on_termination(runtime::Task handler);
  boost::asio::io_context& context();

  Millis now() const override;
  Millis steady() const override;
  TimerId after(Millis delay, runtime::Task task) override;
  void cancel(TimerId timer) override;
  void post(runtime::Task task) override;
  uint64_t random() override;

 private:
  friend class ThreadWorker;
  struct State;
  std::unique_ptr<State> state_;
};

// The real Worker: one thread. Destroying it waits for the jobs that it has been given.
class ThreadWorker final : public runtime::Worker {
 public:
  explicit ThreadWorker(EventLoop& loop);
  ~ThreadWorker() override;

  void run(runtime::Task job, runtime::Task done) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace troth::http
