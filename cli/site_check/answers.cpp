#include "cli/site_check/answers.h"

#include <algorithm>

#include "base/json.h"
#include "base/text.h"
#include "kits/cpp/site.h"

namespace troth::cli::site_check {
namespace {

Json read_body(const Reply& reply) {
  if (reply.status != 200) throw Breach("the status is " + std::to_string(reply.status) + ", not 200");
  try {
    return parse_json(reply.body);
  } catch (const std::runtime_error& error) {
    throw Breach(std::string("the reply is ") + error.what());
  }
}

// Null if it is absent or null.
const Json* member(const Json& object, std::string_view name) {
  const Json* found = object.find(name);
  return found == nullptr || found->kind == Json::Kind::Null ? nullptr : found;
}

void require(bool truth, const std::string& field, const std::string& wanted) {
  if (!truth) throw Breach('"' + field + "\" must be " + wanted);
}

txn::Terms read_pledge(const Json& pledge, size_t arguments) {
  const Json* id = member(pledge, "id");
  require(id != nullptr && id->kind == Json::Kind::String && !id->text.empty(), "pledge.id", "a string");
  const Json* kind = member(pledge, "kind");
  require(kind != nullptr && (kind->text == "deferred" || kind->text == "instant"), "pledge.kind",
          R"("deferred" or "instant")");
  txn::Terms terms{.id = id->text, .kind = *txn::from_name<txn::PledgeKind>(kind->text)};
  if (const Json* ttl = member(pledge, "ttl_ms")) {
    require(ttl->integer().value_or(-1) >= 0, "pledge.ttl_ms", "a whole number, 0 or more");
    terms.deadline = kit::system_time() + std::min(*ttl->integer(), kEndOfTime);
  }
  if (const Json* deadline = member(pledge, "deadline")) {
    terms.deadline = parse_rfc3339(deadline->text);
    require(terms.deadline.has_value(), "pledge.deadline", "an RFC 3339 time");
  }
  if (const Json* revocable = member(pledge, "revocable")) {
    require(revocable->boolean().has_value(), "pledge.revocable", "true or false");
    terms.revocable = *revocable->boolean();
  }
  if (const Json* pertinent = member(pledge, "pertinent")) {
    const auto is_argument = [&](const Json& item) {
      return static_cast<uint64_t>(item.integer().value_or(-1)) < arguments;
    };
    require(pertinent->kind == Json::Kind::Array && std::ranges::all_of(pertinent->items, is_argument),
            "pledge.pertinent", "a list of the call's arguments' positions, from 0");
  }
  return terms;
}

}  // namespace

Answer read_answer(const Reply& reply, size_t arguments) {
  const Json body = read_body(reply);
  const Json* value = body.find("value");
  require(value != nullptr, "value", "in the reply");
  const Json* pledge = member(body, "pledge");
  return {value->dump(), pledge != nullptr ? read_pledge(*pledge, arguments) : txn::Terms{}};
}

Verdict read_verdict(const Reply& reply) {
  const Json body = read_body(reply);
  const Json* ack = body.find("ack");
  require(ack != nullptr && ack->boolean().has_value(), "ack", "true or false");
  const Json* reason = member(body, "reason");
  return {*ack->boolean(), reason != nullptr ? printable(reason->text) : "no reason given"};
}

std::string summarize(const Reply& reply) {
  constexpr size_t kShown = 160;
  std::string text = std::to_string(reply.status);
  if (!reply.body.empty()) text += ' ' + printable(reply.body.substr(0, kShown));
  return reply.body.size() > kShown ? text + "..." : text;
}

}  // namespace troth::cli::site_check
