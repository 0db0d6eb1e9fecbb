#include "cli/site_check/probe.h"

#include <utility>

#include "base/json.h"
#include "runtime/ids.h"

namespace troth::cli::site_check {

using txn::Op;

Probe::Probe(const Subject& subject, std::string run)
    : subject_(subject), run_(std::move(run)), id_(runtime::call_id(run_, 1)) {}

Reply Probe::logged(const std::string& label, const std::function<Reply()>& exchange) {
  const auto note = [&](const std::string& answer) {
    const std::lock_guard lock(mutex_);
    transcript_.push_back(label + " -> " + answer);
  };
  try {
    Reply reply = exchange();
    note(summarize(reply));
    return reply;
  } catch (const NoAnswer& silence) {
    note(silence.what());
    throw;
  }
}

Reply Probe::send_call(Signing signing) {
  JsonWriter out;
  out.begin_object().key("call").string(id_).key("run").string(run_).key("site").string(subject_.site);
  const std::string body = out.key("args").raw(subject_.args).end_object().take();
  ++effective_calls_;
  Reply reply = logged("call", [&] { return subject_.client.call(id_, body, signing); });
  if (reply.status == 204 || reply.status >= 300) --effective_calls_;
  return reply;
}

Answer Probe::accept(const Reply& reply) {
  Answer answer = read_answer(reply);
  const std::lock_guard lock(mutex_);
  if (!answer.pledge.id.empty()) pledge_ = answer.pledge.id;
  return answer;
}

Reply Probe::send(Op op, int settlement, Signing signing) {
  std::string label(txn::name_of(op));
  std::string message_id = id_ + "-" + label;
  JsonWriter out;
  out.begin_object().key("op").string(label).key("call").string(id_).key("run").string(run_);
  {
    const std::lock_guard lock(mutex_);
    if (op != Op::Cancel || pledge_ != kNoPledge) out.key("pledge").string(pledge_);
    if (txn::is_vote(op)) open_.try_emplace(settlement, true);
  }
  if (op != Op::Cancel) {
    out.key("settlement").string(runtime::settlement_id(run_, settlement));
    label += " s" + std::to_string(settlement);
    message_id += "-s" + std::to_string(settlement);
  }
  const std::string body = out.end_object().take();
  return logged(label, [&] { return subject_.client.settle(message_id, body, signing); });
}

Verdict Probe::ask(Op op, int settlement) {
  Verdict verdict = read_verdict(send(op, settlement));
  const std::lock_guard lock(mutex_);
  if (txn::is_vote(op) || !verdict.ack) return verdict;
  const bool first = std::exchange(open_[settlement], false);
  if (op == Op::CommitFinal && first) committed_ = true;
  if (op == Op::RevokeFinal) revoked_ = true;
  return verdict;
}

void Probe::expect_ack(const std::string& what, Op op, int settlement) {
  if (const Verdict verdict = ask(op, settlement); !verdict.ack) {
    throw Breach("the site refused " + what + ": " + verdict.reason);
  }
}

void Probe::expect_refusal(const std::string& what, Op op, int settlement) {
  if (!ask(op, settlement).ack) return;
  {
    const std::lock_guard lock(mutex_);
    open_[settlement] = true;
  }
  throw Breach("the site acknowledged " + what);
}

void Probe::clean_up() {
  for (const auto& [settlement, open] : std::map(open_)) {
    // What matters is whether the pledge can be taken back afterwards.
    if (open) send(Op::AbortFinal, settlement);
  }
  if (effective_calls_ == 0 || revoked_) return;
  if (!committed_) return expect_ack("the cancel", Op::Cancel);
  const int settlement = open_.rbegin()->first + 1;
  expect_ack("to vote for revoking it", Op::RevokeInit, settlement);
  expect_ack("to revoke it", Op::RevokeFinal, settlement);
}

std::vector<std::string> Probe::transcript() const {
  const std::lock_guard lock(mutex_);
  return transcript_;
}

}  // namespace troth::cli::site_check
