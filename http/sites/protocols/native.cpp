#include "http/sites/protocols/native.h"

#include <algorithm>
#include <charconv>

#include "http/sites/protocols/request_text.h"
#include "runtime/ids.h"

namespace troth::http::native {
namespace {

using Kind = SiteOutcome::Kind;

// A member that is there and not null, since many serialisers write null for an absent field.
const Json* given(const Json& object, std::string_view name) {
  const Json* member = object.find(name);
  return member != nullptr && member->kind != Json::Kind::Null ? member : nullptr;
}

void require(bool met, const char* requirement) {
  if (!met) throw JsonError(requirement);
}

std::optional<Millis> read_deadline(const Json& pledge, Millis now) {
  std::optional<Millis> deadline;
  if (const Json* text = given(pledge, "deadline")) {
    deadline = parse_rfc3339(text->text);
    require(deadline.has_value(), "the pledge's deadline must be an RFC 3339 time");
  }
  if (const Json* ttl = given(pledge, "ttl_ms")) {
    require(ttl->kind == Json::Kind::Number, "the pledge's ttl_ms must be a number");
    double length = kEndOfTime;
    std::from_chars(ttl->text.data(), ttl->text.data() + ttl->text.size(), length);
    const auto end = now + static_cast<Millis>(std::clamp<double>(length, 0, kEndOfTime));
    deadline = std::min(deadline.value_or(kEndOfTime), end);
  }
  return deadline;
}

std::vector<uint32_t> read_positions(const Json& list) {
  constexpr const char* kRequirement = "the pledge's pertinent must list argument positions, counted from 0";
  require(list.kind == Json::Kind::Array, kRequirement);
  std::vector<uint32_t> positions;
  for (const Json& item : list.items) {
    const int64_t position = item.integer().value_or(-1);
    require(position >= 0 && position <= UINT32_MAX, kRequirement);
    positions.push_back(static_cast<uint32_t>(position));
  }
  return positions;
}

txn::Terms read_terms(const Json& pledge, const Surroundings& around) {
  txn::Terms terms;
  const Json* id = pledge.find("id");
  require(id != nullptr && id->kind == Json::Kind::String, "the pledge needs an id that is a string");
  terms.id = around.secrets.blank(id->text);
  if (terms.id != id->text) terms.memo = around.secrets.conceal(json_string(id->text));
  const Json* kind = pledge.find("kind");
  if (kind != nullptr) terms.kind = txn::from_name<txn::PledgeKind>(kind->text).value_or(terms.kind);
  require(terms.kind != txn::PledgeKind::Unknown, R"(the pledge's kind must be "deferred" or "instant")");
  terms.deadline = read_deadline(pledge, around.clock.now());
  if (const Json* revocable = given(pledge, "revocable")) {
    require(revocable->boolean().has_value(), "the pledge's revocable must be true or false");
    terms.revocable = *revocable->boolean();
  }
  if (const Json* pertinent = given(pledge, "pertinent")) terms.pertinent = read_positions(*pertinent);
  return terms;
}

std::string unreadable(const std::exception& error, std::string_view body, const Secrets& secrets) {
  return std::string("unreadable reply: ") + error.what() + (body.empty() ? "" : ": " + secrets.quote(body));
}

// Ids and the names of ops need no escaping.
std::string begin_body(const std::string& call, const SiteRequest& request, size_t more) {
  constexpr size_t kUsualBytes = 256;
  std::string body;
  body.reserve(kUsualBytes + more);
  body.append(R"({"call":")").append(call).append(R"(","run":")").append(request.run).append("\"");
  return body;
}

Step prepare_call(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around) {
  const std::string call = runtime::call_id(request.run, request.call.number);
  std::string body = begin_body(call, request, request.call.args.size());
  append_json_string(body.append(R"(,"site":)"), request.call.site);
  body.append(R"(,"args":)").append(request.call.args);
  if (around.reply_to) append_json_string(body.append(R"(,"reply_to":)"), around.reply_to(call));
  body += '}';
  if (auto refusal = refuse_if_too_large(body, around.limits)) return std::move(*refusal);
  return request_text({.target = endpoint.call_target, .id = call, .content_type = kJsonType, .body = body},
                      endpoint, request, around.clock);
}

Step prepare_message(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around) {
  const txn::Message& message = *request.message;
  std::string id = runtime::call_id(request.run, request.call.number);
  std::string body = begin_body(id, request, request.terms.id.size());
  body.append(R"(,"op":")").append(name_of(message.op)).append("\"");
  if (!request.terms.memo.empty() && request.terms.memo.front() == '"') {
    const auto pledge = around.secrets.reveal(request.terms.memo);
    if (!pledge) return outcome_of(Kind::Refusal, kSecretChanged);
    body.append(R"(,"pledge":)").append(*pledge);
  } else if (request.terms.kind != txn::PledgeKind::Unknown) {
    append_json_string(body.append(R"(,"pledge":)"), request.terms.id);
  }
  if (message.op != txn::Op::Cancel) {
    body.append(R"(,"settlement":")").append(runtime::settlement_id(request.run, message.settlement)) += '"';
  }
  body += '}';
  if (!endpoint.settings.signing_key.empty()) {
    id.append("-").append(name_of(message.op)).append("-").append(std::to_string(message.settlement));
  }
  const Draft draft{.target = endpoint.settle_target,
                    .id = id,
                    .has_idempotency_key = false,
                    .content_type = kJsonType,
                    .body = body};
  return request_text(draft, endpoint, request, around.clock);
}

}  // namespace

