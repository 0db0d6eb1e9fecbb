#include "tests/simulation/operator.h"

#include "runtime/ids.h"

namespace troth::simulation {

namespace event = engine::event;
using txn::Op;

void Operator::do_rounds() {
  if (host_.store() == nullptr) return;
  for (const runtime::PledgeRecord& stuck : host_.store()->pledges({.state = txn::PledgeState::Stuck})) {
    const engine::Event act = remedy(stuck);
    world_.trace(std::string(std::holds_alternative<event::Retried>(act) ? "operator: retries "
                                                                         : "operator: resolves ") +
                 runtime::call_id(stuck.run, stuck.pledge.call) + ": " + stuck.pledge.reason);
    host_.ask([&](runtime::Runtime& troth, Host::Done done) { troth.submit(stuck.run, act, "", done); },
              [](const runtime::Outcome&) {});
  }
}

engine::Event Operator::remedy(const runtime::PledgeRecord& stuck) {
  const txn::Standing& pledge = stuck.pledge;
  const std::string call = runtime::call_id(stuck.run, pledge.call);
  // The reason starts with the message that was refused.
  const Op refused = txn::from_name<Op>(pledge.reason.substr(0, pledge.reason.find(' '))).value();
  const runtime::SitePolicy& policy = network_.policy({.site = pledge.site});
  event::Retried retry{pledge.call, "operator"};
  if (refused == Op::AbortFinal) return retry;
  if (!policy.program.empty()) {
    world_.reached("child: stuck");
    // A pledge of the child that is past its deadline can never be revoked.
    constexpr int kPatience = 4;
    if (world_.stormy || refused != Op::RevokeInit || ++retries_in_calm_[call] <= kPatience) return retry;
    children_left_standing_.insert(pledge.id);
    return event::Resolved{pledge.call, txn::PledgeState::Committed, "operator"};
  }
  const bool is_hopeless = sites_.is_adamant(call, refused) ||
                           (!policy.cancels_by_call && pledge.kind == txn::PledgeKind::Unknown);
  // The same choice each time, so that no retry races with what is done by hand.
  if (!is_hopeless && !Chance(taste_ + pledge.call).one_in(3)) return retry;
  return event::Resolved{pledge.call, sites_.settle_by_hand(call, refused), "operator", "by hand"};
}

}  // namespace troth::simulation
