// Taking pledges back one by one, and what becomes of those that a site will not let go.

#include <algorithm>

#include "txn/coordinator.h"

namespace troth::txn {
namespace {

std::string reason_to_drop(Status status, const std::optional<std::string>& error) {
  switch (status) {
    case Status::Aborted: return "the settlement aborted: " + error.value_or("");
    case Status::Halted: return "the run halted with no result";
    case Status::Cancelled: return "the run was cancelled";
    case Status::Failed: return "the run failed";
    default: return "not kept by the result";
  }
}

std::optional<PledgeState> phase_after(Op op) {
  switch (op) {
    case Op::CommitFinal: return PledgeState::Committed;
    case Op::RevokeFinal: return PledgeState::Revoked;
    case Op::Cancel: return PledgeState::Released;
    default: return std::nullopt;
  }
}

}  // namespace

void Coordinator::cancel_call(Call call, std::string reason) {
  const CallNumber number = call.number;
  book_.add({.call = std::move(call), .reason = std::move(reason)});
  book_.send({number, Op::Cancel});
}

void Coordinator::learn(CallNumber call, Terms terms) {
  book_.change(call, true, [&](Pledge& pledge) { pledge.terms = std::move(terms); });
  const Terms& learnt = book_.at(call).terms;
  if (learnt.kind != PledgeKind::Instant || learnt.revocable) return book_.send_again({call, Op::Cancel});
  book_.change(call, true, [](Pledge& pledge) {
    pledge.unanswered.clear();
    pledge.refused.reset();
    pledge.phase = PledgeState::Stranded;
    pledge.reason += ", but it is not revocable";
  });
}

void Coordinator::release_unless(const std::function<bool(CallNumber)>& can_be_kept) {
  // A settlement that is waiting or under way may yet need any of them.
  if (state_.active) return;
  for (const CallNumber call : std::vector(book_.loose().begin(), book_.loose().end())) {
    if (!can_be_kept(call)) take_back(call, book_.at(call).passed_over("nothing could keep it any more"));
  }
}

void Coordinator::set_reason(CallNumber call, std::string reason, bool shown) {
  book_.change(call, shown, [&](Pledge& pledge) { pledge.reason = std::move(reason); });
}

void Coordinator::take_back(CallNumber call, const std::string& reason) {
  const Pledge& pledge = book_.at(call);
  set_reason(call, reason, true);
  if (pledge.phase == PledgeState::Held) return book_.send({call, Op::Cancel});
  if (pledge.terms.revocable) return book_.send({call, Op::RevokeInit, ++state_.settlements});
  book_.change(call, true, [](Pledge& irrevocable) {
    irrevocable.phase = PledgeState::Stranded;
    irrevocable.reason += ", but it is not revocable";
  });
}

void Coordinator::take_back_if_dropped(CallNumber call) {
  const Pledge* pledge = book_.find(call);
  if (is_final(state_.status) && pledge != nullptr && pledge->is_at_rest() && !pledge->stays) {
    take_back(call, reason_to_drop(state_.status, state_.error));
  }
}

void Coordinator::end(Status status) {
  state_.status = status;
  state_.kept.reset();
  for (auto entry = book_.all().begin(); entry != book_.all().end();) take_back_if_dropped((entry++)->first);
}

// For every answer but a vote in the active settlement. A vote here is a clean-up revocation's,
// which has only this one voter.
void Coordinator::record_answer(const Message& message, const Answer& answer) {
  const std::optional<PledgeState> phase = phase_after(message.op);
  const Pledge& before = book_.at(message.call);
  const bool unsticks = answer.ack && (phase || before.refused == message);
  const bool sticks = !answer.ack && (message.op != Op::AbortFinal || !before.is_stuck_for_good());
  book_.change(message.call, unsticks || sticks, [&](Pledge& pledge) {
    std::erase(pledge.unanswered, message);
    if (unsticks) {
      pledge.phase = phase.value_or(pledge.phase);
      pledge.refused.reset();
      pledge.refusal.clear();
    } else if (sticks) {
      pledge.refused = message;
      pledge.refusal = answer.reason;
    }
  });
  if (is_vote(message.op)) {
    book_.send({message.call, answer.ack ? Op::RevokeFinal : Op::AbortFinal, message.settlement});
  }
  take_back_if_dropped(message.call);
}

void Coordinator::retry(CallNumber call) {
  const Message refused = *book_.at(call).refused;
  book_.send(is_vote(refused.op) ? Message{call, refused.op, ++state_.settlements} : refused);
}

void Coordinator::resolve(CallNumber call, PledgeState state, std::string reason) {
  if (!is_final(state_.status) && state != PledgeState::Committed && !book_.at(call).is_given_up())
    state_.lost.push_back(call);
  for (const Message& message : std::vector(book_.at(call).unanswered)) book_.withdraw(message);
  book_.change(call, true, [&](Pledge& pledge) {
    pledge.phase = state;
    pledge.reason = std::move(reason);
    pledge.refused.reset();
    pledge.refusal.clear();
    // Troth never read its terms, so no value keeps it and no settlement can name it.
    const bool is_unknown = pledge.terms.kind == PledgeKind::Unknown;
    pledge.terms.revocable = pledge.terms.revocable && !is_unknown;
    pledge.stays = is_final(state_.status) || is_unknown || pledge.stays;
  });
}

// The active settlement's own revocations are not clean-up.
uint32_t Coordinator::cleanup_pending() const {
  if (!state_.active || state_.active->plan.neg.empty()) return book_.undoing().size();
  return std::ranges::count_if(book_.undoing(), [&](CallNumber call) {
    return !std::ranges::binary_search(state_.active->plan.neg, call);
  });
}

}  // namespace troth::txn
