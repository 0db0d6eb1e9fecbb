#include "http/sites/adapters/dtm.h"

#include "http/sites/adapters/stand_in.h"
#include "http/sites/protocols/request_text.h"

namespace troth::http::dtm {
namespace {

using Kind = SiteOutcome::Kind;
using txn::Op;

// The one argument; an empty object for none, and a list for several.
std::string usual_body(const std::string& args_text) {
  const Json args = stand_in::parse_stored(args_text);
  return args.items.empty() ? "{}" : args.items.size() == 1 ? args.items[0].dump() : args_text;
}

// Throws TemplateError.
stand_in::Filled fill(const RequestTemplate& from, const std::string& op, const Endpoint& endpoint,
                      const SiteRequest& request, const Surroundings& around) {
  const std::string branch = (request.call.number < 10 ? "0" : "") + std::to_string(request.call.number);
  const std::string query = "gid=" + request.run + "&trans_type=tcc&branch_id=" + branch + "&op=" + op;
  stand_in::Filled filled = stand_in::fill(from, stand_in::filler_for(request, {}, around), endpoint, query);
  if (!from.json) {
    filled.content_type = kJsonType;
    filled.body = usual_body(request.call.args);
  }
  return filled;
}

Step prepare_step(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around) {
  const Adapter& adapter = *endpoint.settings.adapter;
  const auto send = [&](const RequestTemplate& from, const std::string& op) {
    return stand_in::send(from, fill(from, op, endpoint, request, around), op == "try" ? "" : op, endpoint,
                          request, around);
  };
  if (!request.message) {
    // No try goes out that could not be followed up.
    fill(*adapter.confirm, "confirm", endpoint, request, around);
    fill(*adapter.cancel, "cancel", endpoint, request, around);
    return send(adapter.call, "try");
  }
  switch (request.message->op) {
    case Op::CommitInit: return stand_in::vote(adapter, request.terms, around);
    case Op::CommitFinal: return send(*adapter.confirm, "confirm");
    case Op::Cancel: return send(*adapter.cancel, "cancel");
    case Op::AbortFinal: return outcome_of(Kind::Ack);
    case Op::RevokeInit:
    case Op::RevokeFinal: break;
  }
  return outcome_of(Kind::Refusal, "a TCC participant cannot undo what it has confirmed");
}

SiteOutcome read_value(const HttpReply& reply, const Adapter& adapter, const SiteRequest& request,
                       const Surroundings& around) {
  try {
    return stand_in::publish(stand_in::value_of(reply, around.limits), adapter, request, around);
  } catch (const JsonError&) {
    // DTM asks nothing of a body, so neither may Troth.
    return stand_in::publish({Json::Kind::String, reply.body}, adapter, request, around);
  } catch (const LimitExceeded& error) {
    return outcome_of(Kind::Unreadable, error.what());
  }
}

}  // namespace

Step prepare(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around) {
  try {
    return prepare_step(endpoint, request, around);
  } catch (const TemplateError& error) {
    return outcome_of(request.message ? Kind::Refusal : Kind::Rejected,
                      std::string("not sent: ") + error.what());
  }
}

SiteOutcome read(const HttpReply& reply, const Endpoint& endpoint, const SiteRequest& request,
                 const Surroundings& around) {
  const auto says = [&](std::string_view word) { return reply.body.find(word) != std::string::npos; };
  if (reply.status == 425 || says("ONGOING")) return retry_after(reply, around);
  const bool whole = reply.kind == HttpReply::Kind::Whole;
  // Unreadable rather than Rejected, because a participant expects a cancel after a refused try.
  if (reply.status == 409 || says("FAILURE") || (reply.status == 200 && !whole && !request.message)) {
    return outcome_of(request.message ? Kind::Refusal : Kind::Unreadable, describe(reply, around.secrets));
  }
  if (reply.status != 200 || !whole) return retry_after(reply, around);
  return request.message ? outcome_of(Kind::Ack)
                         : read_value(reply, *endpoint.settings.adapter, request, around);
}

}  // namespace troth::http::dtm
