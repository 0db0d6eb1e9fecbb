#include "tests/simulation/host.h"

#include <algorithm>
#include <utility>

#include "tests/simulation/checks/journals.h"

namespace troth::simulation {
namespace {

using Code = runtime::Outcome::Code;
using Fault = Disk::Fault;

// Opening a copy of the disk costs as much as dozens of steps.
constexpr uint64_t kSpotCheckOdds = 64;
constexpr uint64_t kStepsOfRecovery = 8;

void set_member(std::set<std::string>& set, const std::string& run, bool is_member) {
  if (is_member) {
    set.insert(run);
  } else {
    set.erase(run);
  }
}

}  // namespace

Host::Host(World& world)
    : world_(world),
      fault_odds_(world.chance.pick<uint64_t>({0, 20, 50, 50, 150})),
      faults_left_(world.chance.between(1, 8)) {
  if (world.chance.one_in(8)) {
    limits_.round_steps = 20'000;
    limits_.live_tokens = 200;
    limits_.run_memory = 256 << 10;
  }
  if (world.chance.one_in(8)) limits_.child_depth = 1;
  if (world.chance.one_in(10)) limits_.active_runs = world.chance.between(1, 2);
}

Host::~Host() {
  world_.disk.halt();
  runtime_.reset();
  world_.scheduler.forget_process();
}

void Host::boot(runtime::Transport& transport) {
  transport_ = &transport;
  world_.scheduler.outside(0, [this] { start_process(); });
}

void Host::start_process() {
  ++life_;
  steps_alive_ = 0;
  world_.trace("host: starts");
  if (fault_odds_ != 0 && world_.misfortune(5)) {
    const Fault fault = world_.chance.pick({Fault::Halt, Fault::Halt, Fault::FailedWrite, Fault::FailedSync});
    world_.disk.arm(fault, world_.chance.below(12));
  } else if (life_ > 1 && world_.misfortune(5)) {
    crash_at_step_ = world_.chance.below(kStepsOfRecovery);
  }
  try {
    store_ = storage::sqlite::open_store(world_.disk.location());
  } catch (const runtime::StoreError& error) {
    world_.trace(std::string("host: cannot open the store: ") + error.what());
    world_.reached("disk: store cannot be opened");
    if (!world_.stormy) world_.violate(std::string("a sound disk's store cannot be opened: ") + error.what());
    return end_process();
  }
  const auto trouble = [this](const std::string& run, const std::string& message) {
    world_.trace("host: " + message);
    if (!run.empty()) world_.violate(run + ": " + message);
    if (runtime_->available()) world_.reached("disk: store works again");
    if (message.ends_with("is full")) world_.reached("disk: full");
  };
  runtime_ = std::make_unique<runtime::Runtime>(
      *store_, world_.scheduler, *transport_, world_.scheduler, limits_,
      runtime::Listener{[this](const runtime::RunUpdate& update) { hear(update); }, trouble});
  runtime_->recover();
}

void Host::end_process() {
  runtime_.reset();
  world_.scheduler.forget_process();
  store_.reset();
  world_.disk.revive();
  stopping_ = false;
  crash_at_step_.reset();
  for (auto* runs : {&asleep_, &in_first_round_, &just_decided_}) runs->clear();
  for (const auto& [number, done] : std::exchange(unanswered_, {})) done({Code::Unavailable});
  world_.scheduler.outside(world_.chance.pick<Millis>({1, 20, 300, 2500}), [this] { start_process(); });
}

void Host::crash() {
  world_.trace("host: crashes");
  if (life_ > 1 && steps_alive_ <= kStepsOfRecovery) world_.reached("host: crash during recovery");
  if (!in_first_round_.empty()) world_.reached("host: crash in a long round");
  if (!just_decided_.empty()) world_.reached("host: crash between decision and finals");
  world_.disk.halt();
  if (store_) end_process();
  world_.disk.revive();
  if (world_.chance.one_in(2)) return;
  world_.trace("host: loses power");
  if (world_.disk.lose_power()) world_.reached("host: power cut with unsynced writes");
}

void Host::stop_gracefully() {
  if (std::exchange(stopping_, true)) return;
  world_.trace("host: is told to stop");
  runtime_->stop([this] {
    world_.scheduler.post([this] {
      world_.trace("host: has stopped");
      world_.reached("host: graceful stop");
      end_process();
    });
  });
}

void Host::tempt_fate() {
  ++steps_alive_;
  switch (world_.disk.take_struck()) {
    case Fault::Halt: world_.reached("host: crash in the middle of a write"); return crash();
    case Fault::FailedWrite:
      world_.trace("disk: a write has failed");
      world_.reached("disk: failed write");
      break;
    case Fault::FailedSync:
      world_.trace("disk: a sync has failed");
      world_.reached("disk: failed sync");
      // A supervisor may well restart a process whose disk fails.
      if (world_.misfortune(3)) return crash();
      break;
    case Fault::None: break;
  }
  if (!runtime_ || !world_.stormy) return;
  if (crash_at_step_ && steps_alive_ > *crash_at_step_) return crash();
  if (faults_left_ > 0 && world_.misfortune(fault_odds_)) inject_fault();
}

void Host::inject_fault() {
  --faults_left_;
  Chance& chance = world_.chance;
  switch (chance.below(10)) {
    case 0: return world_.disk.arm(Fault::FailedWrite, chance.below(30));
    case 1: return world_.disk.arm(Fault::FailedSync, chance.below(3));
    case 2:
    case 3: return world_.disk.arm(Fault::Halt, chance.below(30));
    case 4:
      world_.trace("disk: is full");
      world_.disk.set_full(true);
      return world_.scheduler.outside(chance.between(10, 1500), [this] { world_.disk.set_full(false); });
    case 5: {
      const auto jump = chance.pick<Millis>({-20'000, -1500, -30, 30, 1500, 86'400'000});
      world_.trace("host: its clock jumps by " + std::to_string(jump));
      world_.reached(jump < 0 ? RarePath("host: clock jumps back") : RarePath("host: clock jumps ahead"));
      return world_.scheduler.jump(jump);
    }
    case 6: return stop_gracefully();
    default: world_.reached("host: crash between steps"); return crash();
  }
}

void Host::end_storm() {
  world_.trace("the storm is over");
  world_.stormy = false;
  world_.disk.arm(Fault::None, 0);
  world_.disk.set_full(false);
}

void Host::ask(const Request& request, const Done& done) {
  if (!runtime_) return world_.scheduler.outside(0, [done] { done({Code::Unavailable}); });
  const uint64_t number = ++last_request_;
  unanswered_.emplace(number, done);
  request(*runtime_, [this, number](const runtime::Outcome& outcome) {
    const auto waiting = unanswered_.extract(number);
    if (!waiting) return world_.violate("a request was answered twice");
    if (outcome.code == Code::Overloaded) world_.reached("client: overloaded");
    if (outcome.code == Code::Unavailable) world_.reached("client: unavailable");
    waiting.mapped()(outcome);
  });
}

void Host::insist(const Request& request, const Done& done) {
  ask(request, [=, this](const runtime::Outcome& outcome) {
    if (outcome.code != Code::Unavailable && outcome.code != Code::Overloaded) return done(outcome);
    world_.scheduler.outside(world_.chance.between(20, 900), [=, this] { insist(request, done); });
  });
}

bool Host::spot_check(const std::string& run, const std::string& what, const Cause& is_cause) {
  if (!world_.chance.one_in(kSpotCheckOdds)) return false;
  const std::unique_ptr<Disk> survivor = world_.disk.synced_copy();
  std::string why;
  try {
    if (std::ranges::any_of(read_journal(*storage::sqlite::open_reader(survivor->location()), run), is_cause))
      return true;
  } catch (const std::runtime_error& error) {
    why = std::string(" (") + error.what() + ")";
  }
  world_.violate(what + " left before its cause was durable" + why);
  return true;
}

void Host::hear(const runtime::RunUpdate& update) {
  const runtime::RunRecord& run = update.run;
  runtime::RunRecord& before = announced_[run.id];
  if (txn::is_final(before.status) &&
      std::tie(before.status, before.result) != std::tie(run.status, run.result))
    world_.violate(run.id + ": its final status has changed");
  if (run.entries < before.entries) world_.violate(run.id + ": its journal has lost entries");
  if (before.id.empty() || before.status != run.status) {
    world_.trace(run.id + " (" + run.program + ") is " + std::string(txn::name_of(run.status)) + " " +
                 run.result.value_or(run.error.value_or("")));
  }
  before = run;
  if (update.page != nullptr) {
    const std::vector<runtime::Entry> entries = runtime::decode_entries(update.page->bytes);
    // The runtime has a run's pledges at hand only until it first leaves memory.
    if (asleep_.contains(run.id) && update.pledges == nullptr &&
        as<engine::event::TimerFired>(entries.front()))
      world_.reached("host: run evicted and woken by its timer");
    set_member(in_first_round_, run.id, run.entries == 1 && run.wake_at == runtime::kAwake);
    set_member(just_decided_, run.id, std::ranges::any_of(entries, [](const runtime::Entry& entry) {
                 const auto* sent = as<engine::action::Send>(entry);
                 return sent != nullptr && sent->message.op == txn::Op::CommitFinal;
               }));
  }
  set_member(asleep_, run.id, run.wake_at > runtime::kAwake);
}

}  // namespace troth::simulation
