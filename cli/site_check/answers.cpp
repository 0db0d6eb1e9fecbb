#include "cli/site_check/answers.h"

#include "base/text.h"
#include "http/sites/protocols/native.h"

namespace troth::cli::site_check {
namespace {

using Kind = runtime::SiteOutcome::Kind;

const http::Surroundings& surroundings() {
  static const http::EventLoop clock;
  static const http::Surroundings around{.clock = clock, .secrets = http::Secrets({})};
  return around;
}

void require_200(const Reply& reply) {
  if (reply.status != 200) throw Breach("the status is " + std::to_string(reply.status) + ", not 200");
}

}  // namespace

Answer read_answer(const Reply& reply) {
  require_200(reply);
  const runtime::SiteOutcome outcome = http::native::read_value(reply.body, surroundings());
  if (outcome.kind != Kind::Value) throw Breach("the site gave an " + printable(outcome.reason));
  return {outcome.value, outcome.pledge.value_or(txn::Terms{})};
}

Verdict read_verdict(const Reply& reply) {
  require_200(reply);
  const runtime::SiteOutcome outcome = http::native::read_message_reply(
      {.kind = http::HttpReply::Kind::Whole, .status = reply.status, .body = reply.body}, surroundings());
  if (outcome.kind == Kind::Retry) throw Breach("the site gave an " + printable(outcome.reason));
  return {outcome.kind == Kind::Ack, printable(outcome.reason)};
}

std::string summarize(const Reply& reply) {
  constexpr size_t kShown = 160;
  std::string text = std::to_string(reply.status);
  if (!reply.body.empty()) text += ' ' + printable(reply.body.substr(0, kShown));
  return reply.body.size() > kShown ? text + "..." : text;
}

}  // namespace troth::cli::site_check
