// Scheduling, residency, stopping, and what happens when the store fails.

#include "runtime/core/core.h"

#include <algorithm>

namespace troth::runtime {
namespace {

constexpr Millis kProbeEvery = 250;
// How long stop() waits for the answers to requests that are out.
constexpr Millis kStopGrace = 3000;

constexpr Millis kStopPoll = 5;

std::shared_ptr<Clock> token_for(Clock& clock) {
  return {&clock, [](Clock*) {}};
}

Task unless_expired(const std::shared_ptr<Clock>& token, Task task) {
  return [weak = std::weak_ptr(token), task = std::move(task)] {
    if (!weak.expired()) task();
  };
}

}  // namespace

Runtime::Core::Core(Store& store, Worker& worker, Transport& transport, Clock& clock, const Limits& limits,
                    Listener listener)
    : store_(store),
      worker_(worker),
      clock_(clock),
      limits_(limits),
      listener_(std::move(listener)),
      alive_(token_for(clock)),
      epoch_(token_for(clock)),
      courier_(transport, this, clock) {}

Runtime::Core::~Core() {
  alive_.reset();
  drop_residents();
}

void Runtime::Core::post(Task task) { clock_.post(unless_expired(epoch_, std::move(task))); }

Clock::TimerId Runtime::Core::after(Millis delay, Task task) {
  return clock_.after(delay, unless_expired(epoch_, std::move(task)));
}

void Runtime::Core::offload(Task job, Task done) {
  const auto failure = std::make_shared<std::optional<std::string>>();
  ++jobs_;
  worker_.run(
      [job = std::move(job), failure] {
        try {
          job();
        } catch (const std::exception& error) {
          *failure = error.what();
        }
      },
      unless_expired(epoch_, [this, failure, done = std::move(done)] {
        --jobs_;
        if (*failure) return store_failed(**failure);
        done();
      }));
}

// Nobody knows how much of the last write is on disk, so this is a crash in all but name: forget
// everything, and once a write succeeds again, go on from what the store holds.
void Runtime::Core::store_failed(const std::string& message) {
  ++counters_.store_failures;
  if (std::exchange(available_, false))
    report_trouble("", "the database is failing, so nothing is sent: " + message);
  epoch_ = token_for(clock_);
  drop_residents();
  after(kProbeEvery, [this] { probe_store(); });
  if (!forgot_) return;
  partitions_.reset();
  forgot_();
}

void Runtime::Core::probe_store() {
  offload([this] { store_.commit({}); },
          [this] {
            available_ = true;
            report_trouble("", "the database works again");
            if (recovering_) recover();
            for (const std::string& id : std::exchange(interrupted_, {})) summon(id);
          });
}

void Runtime::Core::drop_residents() {
  courier_.hold();
  for (const auto& [id, run] : residents_) {
    clock_.cancel(run->timer);
    if (!recovering_) interrupted_.push_back(id);
  }
  residents_.clear();
  courier_.release();
  residents_by_program_.clear();
  latest_.clear();
  keys_in_use_.clear();
  dirty_.clear();
  clock_.cancel(std::exchange(flush_timer_, 0));
  clock_.cancel(std::exchange(sweep_timer_, 0));
  next_sweep_.reset();
  committing_ = flush_is_urgent_ = sweeping_ = sweep_again_ = false;
  jobs_ = woken_ = 0;
}

void Runtime::Core::stop(Task stopped) {
  if (std::exchange(stopping_, true)) return;
  stopped_ = std::move(stopped);
  courier_.hold();
  stop_began_ = clock_.steady();
  clock_.post(unless_expired(alive_, [this] { check_stopped(); }));
}

void Runtime::Core::check_stopped() {
  flush();
  const bool risks_a_call = courier_.unrepeatable > 0 || std::ranges::any_of(residents_, [](const auto& run) {
                              return run.second->has_withholding_to_store();
                            });
  const bool in_grace = clock_.steady() - stop_began_ < (risks_a_call ? kLongStopGrace : kStopGrace);
  if (committing_ || (in_grace && (risks_a_call || courier_.under_way() > 0 || jobs_ > 0))) {
    clock_.after(kStopPoll, unless_expired(alive_, [this] { check_stopped(); }));
    return;
  }
  epoch_ = token_for(clock_);
  drop_residents();
  stopped_();
}

void Runtime::Core::report_trouble(const std::string& run, const std::string& message) const {
  if (listener_.trouble) listener_.trouble(run, message);
}

Resident* Runtime::Core::find(const std::string& id) {
  const auto found = residents_.find(id);
  return found == residents_.end() ? nullptr : found->second.get();
}

Resident& Runtime::Core::admit(const std::string& id) {
  return *residents_.emplace(id, std::make_unique<Resident>(*this, courier_, id)).first->second;
}

void Runtime::Core::set_record(Resident& run, RunRecord record) {
  run.record = std::move(record);
  ++residents_by_program_[run.record.program];
}

void Runtime::Core::evict(Resident& run) {
  clock_.cancel(run.timer);
  if (run.was_woken) --woken_;
  if (!run.record.program.empty()) --residents_by_program_[run.record.program];
  residents_.erase(residents_.find(run.record.id));
}

// By program, so that one whose site is down does not lock the others out.
bool Runtime::Core::is_overloaded(const std::string& program) const {
  const auto found = residents_by_program_.find(program);
  return found != residents_by_program_.end() && found->second >= limits_.active_runs;
}

bool Runtime::Core::idle() const {
  return available_ && residents_.empty() && jobs_ == 0 && !sweeping_ && !next_sweep_;
}

Counters Runtime::Core::counters() const {
  Counters all = counters_;
  all.site_requests = courier_.attempts;
  all.site_retries = courier_.retries;
  all.resident_runs = residents_.size();
  all.pending_requests = courier_.pending;
  all.partitions = partitions_.count();
  return all;
}

}  // namespace troth::runtime
