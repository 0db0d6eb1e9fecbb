#include "txn/book.h"

#include <algorithm>

#include "base/check.h"

namespace troth::txn {
namespace {

void set_member(std::set<CallNumber>& set, CallNumber call, bool is_member) {
  if (is_member) {
    set.insert(call);
  } else {
    set.erase(call);
  }
}

Standing standing_of(const Pledge& pledge) {
  Standing standing{pledge.call.number, pledge.call.site,      pledge.terms.id,
                    pledge.terms.kind,  pledge.phase,          pledge.reason,
                    pledge.call.source, pledge.terms.deadline, pledge.call.time};
  if (pledge.refused) {
    standing.state = PledgeState::Stuck;
    standing.reason =
        std::string(name_of(pledge.refused->op)) + " was refused (" + pledge.refusal + "); " + pledge.reason;
  }
  return standing;
}

}  // namespace

bool Pledge::awaits(Op op) const { return std::ranges::count(unanswered, op, &Message::op) > 0; }

bool Pledge::is_given_up() const {
  if (phase == PledgeState::Revoked || phase == PledgeState::Released) return true;
  return awaits(Op::Cancel) || awaits(Op::RevokeFinal) ||
         (is_stuck_for_good() && refused->op != Op::CommitFinal);
}

bool Pledge::is_at_rest() const {
  return (phase == PledgeState::Held || phase == PledgeState::Committed) && !is_stuck_for_good() &&
         std::ranges::all_of(unanswered, [](const Message& message) { return message.op == Op::AbortFinal; });
}

Book::Book(Pledges pledges) : pledges_(std::move(pledges)) {
  for (auto entry = pledges_.begin(); entry != pledges_.end();) reindex((entry++)->first, false);
}

const Pledge* Book::find(CallNumber call) const {
  const auto found = pledges_.find(call);
  return found == pledges_.end() ? nullptr : &found->second;
}

const Pledge& Book::at(CallNumber call) const {
  const Pledge* pledge = find(call);
  TROTH_CHECK(pledge != nullptr);
  return *pledge;
}

void Book::add(Pledge pledge) {
  const CallNumber call = pledge.call.number;
  TROTH_CHECK(pledges_.emplace(call, std::move(pledge)).second);
  reindex(call, true);
}

void Book::send(const Message& message) {
  change(message.call, false, [&](Pledge& pledge) { pledge.unanswered.push_back(message); });
  effects_.sent.push_back(message);
}

void Book::withdraw(const Message& message) {
  if (!awaits(message)) return;
  change(message.call, false, [&](Pledge& pledge) { std::erase(pledge.unanswered, message); });
  effects_.withdrawn.push_back(message);
}

bool Book::awaits(const Message& message) const {
  const Pledge* pledge = find(message.call);
  return pledge != nullptr && std::ranges::count(pledge->unanswered, message) > 0;
}

void Book::reindex(CallNumber call, bool shown) {
  const Pledge& pledge = at(call);
  if (shown) effects_.standings.insert_or_assign(call, standing_of(pledge));
  const bool stands = pledge.phase == PledgeState::Held || pledge.phase == PledgeState::Committed;
  set_member(stuck_, call, pledge.refused.has_value());
  set_member(busy_, call, !pledge.unanswered.empty());
  set_member(undoing_, call,
             pledge.awaits(Op::Cancel) || pledge.awaits(Op::RevokeInit) || pledge.awaits(Op::RevokeFinal));
  set_member(
      loose_, call,
      pledge.is_at_rest() && !pledge.stays && (pledge.phase == PledgeState::Held || !pledge.terms.revocable));
  if (!stands && !pledge.refused && pledge.unanswered.empty()) pledges_.erase(call);
}

}  // namespace troth::txn
