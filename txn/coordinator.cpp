#include "txn/coordinator.h"

#include <algorithm>

#include "base/check.h"

namespace troth::txn {
namespace {

constexpr const char* kNotKept = "not kept by the result";

std::string describe_refusal(const Pledge& pledge, Op op, const std::string& reason) {
  return pledge.call.site + " refused " + std::string(name_of(op)) + ": " + reason;
}

std::string reason_to_commit(const Coordinator::Request& request, const Pledge& pledge) {
  if (request.purpose == Coordinator::Purpose::Commit) return "committed by Commit at " + request.source;
  return pledge.via.empty() ? "kept by the result" : "kept by the result through " + pledge.via;
}

std::string reason_to_revoke(const Coordinator::Request& request, const Pledge& pledge) {
  if (request.purpose == Coordinator::Purpose::Revoke) return "taken back by Revoke at " + request.source;
  return request.purpose == Coordinator::Purpose::Result ? pledge.passed_over(kNotKept)
                                                         : "the parent run took this run back";
}

}  // namespace

void Coordinator::receive(Call call, Terms terms, std::string via) {
  const bool instant = terms.kind == PledgeKind::Instant;
  book_.add({.call = std::move(call),
             .terms = std::move(terms),
             .via = std::move(via),
             .phase = instant ? PledgeState::Committed : PledgeState::Held,
             .reason = "awaiting the result"});
}

void Coordinator::request(CallNumber request, Purpose purpose, std::vector<CallNumber> kept,
                          std::string source) {
  state_.queued.push_back({request, purpose, std::move(kept), std::move(source)});
  proceed();
}

void Coordinator::withdraw_request(CallNumber request) {
  std::erase_if(state_.queued, [&](const Request& queued) { return queued.id == request; });
}

void Coordinator::conclude(std::vector<CallNumber> kept, bool offered) {
  TROTH_CHECK(state_.status == Status::Running);
  state_.status = Status::Settling;
  state_.kept = std::move(kept);
  state_.offered = offered;
  state_.queued.clear();
  proceed();
}

bool Coordinator::can_abandon() const {
  const bool promised = state_.active && state_.active->request.purpose == Purpose::Result &&
                        state_.active->phase != Phase::Voting;
  return !is_final(state_.status) && !state_.ending && !promised;
}

void Coordinator::abandon(Status status, std::optional<std::string> error) {
  state_.status = Status::Settling;
  state_.ending = status;
  state_.error = std::move(error);
  state_.queued.clear();
  if (state_.active && state_.active->request.purpose == Purpose::Result) abort("the run was cancelled");
  proceed();
}

// Starts whatever is next, for as long as settlements end at once.
void Coordinator::proceed() {
  while (!state_.active && !is_final(state_.status)) {
    if (state_.ending) return end(*state_.ending);
    if (!state_.queued.empty()) {
      Request next = std::move(state_.queued.front());
      state_.queued.erase(state_.queued.begin());
      Plan plan =
          next.purpose == Purpose::Commit ? plan_commit(book_, next.kept) : plan_revoke(book_, next.kept);
      begin(std::move(next), std::move(plan));
    } else if (state_.kept && !std::exchange(state_.concluded, true)) {
      for (const CallNumber call : std::vector(book_.loose().begin(), book_.loose().end())) {
        if (!std::ranges::binary_search(*state_.kept, call))
          take_back(call, book_.at(call).passed_over(kNotKept));
      }
      if (!state_.offered) begin_result();
    } else {
      return;
    }
  }
}

void Coordinator::begin(Request request, Plan plan) {
  const std::string obstacle = plan.obstacle;
  Settlement& settlement = state_.active.emplace(
      Settlement{++state_.settlements, std::move(request), obstacle.empty() ? std::move(plan) : Plan{}});
  if (!obstacle.empty()) return abort(obstacle);
  for (const CallNumber call : settlement.plan.pos) book_.send({call, Op::CommitInit, settlement.number});
  for (const CallNumber call : settlement.plan.neg) book_.send({call, Op::RevokeInit, settlement.number});
  settlement.unanswered = settlement.plan.pos.size() + settlement.plan.neg.size();
  if (settlement.unanswered == 0) votes_are_in();
}

void Coordinator::begin_result() {
  Plan plan = plan_result(book_, *state_.kept);
  for (const CallNumber call : state_.lost) {
    if (std::ranges::binary_search(*state_.kept, call))
      plan.obstacle = "an operator has let go of the pledge of call " + std::to_string(call);
  }
  begin({.purpose = Purpose::Result}, std::move(plan));
}

void Coordinator::answer(const Message& message, const Answer& answer) {
  const bool is_active = state_.active && state_.active->number == message.settlement;
  if (is_active && is_vote(message.op)) {
    count_vote(message, answer);
  } else {
    if (is_active && !answer.ack && !state_.active->refusal) {
      state_.active->refusal = describe_refusal(book_.at(message.call), message.op, answer.reason);
    }
    // An operator's retry of a refused final was counted the first time.
    const bool counts = is_active && book_.at(message.call).refused != message;
    record_answer(message, answer);
    if (counts && --state_.active->unanswered == 0) finish_settlement();
  }
  proceed();
}

void Coordinator::count_vote(const Message& message, const Answer& answer) {
  book_.change(message.call, false, [&](Pledge& pledge) { std::erase(pledge.unanswered, message); });
  if (!answer.ack) return abort(describe_refusal(book_.at(message.call), message.op, answer.reason));
  if (--state_.active->unanswered == 0) votes_are_in();
}

bool Coordinator::is_parents_to_decide() const {
  const Purpose purpose = state_.active->request.purpose;
  return state_.offered && (purpose == Purpose::Result || purpose == Purpose::TakeBack);
}

void Coordinator::votes_are_in() {
  state_.active->phase = Phase::Prepared;
  if (!is_parents_to_decide()) decide();
}

void Coordinator::decide() {
  Settlement& settlement = *state_.active;
  const Request& request = settlement.request;
  settlement.phase = Phase::Finishing;
  settlement.unanswered = settlement.plan.pos.size() + settlement.plan.neg.size();
  if (request.purpose == Purpose::Result) {
    for (const CallNumber call : *state_.kept) {
      const Pledge* pledge = book_.find(call);
      if (pledge == nullptr || pledge->is_given_up()) continue;
      book_.change(call, pledge->phase == PledgeState::Committed, [&](Pledge& kept) {
        kept.stays = true;
        kept.reason = reason_to_commit(request, kept);
      });
    }
  }
  for (const CallNumber call : settlement.plan.pos) {
    set_reason(call, reason_to_commit(request, book_.at(call)), false);
    book_.send({call, Op::CommitFinal, settlement.number});
  }
  for (const CallNumber call : settlement.plan.neg) {
    set_reason(call, reason_to_revoke(request, book_.at(call)), false);
    book_.send({call, Op::RevokeFinal, settlement.number});
  }
  for (const CallNumber call : settlement.plan.released)
    take_back(call, reason_to_revoke(request, book_.at(call)));
  if (settlement.unanswered == 0) finish_settlement();
}

// Nothing waits for the abort_finals: the site that was silent may stay so.
void Coordinator::abort(const std::string& why) {
  const bool by_parent = is_parents_to_decide();
  const Settlement settlement = *std::exchange(state_.active, std::nullopt);
  TROTH_CHECK(settlement.phase != Phase::Finishing);
  for (const auto& [calls, vote] :
       {std::pair(&settlement.plan.pos, Op::CommitInit), std::pair(&settlement.plan.neg, Op::RevokeInit)}) {
    for (const CallNumber call : *calls) {
      book_.withdraw({call, vote, settlement.number});
      book_.send({call, Op::AbortFinal, settlement.number});
    }
  }
  if (by_parent) {
    state_.vote.refusal = why;
  } else if (settlement.request.purpose != Purpose::Result) {
    verdicts_.push_back({settlement.request.id, why});
  } else if (!state_.ending) {
    state_.ending = Status::Aborted;
    state_.error = why;
  }
}

void Coordinator::finish_settlement() {
  Settlement settlement = *std::exchange(state_.active, std::nullopt);
  if (settlement.request.purpose == Purpose::Result) {
    // An earlier Commit or Revoke that was left half done counts too.
    for (const CallNumber call : book_.stuck()) {
      const Pledge& pledge = book_.at(call);
      if (settlement.refusal || !pledge.has_refused_a_final()) continue;
      settlement.refusal = describe_refusal(pledge, pledge.refused->op, pledge.refusal);
    }
    state_.error = settlement.refusal;
    end(settlement.refusal ? Status::Mixed : Status::Committed);
  } else if (settlement.request.purpose != Purpose::TakeBack) {
    verdicts_.push_back({settlement.request.id, std::move(settlement.refusal)});
  }
}

}  // namespace troth::txn
