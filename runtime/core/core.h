#pragma once

#include <unordered_map>

#include "runtime/core/resident.h"

namespace troth::runtime {

inline Outcome handed_on() { return {Outcome::Code::Unavailable, "the run is moving to another server"}; }

// Waits are in steady time and timers in time of day, so a long wait is looked at again this often.
inline constexpr Millis kLongestWait = 1000;
// How long runs that must be dropped wait for the answers to calls that could not be sent again.
inline constexpr Millis kLongStopGrace = 9000;

class Runtime::Core final : public Transport {
 public:
  Core(Store& store, Worker& worker, Transport& transport, Clock& clock, const Limits& limits,
       Listener listener);
  ~Core() override;

  // requests.cpp
  Promise promise(Runtime::Done done) const { return {std::move(done), alive_}; }
  void deploy(ProgramRecord program, const Promise& promise);
  void start(StartRequest request, const Promise& promise);
  void submit(const std::string& run, engine::Event event, const std::string& key, const Promise& promise);

  // rounds.cpp
  void deliver(Resident& run, Arrival arrival);
  void note(Resident& run, AttemptFailed attempt);
  void withhold(Resident& run, engine::event::Withheld change);

  // waking.cpp
  void recover();

  // sharing.cpp
  void share(Task forgot);
  bool holds(const std::string& run) const { return partitions_.all() || partitions_[partition_of(run)]; }
  void send_until(Millis time) { courier_.close_at(time); }
  void take_over(Partitions partitions);
  void let_go(Partitions partitions, Task gone);
  void note_latest(const std::string& program, uint32_t version);

  // core.cpp
  void store_failed(const std::string& message);
  void stop(Task stopped);
  bool available() const { return available_; }
  bool idle() const;
  Counters counters() const;
  Millis now() const { return clock_.now(); }

  // children.cpp: the Transport to sites that are programs.
  const SitePolicy& policy(const txn::Call& call) const override { return courier_.policy(call); }
  Ticket send(const SiteRequest& request, Transport::Done done) override;
  void abandon(Ticket ticket) override;

 private:
  // core.cpp. Whatever is scheduled through these is dropped when the store fails.
  void post(Task task);
  Clock::TimerId after(Millis delay, Task task);
  // Runs `job` on the worker and then `done` here; a StoreError drops everything instead.
  void offload(Task job, Task done);
  void probe_store();
  void drop_residents();
  void check_stopped();
  void report_trouble(const std::string& run, const std::string& message) const;
  bool is_draining() const { return clock_.steady() < drain_until_; }
  Resident* find(const std::string& id);
  Resident& admit(const std::string& id);
  void set_record(Resident& run, RunRecord record);
  void evict(Resident& run);
  bool is_overloaded(const std::string& program) const;

  // requests.cpp
  bool refuses(const Promise& promise) const;
  void unless_key_is_used(KeyRecord key, const Promise& promise,
                          std::function<void(KeyRecord, const Promise&)> proceed);
  void start_new(StartRequest request, std::optional<KeyRecord> key, const Promise& promise);
  void create(Resident& run, RunRecord record, const LoadedProgram& program);
  engine::event::Started start_event(std::string input, engine::Mode mode);

  // loading.cpp
  struct Loaded;
  Resident& summon(const std::string& id, std::optional<RunRecord> birth = {});
  void load(Resident& run);
  void take_up(Resident& run, Loaded& loaded);
  void turn_away(Resident& run, const std::function<Outcome(const engine::Event&)>& outcome);
  void quarantine(Resident& run, Loaded& loaded);
  std::optional<LoadedProgram> read_program(const std::string& name, uint32_t version);  // on the worker

  // rounds.cpp
  void pump(Resident& run);
  bool begin_next_round(Resident& run);
  void begin_round(Resident& run, Arrival arrival);
  void end_round(Resident& run);
  void pump_later(Resident& run);
  void arm_timer(Resident& run);
  void journal(Resident& run, const Entry& entry);
  void answer_when_stored(Resident& run, Promise promise, Outcome outcome);

  // commits.cpp
  struct Batch;
  void mark_dirty(Resident& run, bool urgent);
  void flush();
  RunWrite prepare_write(Resident& run);
  void add_checkpoint(Resident& run, RunWrite& write, bool is_idle);
  void act(Resident& run, const RunWrite& write, Unwritten& written);
  bool is_idle(const Resident& run) const;
  void rest(Resident& run);

  // waking.cpp
  void sweep(Wake after);
  void plan_sweep(Millis at);

  // children.cpp
  void start_child(const SiteRequest& request, const Promise& promise);
  void answer_questions(Resident& child);
  void report(Resident& child, const engine::action::Report& report);

  Store& store_;
  Worker& worker_;
  Clock& clock_;
  const Limits limits_;
  const Listener listener_;
  // These point at the clock and own nothing: the first expires with the runtime, the second also
  // when the store fails.
  std::shared_ptr<Clock> alive_;
  std::shared_ptr<Clock> epoch_;
  Counters counters_;
  bool available_ = true;
  bool stopping_ = false;
  Task stopped_;
  Millis stop_began_ = 0;
  // Without recover(), the runs to take up again once the store is back.
  std::vector<std::string> interrupted_;
  uint64_t jobs_ = 0;
  Partitions partitions_ = ~Partitions();
  Millis drain_until_ = 0;  // in steady time
  Task forgot_;             // empty unless the store is shared

  struct ChildRequest {
    Transport::Done done;
    Clock::TimerId timer = 0;
  };
  std::unordered_map<Ticket, ChildRequest> child_requests_;
  Ticket last_ticket_ = 0;
  Courier courier_;
  std::unordered_map<std::string, std::unique_ptr<Resident>> residents_;
  std::unordered_map<std::string, uint64_t> residents_by_program_;
  std::unordered_map<std::string, LoadedProgram> latest_;
  // Requests that wait for an earlier one with the same idempotency key.
  std::map<std::pair<std::string, std::string>, std::vector<Task>> keys_in_use_;
  // The worker's alone.
  std::map<std::pair<std::string, uint32_t>, std::shared_ptr<const engine::Executable>> executables_;

  std::vector<Resident*> dirty_;
  bool committing_ = false;
  bool flush_is_urgent_ = false;
  Clock::TimerId flush_timer_ = 0;

  bool recovering_ = false;
  bool sweeping_ = false;
  bool sweep_again_ = false;  // from the start, for partitions that came during the sweep
  uint64_t woken_ = 0;        // residents that a sweep brought in
  std::optional<Millis> next_sweep_;
  Clock::TimerId sweep_timer_ = 0;
};

}  // namespace troth::runtime
