#include "http/sites/adapters/plain.h"

#include "http/sites/adapters/stand_in.h"
#include "runtime/ids.h"

namespace troth::http::plain {
namespace {

using Kind = SiteOutcome::Kind;
using txn::Op;

// One of the requests that follow a call.
struct Sequel {
  const std::optional<RequestTemplate>& request;
  std::string name;
};

// What a vote is about, or a final or a cancel does.
Sequel sequel_for(const SiteRequest& request, const Adapter& adapter) {
  const Op op = request.message->op;
  if (op == Op::CommitInit || op == Op::CommitFinal) return {adapter.confirm, "confirm"};
  if (op == Op::Cancel && request.terms.kind == txn::PledgeKind::Deferred) return {adapter.cancel, "cancel"};
  return {adapter.undo, "undo"};
}

// Better not to act at all than to find out afterwards that the arguments allow no way back.
void check_sequels(const Adapter& adapter, const Endpoint& endpoint, const SiteRequest& request,
                   const Surroundings& around) {
  for (const auto* later : {&adapter.undo, &adapter.confirm, &adapter.cancel}) {
    if (!*later) continue;
    JsonWriter some_reply;
    some_reply.begin_object();
    for (const std::string& hole : (*later)->reply_holes) some_reply.key(hole).string("x");
    const txn::Terms terms{.memo = some_reply.end_object().take()};
    stand_in::fill(**later, stand_in::filler_for(request, terms, around), endpoint);
  }
}

Step prepare_call(const Adapter& adapter, const Endpoint& endpoint, const SiteRequest& request,
                  const Surroundings& around) {
  try {
    const auto filled = stand_in::fill(adapter.call, stand_in::filler_for(request, {}, around), endpoint);
    check_sequels(adapter, endpoint, request, around);
    return stand_in::send(adapter.call, filled, "", endpoint, request, around);
  } catch (const TemplateError& error) {
    return outcome_of(Kind::Rejected, std::string("not sent: ") + error.what());
  }
}

SiteOutcome cancel_unknown(const Adapter& adapter, const Endpoint& endpoint, const SiteRequest& request) {
  if (!adapter.undo && !adapter.cancel && endpoint.settings.policy.idempotent) return outcome_of(Kind::Ack);
  return outcome_of(Kind::Refusal,
                    "no usable reply came, so the outcome is unknown: check whether " +
                        endpoint.origin.url.authority() + " acted on the " + adapter.call.method +
                        " for call " + runtime::call_id(request.run, request.call.number) + " (made at " +
                        format_rfc3339(request.call.time) + "), undo that by hand, and resolve this pledge");
}

Step prepare_message(const Adapter& adapter, const Endpoint& endpoint, const SiteRequest& request,
                     const Surroundings& around) {
  const Op op = request.message->op;
  if (op == Op::AbortFinal) return outcome_of(Kind::Ack);
  if (request.terms.kind == txn::PledgeKind::Unknown) return cancel_unknown(adapter, endpoint, request);
  const Sequel sequel = sequel_for(request, adapter);
  if (!sequel.request) {
    // A hold that the service has no way to cancel just lapses.
    if (sequel.name == "cancel" && adapter.confirm) return outcome_of(Kind::Ack);
    return outcome_of(Kind::Refusal, "troth.toml gives this site no " + sequel.name + " request");
  }
  try {
    const auto filled =
        stand_in::fill(*sequel.request, stand_in::filler_for(request, request.terms, around), endpoint);
    if (op == Op::CommitInit) return stand_in::vote(adapter, request.terms, around);
    if (op == Op::RevokeInit) return outcome_of(Kind::Ack);
    return stand_in::send(*sequel.request, filled, sequel.name, endpoint, request, around);
  } catch (const TemplateError& error) {
    return outcome_of(Kind::Refusal, "cannot make the " + sequel.name + " request: " + error.what());
  }
}

SiteOutcome read_value(const HttpReply& reply, const Endpoint& endpoint, const SiteRequest& request,
                       const Surroundings& around) {
  const Adapter& adapter = *endpoint.settings.adapter;
  try {
    SiteOutcome outcome =
        stand_in::publish(stand_in::value_of(reply, around.limits), adapter, request, around);
    // A run must not go on to rest on a pledge that could not be taken back.
    for (const auto* way_back : {&adapter.undo, &adapter.cancel}) {
      if (*way_back)
        stand_in::fill(**way_back, stand_in::filler_for(request, *outcome.pledge, around), endpoint);
    }
    return outcome;
  } catch (const std::runtime_error& error) {
    return outcome_of(Kind::Unreadable, std::string("unusable reply: ") + error.what() + ": " +
                                            describe(reply, around.secrets));
  }
}

}  // namespace

Step prepare(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around) {
  return (request.message ? prepare_message : prepare_call)(*endpoint.settings.adapter, endpoint, request,
                                                            around);
}

SiteOutcome read(const HttpReply& reply, const Endpoint& endpoint, const SiteRequest& request,
                 const Surroundings& around) {
  const Adapter& adapter = *endpoint.settings.adapter;
  const RequestTemplate& sent = request.message ? *sequel_for(request, adapter).request : adapter.call;
  const int status = reply.status;
  // That is how a service says that it is still at work on the first request with this key.
  const bool in_progress = request.is_repeat && status == 409;
  if (sent.silent.contains(status))
    return in_progress ? outcome_of(Kind::Unreadable, describe(reply, around.secrets))
                       : outcome_of(Kind::Silent);
  const bool done = sent.done.contains(status);
  if (!done && (sent.retry ? sent.retry->contains(status) : is_retry_status(status) || in_progress)) {
    SiteOutcome outcome = retry_after(reply, around);
    outcome.may_have_arrived = request.is_repeat || status != 429;
    return outcome;
  }
  const bool succeeded = done || is_success(status);
  if (request.message) {
    if (succeeded) return outcome_of(Kind::Ack);
    return outcome_of(status == 0 ? Kind::Retry : Kind::Refusal, describe(reply, around.secrets));
  }
  if (succeeded && reply.kind == HttpReply::Kind::Whole) return read_value(reply, endpoint, request, around);
  // A server's own failure says nothing of how far it got, and a 302 or 303 points at what it has made.
  const bool may_have_acted = succeeded || status == 0 || status == 302 || status == 303 || status >= 500;
  // Any refusal of a repeat but "payment required" may be a gateway's, or be because the first attempt
  // worked.
  const bool hides_first = request.is_repeat && status != 402;
  return outcome_of(may_have_acted || hides_first ? Kind::Unreadable : Kind::Rejected,
                    describe(reply, around.secrets));
}

}  // namespace troth::http::plain
