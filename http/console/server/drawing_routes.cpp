// The API's routes for drawing a program and a run.

#include "base/text.h"
#include "http/api/routes/routes.h"
#include "http/api/services.h"
#include "http/console/server/automata.h"
#include "http/console/server/trace.h"

namespace troth::http {
namespace {

void read_automata(Services& services, const ApiRequestPtr& request) {
  services.reports.unless_busy().answer(request, [request](runtime::StoreReader& store) {
    const std::string& name = request->parameters[0];
    const int64_t version = parse_integer(request->parameters[1]).value_or(0);
    const auto program = version >= 1 && version <= INT32_MAX ? store.program(name, version) : std::nullopt;
    if (!program) {
      throw Problem(404, "there is no version " + request->parameters[1] + " of program '" + name + "'");
    }
    JsonWriter out;
    write_automata(out.begin_object(), fsa::decode_program(program->automata));
    return json_response(out.end_object());
  });
}

void read_trace(Services& services, const ApiRequestPtr& request) {
  services.replays.unless_busy().answer(
      request, [id = request->run_id(), limits = services.limits](runtime::StoreReader& store) {
        const std::optional<runtime::RunView> view = store.run(id);
        if (!view) throw no_such_run(id);
        JsonWriter out;
        write_trace(out.begin_object(), store, view->run, limits);
        return json_response(out.end_object());
      });
}

}  // namespace

Routes drawing_routes() {
  return {
      {"GET", "/v1/programs/{name}/versions/{version}/automata", Role::Read, takes(), read_automata},
      {"GET", "/v1/runs/{id}/trace", Role::Read, takes(), read_trace},
  };
}

}  // namespace troth::http