Step prepare(const Endpoint& endpoint, const SiteRequest& request, const Surroundings& around) {
  return request.message ? prepare_message(endpoint, request, around)
                         : prepare_call(endpoint, request, around);
}

SiteOutcome read_value(std::string_view body, const Surroundings& around) {
  try {
    if (body.size() > around.limits.message_bytes) throw LimitExceeded(around.limits, &Limits::message_bytes);
    Json reply = parse_json(body, around.limits);
    require(reply.find("value") != nullptr, R"(it must be an object with a "value")");
    SiteOutcome outcome{.kind = Kind::Value};
    if (const Json* pledge = given(reply, "pledge")) outcome.pledge = read_terms(*pledge, around);
    Json& value = reply.items[reply.find("value") - reply.items.data()];
    around.secrets.blank(value);
    outcome.value = value.dump();
    return outcome;
  } catch (const std::runtime_error& error) {
    return outcome_of(Kind::Unreadable, unreadable(error, body, around.secrets));
  }
}

SiteOutcome read_call_reply(const HttpReply& reply, const Surroundings& around) {
  if (is_retry_status(reply.status)) return retry_after(reply, around);
  if (reply.status == 200 && reply.kind == HttpReply::Kind::Whole) return read_value(reply.body, around);
  if (reply.status == 204) return outcome_of(Kind::Silent);
  if (reply.status == 202) {
    if (around.reply_to) return outcome_of(Kind::Accepted);
    return outcome_of(Kind::Unreadable, "HTTP 202: the site will reply later, which needs `troth serve`");
  }
  // After any other success, or bytes that are not HTTP, the site may well have acted.
  return outcome_of(reply.status < 300 ? Kind::Unreadable : Kind::Rejected, describe(reply, around.secrets));
}

SiteOutcome read_message_reply(const HttpReply& reply, const Surroundings& around) {
  if (reply.status != 0 && reply.status != 200 && !is_retry_status(reply.status)) {
    return outcome_of(Kind::Refusal, describe(reply, around.secrets));
  }
  if (reply.status != 200 || reply.kind != HttpReply::Kind::Whole) return retry_after(reply, around);
  if (reply.body == R"({"ack":true})") return outcome_of(Kind::Ack);
  try {
    const Json answer = parse_json(reply.body, around.limits);
    const Json* ack = answer.find("ack");
    require(ack != nullptr && ack->boolean(), R"(it must be an object with an "ack" of true or false)");
    if (*ack->boolean()) return outcome_of(Kind::Ack);
    const Json* reason = given(answer, "reason");
    if (reason == nullptr) return outcome_of(Kind::Refusal, "the site gave no reason");
    const bool is_text = reason->kind == Json::Kind::String;
    return outcome_of(Kind::Refusal, around.secrets.quote(is_text ? reason->text : reason->dump()));
  } catch (const std::runtime_error& error) {
    return outcome_of(Kind::Retry, unreadable(error, reply.body, around.secrets));
  }
}

}  // namespace troth::http::native
