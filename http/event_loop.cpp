#include "http/event_loop.h"

#include <openssl/rand.h>

#include <array>
#include <atomic>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>
#include <unordered_map>

#include "base/brief_poll.h"
#include "base/check.h"

namespace troth::http {

namespace asio = boost::asio;
using runtime::Task;
using Steady = std::chrono::steady_clock;

namespace {

// Enough for a commit to a fast disk, and for the reply of a site nearby.
constexpr std::chrono::microseconds kPollForJobsEnd{600};
constexpr std::chrono::microseconds kPollForNextJob{300};

template <class TimePoint>
Millis millis_of(TimePoint time) {
  return std::chrono::duration_cast<std::chrono::milliseconds>(time.time_since_epoch()).count();
}

}  // namespace

struct EventLoop::State {
  // Most timers are cancelled unfired, so they share one Asio timer that is seldom set again.
  void arm() {
    if (timers.empty() || timers.begin()->first >= armed_for) return;
    armed_for = timers.begin()->first;
    alarm.expires_at(armed_for);
    alarm.async_wait([this](const boost::system::error_code& error) {
      if (!error) ring();
    });
  }

  void ring() {
    const Steady::time_point now = Steady::now();
    while (!timers.empty() && timers.begin()->first <= now) {
      auto [id, task] = std::move(timers.extract(timers.begin()).mapped());
      by_id.erase(id);
      task();
    }
    armed_for = Steady::time_point::max();
    arm();
  }

  void await_signal() {
    signals.async_wait([this](const boost::system::error_code& error, int /*signal*/) {
      if (error) return;
      await_signal();
      on_termination();
    });
  }

  using Timers = std::multimap<Steady::time_point, std::pair<TimerId, Task>>;

  asio::io_context context{1};
  asio::steady_timer alarm{context};
  asio::signal_set signals{context};
  Task on_termination;
  Steady::time_point armed_for = Steady::time_point::max();
  Timers timers;
  std::unordered_map<TimerId, Timers::iterator> by_id;
  TimerId last_id = 0;
  std::array<uint64_t, 256> chances{};
  size_t chances_left = 0;
  std::atomic<size_t> jobs_with_workers = 0;
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}
EventLoop::~EventLoop() = default;

void EventLoop::run() {
  auto keep_running = asio::make_work_guard(state_->context);
  BriefPoll poll(kPollForJobsEnd);
  while (!state_->context.stopped()) {
    if (state_->jobs_with_workers == 0 || !poll.until([&] { return state_->context.poll() > 0; }))
      state_->context.run_one();
  }
  // Before the restart, since the end of the last work stops the context again.
  keep_running.reset();
  state_->context.restart();
}

void EventLoop::stop() { state_->context.stop(); }

void EventLoop::on_termination(Task handler) {
  if (std::exchange(state_->on_termination, std::move(handler))) return;
  state_->signals.add(SIGINT);
  state_->signals.add(SIGTERM);
  state_->await_signal();
}

asio::io_context& EventLoop::context() { return state_->context; }

Millis EventLoop::now() const { return millis_of(std::chrono::system_clock::now()); }
Millis EventLoop::steady() const { return millis_of(Steady::now()); }

EventLoop::TimerId EventLoop::after(Millis delay, Task task) {
  // Further out, nanoseconds would overflow.
  constexpr Millis kCentury = Millis{36'500} * 86'400'000;
  const auto due = Steady::now() + std::chrono::milliseconds(std::clamp<Millis>(delay, 0, kCentury));
  const TimerId id = ++state_->last_id;
  state_->by_id.emplace(id, state_->timers.emplace(due, std::pair(id, std::move(task))));
  state_->arm();
  return id;
}

void EventLoop::cancel(TimerId timer) {
  if (const auto found = state_->by_id.extract(timer)) state_->timers.erase(found.mapped());
}

void EventLoop::post(Task task) { asio::post(state_->context, std::move(task)); }

uint64_t EventLoop::random() {
  auto& chances = state_->chances;
  if (state_->chances_left == 0) {
    TROTH_CHECK(RAND_bytes(reinterpret_cast<unsigned char*>(chances.data()), sizeof chances) == 1);
    state_->chances_left = chances.size();
  }
  return chances[--state_->chances_left];
}

struct ThreadWorker::State {
  explicit State(EventLoop& loop) : loop(loop), thread([this](const std::stop_token& stop) { work(stop); }) {}

  void work(const std::stop_token& stop) {
    BriefPoll poll(kPollForNextJob);
    std::unique_lock lock(mutex);
    while (given.wait(lock, stop, [&] { return !jobs.empty(); })) {
      auto [job, done] = std::move(jobs.front());
      jobs.pop_front();
      has_jobs = !jobs.empty();
      lock.unlock();
      std::exchange(job, nullptr)();
      --loop.state_->jobs_with_workers;
      loop.post(std::move(done));
      poll.until([&] { return has_jobs.load(); });
      lock.lock();
    }
  }

  EventLoop& loop;
  std::mutex mutex;
  std::condition_variable_any given;
  std::deque<std::pair<Task, Task>> jobs;
  std::atomic<bool> has_jobs = false;  // for polling without the mutex
  std::jthread thread;
};

ThreadWorker::ThreadWorker(EventLoop& loop) : state_(std::make_unique<State>(loop)) {}
ThreadWorker::~ThreadWorker() = default;

void ThreadWorker::run(Task job, Task done) {
  ++state_->loop.state_->jobs_with_workers;
  {
    const std::lock_guard lock(state_->mutex);
    state_->jobs.emplace_back(std::move(job), std::move(done));
    state_->has_jobs = true;
  }
  state_->given.notify_one();
}

}  // namespace troth::http
