// Where a site that answered 202 posts its reply.

#include "base/digest.h"
#include "http/api/reply_address.h"
#include "http/api/routes/routes.h"
#include "http/api/services.h"
#include "http/sites/secrets.h"
#include "runtime/ids.h"

namespace troth::http {
namespace {

namespace event = engine::event;

// A late reply has no status code, so its body says what a 204 or a 4xx would have.
engine::Event read_reply(const Services& services, const ApiRequest& request, txn::CallNumber call) {
  runtime::SiteOutcome outcome = services.transport.read_late_reply(request.exchange.request().body);
  if (outcome.kind == runtime::SiteOutcome::Kind::Value) {
    return event::Replied{call, std::move(outcome.value), std::move(outcome.pledge)};
  }
  const Json body = request.json_body(services.limits, "{}");
  if (body.items.size() == 1) {
    const Json& only = body.items[0];
    if (only.key == "silent" && only.boolean() == true) return event::Silenced{call};
    if (only.key == "error" && only.kind == Json::Kind::String) {
      return event::CallFailed{call, Secrets(services.sites.secrets).quote(only.text), true};
    }
  }
  throw Problem(422, outcome.reason + "; the call still waits for its reply");
}

void take_reply(Services& services, const ApiRequestPtr& request) {
  const std::string& call = request->parameters[0];
  const auto address = runtime::parse_call_id(call);
  if (!address || !secrets_equal(request->parameters[1], reply_signature(services.store.reply_key(), call))) {
    throw Problem(404, "this server gave out no such reply_to address");
  }
  services.backend.submit(address->run, read_reply(services, *request, address->call), "",
                          [request](const runtime::Outcome& outcome) {
                            // The address is genuine, so a run that is not found is over and has been
                            // removed.
                            using Code = runtime::Outcome::Code;
                            if (outcome.code != Code::NotFound && request->refused(outcome)) return;
                            JsonWriter out;
                            out.begin_object().key("taken").boolean(outcome.code == Code::Done).end_object();
                            request->exchange.respond(json_response(out));
                          });
}

}  // namespace

Routes reply_routes() {
  return {{"POST", "/v1/replies/{call}/{signature}", Role::Anyone, takes(), take_reply}};
}

}  // namespace troth::http
