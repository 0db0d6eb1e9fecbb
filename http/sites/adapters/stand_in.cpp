#include "http/sites/adapters/stand_in.h"

#include <algorithm>
#include <charconv>

#include "base/text.h"
#include "http/sites/protocols/request_text.h"
#include "runtime/ids.h"

namespace troth::http::stand_in {
namespace {

using Kind = SiteOutcome::Kind;

// The memo is a JSON object: the reply's holes by name, and this if the deadline could not be read.
constexpr const char* kDeadlineFault = "deadline_fault";

Json read_memo(const txn::Terms& terms, const Secrets& secrets) {
  if (terms.memo.empty()) return {};
  const auto memo = secrets.reveal(terms.memo);
  if (!memo) throw TemplateError(kSecretChanged);
  return parse_stored(*memo);
}

template <class Names>
void keep(const Names& holes, const Json& reply, Json& kept) {
  for (const std::string& hole : holes) {
    const Json* value = follow(reply, hole);
    if (value != nullptr && kept.find(hole) == nullptr) kept.items.emplace_back(*value).key = hole;
  }
}

Filler filler_with(const SiteRequest& request, Json reply_holes) {
  return {request.run, runtime::call_id(request.run, request.call.number), parse_stored(request.call.args),
          std::move(reply_holes)};
}

// Absent if it is a hole that the reply fills with null.
std::optional<std::string> text_of(const Template& from, const SiteRequest& request, const Json& reply) {
  Json holes{Json::Kind::Object};
  keep(from.reply_holes(), reply, holes);
  if (from.is_one_hole() && !holes.items.empty() && holes.items[0].kind == Json::Kind::Null)
    return std::nullopt;
  return filler_with(request, std::move(holes)).text(from);
}

std::optional<Millis> from_seconds(std::string_view text) {
  double seconds = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), seconds);
  if (error != std::errc() || end != text.end() || !(seconds >= 0 && seconds * 1000 <= kEndOfTime)) {
    return std::nullopt;
  }
  return static_cast<Millis>(seconds * 1000);
}

std::optional<Millis> deadline_of(const Adapter& adapter, const SiteRequest& request, const Json& reply) {
  if (!adapter.deadline && !adapter.ttl) return std::nullopt;
  const auto text = text_of(adapter.deadline ? *adapter.deadline : *adapter.ttl, request, reply);
  if (!text) return std::nullopt;
  auto time = from_seconds(*text);
  if (!time) time = adapter.deadline ? parse_rfc3339(*text) : parse_duration(*text);
  if (!time) {
    throw TemplateError(adapter.deadline ? "it is neither an RFC 3339 time nor seconds since 1970"
                                         : "the ttl is neither seconds nor a duration");
  }
  // From the call, since a repeated call may get a reply that the service stored long ago.
  return adapter.deadline ? *time : std::min(request.call.time + *time, kEndOfTime);
}

std::string id_of(const Adapter& adapter, const SiteRequest& request, const Json& reply) {
  std::optional<std::string> id;
  try {
    if (adapter.id) id = text_of(*adapter.id, request, reply);
  } catch (const TemplateError&) {
    id.reset();  // It is only a label, and no reason to lose a pledge.
  }
  return id.value_or(runtime::call_id(request.run, request.call.number));
}

txn::Terms terms_of(const Adapter& adapter, const SiteRequest& request, const Json& reply,
                    const Secrets& secrets) {
  txn::Terms terms{.id = secrets.blank(id_of(adapter, request, reply)),
                   .kind = adapter.confirm ? txn::PledgeKind::Deferred : txn::PledgeKind::Instant,
                   .revocable = adapter.undo.has_value()};
  Json memo{Json::Kind::Object};
  for (const auto* later : {&adapter.undo, &adapter.confirm, &adapter.cancel}) {
    if (*later) keep((*later)->reply_holes, reply, memo);
  }
  try {
    terms.deadline = deadline_of(adapter, request, reply);
  } catch (const TemplateError& error) {
    // The hold can still be cancelled, so this must not make the outcome unknown.
    memo.items.push_back({Json::Kind::String, error.what(), kDeadlineFault});
  }
  if (!memo.items.empty()) terms.memo = secrets.conceal(memo.dump());
  return terms;
}

}  // namespace

Json parse_stored(std::string_view text) {
  const auto nesting = std::ranges::find(named_limits(), &Limits::nesting, &NamedLimit::field);
  // The list of arguments, or the memo, is one level more.
  return parse_json(text, {.nesting = nesting->ceiling + 1});
}

Filler filler_for(const SiteRequest& request, const txn::Terms& terms, const Surroundings& around) {
  return filler_with(request, read_memo(terms, around.secrets));
}

Filled fill(const RequestTemplate& from, const Filler& filler, const Endpoint& endpoint,
            const std::string& more_query) {
  std::string query = filler.url_encoded(from.query);
  query.append(query.empty() || more_query.empty() ? "" : "&").append(more_query);
  Filled filled{endpoint.origin.url.target(filler.path(from.path), query)};
  for (const auto& [name, value] : from.headers) filled.headers.emplace_back(name, filler.header(value));
  if (from.json) {
    filled.content_type = kJsonType;
    filled.body = filler.json(*from.json);
  } else if (from.form) {
    filled.content_type = "application/x-www-form-urlencoded";
    filled.body = filler.url_encoded(*from.form);
  }
  return filled;
}

Step send(const RequestTemplate& from, const Filled& filled, std::string_view step, const Endpoint& endpoint,
          const SiteRequest& request, const Surroundings& around) {
  std::string id = runtime::call_id(request.run, request.call.number);
  if (!step.empty()) id.append("-").append(step);
  const Draft draft{from.method, filled.target, id, true, filled.headers, filled.content_type, filled.body};
  std::string text = request_text(draft, endpoint, request, around.clock);
  if (auto refusal = refuse_if_too_large(text, around.limits); refusal && step.empty()) return *refusal;
  return text;
}

Json value_of(const HttpReply& reply, const Limits& limits) {
  const size_t start = reply.body.find_first_not_of(" \t\r\n");
  if (start == std::string::npos) return {};
  // Plenty of services label their JSON as text.
  const bool has_brackets = reply.body[start] == '{' || reply.body[start] == '[';
  if (reply.is_text && !has_brackets && is_utf8(reply.body)) return {Json::Kind::String, reply.body};
  return parse_json(reply.body, limits);
}

SiteOutcome publish(Json value, const Adapter& adapter, const SiteRequest& request,
                    const Surroundings& around) {
  SiteOutcome outcome{.kind = Kind::Value};
  if (adapter.gives_pledges()) outcome.pledge = terms_of(adapter, request, value, around.secrets);
  around.secrets.blank(value);
  outcome.value = value.dump();
  return outcome;
}

SiteOutcome vote(const Adapter& adapter, const txn::Terms& terms, const Surroundings& around) {
  const Json memo = read_memo(terms, around.secrets);
  if (const Json* fault = memo.find(kDeadlineFault)) {
    return outcome_of(Kind::Refusal, "the hold's deadline could not be read: " + fault->text);
  }
  if (terms.deadline && around.clock.now() >= *terms.deadline - adapter.margin) {
    return outcome_of(Kind::Refusal, "too late for the hold's deadline of " +
                                         format_rfc3339(*terms.deadline) + ", less a margin of " +
                                         format_duration(adapter.margin));
  }
  return outcome_of(Kind::Ack);
}

}  // namespace troth::http::stand_in
