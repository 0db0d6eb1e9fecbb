#include "tests/simulation/simulation.h"

#include "runtime/replay.h"
#include "tests/simulation/checks/reckoning.h"

namespace troth::simulation {
namespace {

// Far more than any seed needs, so that one which needs more will never end.
constexpr uint64_t kMostSteps = 500'000;
constexpr int kMostNudges = 200;

class Simulation {
 public:
  explicit Simulation(World& world)
      : world_(world),
        host_(std::in_place, world),
        sites_(world, *host_),
        network_(world, *host_, sites_),
        clients_(world, *host_),
        operator_(world, *host_, sites_, network_) {}
  Simulation(const Simulation&) = delete;
  // The runtime must go before its transport.
  ~Simulation() { host_.reset(); }

  void run() {
    host_->boot(network_);
    world_.scheduler.outside(1, [this] { clients_.begin(); });
    const auto storm = world_.chance.pick<Millis>({1000, 4000, 10'000, 20'000});
    world_.scheduler.outside(storm, [this] { host_->end_storm(); });
    for (int visits = 0; visits < 3; ++visits)
      world_.scheduler.outside(world_.chance.between(0, storm), [this] { operator_.do_rounds(); });
    for (int nudges = 0; come_to_rest() && nudge_unfinished_runs(); ++nudges) {
      if (nudges == kMostNudges) world_.violate("a run does not end, whatever clients and operators do");
    }
    if (!world_.violation()) reckon();
  }

 private:
  bool come_to_rest() {
    while (!world_.violation() && world_.scheduler.step()) {
      host_->tempt_fate();
      if (++steps_ == kMostSteps) world_.violate("the faults have stopped, but the work does not");
    }
    if (!world_.violation() && !host_->is_idle())
      world_.violate("nothing is due, yet the runtime is not idle");
    return !world_.violation();
  }

  // Only when all is at rest, since a request would bring back a run that the runtime had forgotten.
  bool nudge_unfinished_runs() {
    runtime::Store& store = *host_->store();
    bool any = false;
    for (const runtime::RunRecord& run : store.runs({.limit = UINT32_MAX})) {
      if (run.finished) continue;
      any = true;
      world_.trace(run.id + " is at rest and unfinished");
      engine::Machine machine =
          runtime::recover_machine(executables_.of(store, run), host_->limits(), store.load(run.id).value());
      const engine::Outstanding left = machine.outstanding();
      if (machine.in_round() || machine.next_timer() || !left.calls.empty() || !left.messages.empty() ||
          left.report)
        world_.violate(run.id + " has work to do, but is forgotten");
      if (machine.paused() != run.paused || machine.needs_attention() != run.needs_attention)
        world_.violate(run.id + ": its record hides why it waits");
      clients_.wake(run.id, run.paused, machine.awaited_signals());
    }
    if (any) operator_.do_rounds();
    return any;
  }

  // On what a last power cut leaves.
  void reckon() {
    const std::unique_ptr<Disk> survivor = world_.disk.synced_copy();
    const auto store = storage::sqlite::open_reader(survivor->location());
    for (const auto& [id, announced] : host_->announced()) {
      const auto stored = store->run(id);
      if (!stored || !stored->run.finished || stored->run.entries < announced.entries ||
          (txn::is_final(announced.status) && stored->run.status != announced.status))
        return world_.violate(id + ": what was announced as stored is lost");
    }
    Reckoning reckoning(world_, *store);
    reckoning.check_clients(clients_);
    reckoning.check_causes(network_);
    reckoning.check_settlements(sites_);
    reckoning.check_kept(sites_, operator_);
    reckoning.check_audit(sites_);
    reckoning.check_ledger(executables_);
    reckoning.count_rare_paths();
  }

  World& world_;
  std::optional<Host> host_;
  Sites sites_;
  Network network_;
  Clients clients_;
  Operator operator_;
  Executables executables_;
  uint64_t steps_ = 0;
};

}  // namespace

Verdict simulate(uint64_t seed, bool prints_trace, Coverage& coverage) {
  World world(seed, prints_trace, coverage);
  try {
    Simulation(world).run();
  } catch (const std::exception& error) {
    world.violate(std::string("an exception escaped: ") + error.what());
  }
  return {world.violation(), world.digest()};
}

}  // namespace troth::simulation
