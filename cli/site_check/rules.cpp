#include "cli/site_check/rules.h"

#include <future>

#include "cli/command.h"

namespace troth::cli::site_check {
namespace {

using txn::Op;
using txn::PledgeKind;

bool deferred(const Trial& trial) { return trial.sample.kind == PledgeKind::Deferred; }
// The vote and the final that a fresh pledge is open to.
Op vote_for(const Trial& trial) { return deferred(trial) ? Op::CommitInit : Op::RevokeInit; }
Op final_for(const Trial& trial) { return deferred(trial) ? Op::CommitFinal : Op::RevokeFinal; }

void need_harmless_call(const Trial& trial) {
  if (trial.sample.kind == PledgeKind::Instant && !trial.sample.revocable) {
    throw Skip("another call could not be taken back");
  }
}

void need_pledge(const Trial& trial) {
  if (trial.sample.kind == PledgeKind::Unknown) throw Skip("the site gives no pledge");
  need_harmless_call(trial);
}

void need_revocable(const Trial& trial) {
  need_pledge(trial);
  if (!trial.sample.revocable) throw Skip("a commit could not be taken back");
}

// A site may vote no; then the rule has nothing to go on.
void obtain_vote(Trial& trial, Op op, int settlement) {
  const Verdict verdict = trial.probe.ask(op, settlement);
  if (!verdict.ack) throw Skip("the site voted no: " + verdict.reason);
}

void expect_same(const Answer& first, const Answer& again, const std::string& what) {
  // A call with no pledge changes nothing, and its value may well be fresh each time.
  if (first.pledge.id != again.pledge.id || first.pledge.kind != again.pledge.kind) {
    throw Breach(what + " got another pledge, so the site acted twice");
  }
  if (!first.pledge.id.empty() && first.value != again.value) throw Breach(what + " got another value");
}

void expect_conflict(Trial& trial) {
  const int status = trial.probe.send_call().status;
  if (status != 409) throw Breach("the call after its cancel got " + std::to_string(status) + ", not 409");
}

void call_reply(Trial& trial) {
  const Reply reply = trial.probe.send_call();
  if (reply.status == 202)
    throw UsageError("the site answered 202, and site-check cannot take a later reply");
  if (reply.status != 200) {
    throw UsageError("the site answered " + summarize(reply) +
                     "; the check needs a URL, --args and credentials that get a value");
  }
  trial.sample = trial.probe.accept(reply).pledge;
}

void repeated_call(Trial& trial) {
  need_harmless_call(trial);
  const Answer first = trial.probe.call();
  expect_same(first, trial.probe.call(), "the repeat");
}

void concurrent_calls(Trial& trial) {
  need_harmless_call(trial);
  std::vector<std::future<Answer>> copies(4);
  for (auto& copy : copies) copy = std::async(std::launch::async, [&] { return trial.probe.call(); });
  const Answer first = copies.front().get();
  for (auto& copy : std::span(copies).subspan(1)) expect_same(first, copy.get(), "a copy of the call");
}

void cancel_undoes(Trial& trial) {
  need_pledge(trial);
  trial.probe.call();
  trial.probe.expect_ack("the cancel", Op::Cancel);
  trial.probe.expect_ack("a repeated cancel", Op::Cancel);
  if (deferred(trial)) trial.probe.expect_refusal("a vote to commit a cancelled pledge", Op::CommitInit, 1);
}

void cancel_first(Trial& trial) {
  trial.probe.expect_ack("the cancel of a call that it has not seen", Op::Cancel);
  expect_conflict(trial);
}

void late_call(Trial& trial) {
  need_pledge(trial);
  trial.probe.call();
  trial.probe.expect_ack("the cancel", Op::Cancel);
  expect_conflict(trial);
}

void cancel_race(Trial& trial) {
  need_pledge(trial);
  auto call = std::async(std::launch::async, [&] { return trial.probe.send_call(); });
  trial.probe.expect_ack("the cancel", Op::Cancel);
  const Reply reply = call.get();
  if (reply.status == 409) return;
  trial.probe.accept(reply);
  if (deferred(trial)) trial.probe.expect_refusal("a vote to commit a cancelled pledge", Op::CommitInit, 1);
}

void unknown_pledge(Trial& trial) {
  trial.probe.expect_refusal("a vote to commit a pledge that it never gave", Op::CommitInit, 1);
}

void repeated_vote(Trial& trial) {
  need_pledge(trial);
  trial.probe.call();
  obtain_vote(trial, vote_for(trial), 1);
  trial.probe.expect_ack("a repeated vote", vote_for(trial), 1);
}

void abort_forgets(Trial& trial) {
  need_pledge(trial);
  trial.probe.call();
  obtain_vote(trial, vote_for(trial), 1);
  trial.probe.expect_ack("the abort", Op::AbortFinal, 1);
  trial.probe.expect_ack("a repeated abort", Op::AbortFinal, 1);
  trial.probe.expect_ack("the next settlement's vote", vote_for(trial), 2);
}

void late_vote(Trial& trial) {
  need_pledge(trial);
  trial.probe.call();
  trial.probe.expect_ack("an abort that overtook its vote", Op::AbortFinal, 1);
  trial.probe.expect_refusal("a vote that came after its abort", vote_for(trial), 1);
  obtain_vote(trial, vote_for(trial), 2);
  trial.probe.expect_ack("the abort", Op::AbortFinal, 2);
  trial.probe.expect_refusal("a vote that was repeated after its abort", vote_for(trial), 2);
}

void late_abort(Trial& trial) {
  need_revocable(trial);
  trial.probe.call();
  trial.probe.ask(Op::AbortFinal, 1);
  obtain_vote(trial, vote_for(trial), 2);
  trial.probe.ask(Op::AbortFinal, 1);
  trial.probe.expect_ack("the final that it had voted for", final_for(trial), 2);
}

void commit_final(Trial& trial) {
  need_revocable(trial);
  if (!deferred(trial)) throw Skip("an instant pledge is committed already");
  const Answer first = trial.probe.call();
  obtain_vote(trial, Op::CommitInit, 1);
  trial.probe.expect_ack("the final that it had voted for", Op::CommitFinal, 1);
  trial.probe.expect_ack("a repeated final", Op::CommitFinal, 1);
  trial.probe.ask(Op::CommitInit, 1);
  trial.probe.expect_ack("the final, repeated after a late copy of its vote", Op::CommitFinal, 1);
  // Troth has its reply by now, so the site may answer as it likes, so long as it does not act.
  if (const Reply late = trial.probe.send_call(); late.status == 200) {
    expect_same(first, trial.probe.accept(late), "a late copy of the call");
  }
}

void revoke_final(Trial& trial) {
  need_revocable(trial);
  trial.probe.call();
  if (deferred(trial)) {
    obtain_vote(trial, Op::CommitInit, 1);
    if (!trial.probe.ask(Op::CommitFinal, 1).ack) throw Skip("the site refused to commit");
  }
  obtain_vote(trial, Op::RevokeInit, 2);
  trial.probe.expect_ack("the final that it had voted for", Op::RevokeFinal, 2);
  trial.probe.expect_ack("a repeated final", Op::RevokeFinal, 2);
}

void vote_holds(Trial& trial) {
  need_revocable(trial);
  if (!trial.sample.deadline) throw Skip("the pledge has no deadline");
  const Answer answer = trial.probe.call();
  obtain_vote(trial, vote_for(trial), 1);
  trial.wait_until(answer.pledge.deadline.value_or(0));
  trial.probe.expect_ack("the final after the deadline, though it had voted in time", final_for(trial), 1);
}

void signature(Trial& trial) {
  if (!trial.signs) throw Skip("no --secret-env was given");
  for (const auto& [signing, what] : {std::pair{Signing::None, "no signature"},
                                      {Signing::OtherBody, "the signature of another body"},
                                      {Signing::Stale, "a signature that is a day old"}}) {
    if (trial.probe.send_call(signing).status < 400)
      throw Breach(std::string("the site took a call with ") + what);
    if (trial.probe.send(Op::AbortFinal, 1, signing).status < 400) {
      throw Breach(std::string("the site took a settlement message with ") + what);
    }
  }
}

constexpr Rule kRules[] = {
    {"call-reply", "a call gets a value, and any pledge is well formed", call_reply},
    {"repeated-call", "a repeated call gets the same value and pledge", repeated_call},
    {"concurrent-calls", "copies of a call that arrive together get one pledge", concurrent_calls},
    {"cancel-undoes", "cancel is acknowledged each time, and ends the pledge", cancel_undoes},
    {"cancel-first", "a call that its cancel has overtaken gets 409", cancel_first},
    {"late-call", "a call that is repeated after its cancel gets 409", late_call},
    {"cancel-race", "a call and its cancel that arrive together leave no pledge", cancel_race},
    {"unknown-pledge", "a vote on a pledge that was never given is refused", unknown_pledge},
    {"repeated-vote", "a vote that was acknowledged is acknowledged again", repeated_vote},
    {"abort-forgets", "abort_final ends the vote and leaves the pledge", abort_forgets},
    {"late-vote", "a vote that comes after its abort_final is refused", late_vote},
    {"late-abort", "a late abort_final leaves another settlement's vote alone", late_abort},
    {"commit-final", "commit_final follows its vote, and may be repeated", commit_final},
    {"revoke-final", "revoke_final follows its vote, and may be repeated", revoke_final},
    {"vote-holds", "a pledge does not expire between its vote and the final", vote_holds},
    {"signature", "a request with a missing, wrong or old signature is refused", signature},
};

}  // namespace

std::span<const Rule> rules() { return kRules; }

}  // namespace troth::cli::site_check
