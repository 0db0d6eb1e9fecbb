// What people tell a run: signals, cancel, pause and resume.

#include "http/api/routes/routes.h"
#include "http/api/routes/run_answer.h"

namespace troth::http {
namespace {

namespace event = engine::event;

struct Telling {
  engine::Event event;
  std::string key;
  int status_if_new = 200;
  std::string_view logged_as;  // empty for no line in the log
};

void tell(Services& services, const ApiRequestPtr& request, Telling telling) {
  const Millis wait = request->query.seconds("wait").value_or(0);
  services.backend.submit(request->run_id(), std::move(telling.event), std::move(telling.key),
                          [&services, request, wait, status = telling.status_if_new,
                           logged_as = telling.logged_as](const runtime::Outcome& outcome) {
                            if (request->refused(outcome)) return;
                            const bool is_new = outcome.code == runtime::Outcome::Code::Done;
                            if (is_new && !logged_as.empty()) {
                              services.log.write(Log::Level::Info, request->run_id(),
                                                 std::string(logged_as) + " by " + request->caller.name);
                            }
                            answer_with_run(services, request,
                                            {request->run_id(), is_new ? status : 200, wait});
                          });
}

void signal_run(Services& services, const ApiRequestPtr& request) {
  event::Signalled signal{request->parameters[1], request->json_body(services.limits, "null").dump(),
                          request->caller.name};
  tell(services, request, {std::move(signal), request->idempotency_key(), 202});
}

template <class Event>
Route command_route(const std::string& verb, std::string_view logged_as) {
  return {"POST", "/v1/runs/{id}/" + verb, Role::Run, takes({"wait"}),
          [logged_as](Services& services, const ApiRequestPtr& request) {
            tell(services, request, {.event = Event{request->caller.name}, .logged_as = logged_as});
          }};
}

}  // namespace

Routes signal_routes() {
  return {
      {"POST", "/v1/runs/{id}/signals/{name}", Role::Run, takes({"wait"}), signal_run},
      command_route<event::Cancelled>("cancel", "cancelled"),
      command_route<event::Paused>("pause", "paused"),
      command_route<event::Resumed>("resume", "resumed"),
  };
}

}  // namespace troth::http
