#include <algorithm>

#include "http/api/routes/routes.h"
#include "http/api/services.h"

namespace troth::http {
namespace {

Problem no_such_schedule(const std::string& name) { return {404, "there is no schedule '" + name + "'"}; }

void list_schedules(Services& services, const ApiRequestPtr& request) {
  services.lookups.unless_busy().answer(request, [](runtime::StoreReader& store) {
    JsonWriter out;
    out.begin_object().key("schedules").begin_array();
    for (const runtime::ScheduleRecord& record : store.schedules()) write_schedule(out, record);
    return json_response(out.end_array().end_object());
  });
}

void answer_with_schedule(Reads& lookups, const ApiRequestPtr& request, int status) {
  lookups.answer(request, [name = request->parameters[0], status](runtime::StoreReader& store) {
    const std::vector<runtime::ScheduleRecord> records = store.schedules();
    const auto found = std::ranges::find(records, name, &runtime::ScheduleRecord::name);
    if (found == records.end()) throw no_such_schedule(name);
    JsonWriter out;
    write_schedule(out, *found);
    return json_response(out, status);
  });
}

void read_schedule(Services& services, const ApiRequestPtr& request) {
  answer_with_schedule(services.lookups.unless_busy(), request, 200);
}

void put_schedule(Services& services, const ApiRequestPtr& request) {
  const std::string& name = request->parameters[0];
  check_name("schedule", name);
  try {
    const Schedule schedule = parse_schedule(request->json_body(services.limits, "{}"));
    services.scheduler.put(name, schedule, [&services, request, &name](const runtime::Outcome& outcome) {
      if (outcome.code == runtime::Outcome::Code::NotFound) {
        return request->exchange.respond(problem(422, outcome.message));
      }
      if (request->refused(outcome)) return;
      services.log.write(Log::Level::Info, "", "schedule " + name + " set by " + request->caller.name);
      answer_with_schedule(services.lookups, request,
                           outcome.code == runtime::Outcome::Code::Done ? 201 : 200);
    });
  } catch (const ScheduleError& error) {
    throw Problem(422, error.what());
  }
}

void delete_schedule(Services& services, const ApiRequestPtr& request) {
  const std::string& name = request->parameters[0];
  services.scheduler.remove(name, [&services, request, &name](const runtime::Outcome& outcome) {
    if (request->refused(outcome)) return;
    services.log.write(Log::Level::Info, "", "schedule " + name + " deleted by " + request->caller.name);
    request->exchange.respond({.status = 204});
  });
}

}  // namespace

Routes schedule_routes() {
  return {
      {"GET", "/v1/schedules", Role::Read, takes(), list_schedules},
      {"GET", "/v1/schedules/{name}", Role::Read, takes(), read_schedule},
      {"PUT", "/v1/schedules/{name}", Role::Admin, takes(), put_schedule},
      {"DELETE", "/v1/schedules/{name}", Role::Admin, takes(), delete_schedule},
  };
}

}  // namespace troth::http
