// The rare paths that show only in what the store holds at the end.

#include "tests/simulation/checks/reckoning.h"

namespace troth::simulation {
namespace {

namespace event = engine::event;

struct Telltale {
  std::string_view words;
  RarePath path;
};

constexpr Telltale kStatuses[] = {
    {"committed", "run: committed"}, {"aborted", "run: aborted"}, {"halted", "run: halted"},
    {"cancelled", "run: cancelled"}, {"mixed", "run: mixed"},
};
constexpr Telltale kPledgeStates[] = {{"revoked", "pledge: revoked"}, {"stranded", "pledge: stranded"}};
constexpr Telltale kMessages[] = {
    {"round_steps", "run: limit on steps"},
    {"live_tokens", "run: limit on tokens"},
    {"run_memory", "run: limit on memory"},
    {"child_depth", "run: limit on child depth"},
    {"no answer after", "run: call out of retries"},
    {"no answer in", "run: vote timed out"},
    {"is not idempotent", "run: call not repeated after a crash"},
    {"nothing could keep it", "pledge: released early"},
};

void look_for(World& world, std::span<const Telltale> telltales, std::string_view text) {
  for (const Telltale& telltale : telltales) {
    if (text.find(telltale.words) != std::string_view::npos) world.reached(telltale.path);
  }
}

void look_at(World& world, const runtime::Entry& entry) {
  if (const auto* error = as<engine::action::ErrorRaised>(entry)) look_for(world, kMessages, error->message);
  if (const auto* answer = as<event::Answered>(entry)) look_for(world, kMessages, answer->reason);
  if (const auto* cancel = as<event::Cancelled>(entry); cancel != nullptr && cancel->interrupted_after)
    world.reached("run: cancelled in a long round");
  if (as<event::Resumed>(entry) != nullptr) world.reached("run: paused and resumed");
  if (as<event::RepliedLate>(entry) != nullptr) world.reached("run: pruned call left to finish");
  if (const auto* wait = as<event::Withheld>(entry); wait != nullptr && !wait->withheld)
    world.reached("run: call waits its turn to go once");
  if (as<event::Retried>(entry) != nullptr) world.reached("run: operator retries");
  if (as<event::Resolved>(entry) != nullptr) world.reached("run: operator resolves");
}

}  // namespace

void Reckoning::count_rare_paths() {
  for (const auto& [id, run] : runs_) {
    look_for(world_, kStatuses, txn::name_of(run.run.status));
    if (run.run.depth > 1) world_.reached("child: has a child");
    for (const runtime::Entry& entry : run.journal) look_at(world_, entry);
    for (const txn::Standing& pledge : run.pledges) {
      look_for(world_, kPledgeStates, txn::name_of(pledge.state));
      if (pledge.kind == txn::PledgeKind::Deferred) look_for(world_, kMessages, pledge.reason);
    }
  }
}

}  // namespace troth::simulation
