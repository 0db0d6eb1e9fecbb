#include <algorithm>

#include "base/text.h"
#include "fsa/compile.h"
#include "http/api/routes/routes.h"
#include "http/api/services.h"
#include "http/api/views/history.h"

namespace troth::http {
namespace {

using Severity = fsa::Diagnostic::Severity;

// `curl -d @file` drops a file's line breaks, so that its first comment would swallow the rest.
void warn_of_joined_lines(const Request& request, const std::string& file, fsa::Compilation& compiled) {
  if (request.header("content-type") != "application/x-www-form-urlencoded") return;
  if (request.body.find('\n') != std::string::npos) return;
  if (compiled.program && request.body.find("--") == std::string::npos) return;
  compiled.diagnostics.push_back(
      {.severity = Severity::Warning,
       .file = file,
       .message = "the source is one line; if it came from a file, send it with curl --data-binary, not -d"});
}

// Off the loop. With no reader for includes, an uploaded program reads no file.
fsa::Compilation check(const Wiring& wiring, const std::string& name, const Request& request) {
  fsa::Compilation compiled = fsa::compile(name + ".orc", request.body, {.limits = wiring.limits});
  warn_of_joined_lines(request, name + ".orc", compiled);
  if (!compiled.program) return compiled;
  bool callable = true;
  for (const fsa::SiteDeclaration& site : compiled.program->sites) {
    if (auto fault = site_problem(wiring.sites, site.name, site.url)) {
      compiled.diagnostics.push_back(
          fsa::diagnose(compiled.program->files, site.position, *std::move(fault)));
      callable = false;
    }
  }
  if (!callable) compiled.program.reset();
  return compiled;
}

std::string diagnostics_json(const std::vector<fsa::Diagnostic>& diagnostics) {
  JsonWriter out;
  out.begin_array();
  for (const fsa::Diagnostic& one : diagnostics) {
    out.begin_object().key("severity").string(one.severity == Severity::Error ? "error" : "warning");
    out.key("file").string(one.file).key("line").integer(one.line).key("column").integer(one.column);
    out.key("message").string(one.message).key("text").string(one.render()).end_object();
  }
  return out.end_array().take();
}

Response rejection(const std::vector<fsa::Diagnostic>& diagnostics) {
  const auto& first = *std::ranges::find(diagnostics, Severity::Error, &fsa::Diagnostic::severity);
  const std::string text = first.render();
  return problem(422, text.substr(0, text.find('\n')), "\"diagnostics\":" + diagnostics_json(diagnostics));
}

void check_program(Services& services, const ApiRequestPtr& request) {
  const std::string name = request->query.text("name").value_or("program");
  check_name("program", name);
  services.reports.unless_busy().answer(request, [&services, request, name](runtime::StoreReader&) {
    const fsa::Compilation compiled = check(services, name, request->exchange.request());
    JsonWriter out;
    out.begin_object().key("ok").boolean(compiled.program.has_value());
    return json_response(out.key("diagnostics").raw(diagnostics_json(compiled.diagnostics)).end_object());
  });
}

struct Upload {
  runtime::ProgramRecord program;
  std::string warnings;
  std::optional<Response> rejection;
};

void store_program(Services& services, const ApiRequestPtr& request, Upload& upload) {
  services.backend.deploy(std::move(upload.program), [&services, request, warnings = upload.warnings](
                                                         const runtime::Outcome& outcome) {
    if (request->refused(outcome)) return;
    const std::string& name = request->parameters[0];
    const std::string version = std::to_string(outcome.version);
    const bool is_new = outcome.code == runtime::Outcome::Code::Done;
    JsonWriter out;
    out.begin_object().key("name").string(name).key("version").raw(version);
    Response response = json_response(out.key("diagnostics").raw(warnings).end_object(), is_new ? 201 : 200);
    if (is_new) {
      response.headers.emplace_back("Location", "/v1/programs/" + name + "/versions/" + version);
      services.log.write(Log::Level::Info, "",
                         "program " + name + " version " + version + " deployed by " + request->caller.name);
    }
    request->exchange.respond(response);
  });
}

void deploy_program(Services& services, const ApiRequestPtr& request) {
  check_name("program", request->parameters[0]);
  const auto upload =
      std::make_shared<Upload>(Upload{{.name = request->parameters[0], .created = services.loop.now()}});
  services.reports.unless_busy().run(
      [&services, request, upload](runtime::StoreReader&) {
        const fsa::Compilation compiled = check(services, upload->program.name, request->exchange.request());
        if (!compiled.program) return void(upload->rejection = rejection(compiled.diagnostics));
        upload->program.source = compiled.program->files.front().text;
        upload->program.automata = fsa::encode_program(*compiled.program);
        upload->warnings = diagnostics_json(compiled.diagnostics);
      },
      [&services, request, upload](const std::optional<Response>& failure) {
        if (const auto& refusal = failure ? failure : upload->rejection)
          return request->exchange.respond(*refusal);
        store_program(services, request, *upload);
      });
}

void begin_program(JsonWriter& out, const runtime::ProgramRecord& program) {
  out.begin_object().key("name").string(program.name).key("version").integer(program.version);
  write_time(out, "created_at", program.created);
}

Response listing(std::string_view key, const std::vector<runtime::ProgramRecord>& programs) {
  JsonWriter out;
  out.begin_object().key(key).begin_array();
  for (const runtime::ProgramRecord& program : programs) {
    begin_program(out, program);
    out.end_object();
  }
  return json_response(out.end_array().end_object());
}

void list_programs(Services& services, const ApiRequestPtr& request) {
  services.lookups.unless_busy().answer(
      request, [](runtime::StoreReader& store) { return listing("programs", store.programs()); });
}

void list_versions(Services& services, const ApiRequestPtr& request) {
  services.lookups.unless_busy().answer(
      request, [name = request->parameters[0]](runtime::StoreReader& store) {
        const std::vector<runtime::ProgramRecord> versions = store.versions(name);
        if (versions.empty()) throw Problem(404, "there is no program '" + name + "'");
        return listing("versions", versions);
      });
}

void read_program(Services& services, const ApiRequestPtr& request) {
  const bool latest = request->parameters.size() == 1;
  const int64_t version = latest ? 0 : parse_integer(request->parameters[1]).value_or(0);
  const std::string missing = "there is no " + (latest ? "" : "version " + request->parameters[1] + " of ") +
                              "program '" + request->parameters[0] + "'";
  if (!latest && (version < 1 || version > INT32_MAX)) throw Problem(404, missing);
  services.lookups.unless_busy().answer(request, [request, version, missing](runtime::StoreReader& store) {
    const auto program = store.program(request->parameters[0], version);
    if (!program) throw Problem(404, missing);
    JsonWriter out;
    begin_program(out, *program);
    return json_response(out.key("source").string(program->source).end_object());
  });
}

}  // namespace

Routes program_routes() {
  return {
      {"GET", "/v1/programs", Role::Read, takes(), list_programs},
      {"GET", "/v1/programs/{name}", Role::Read, takes(), read_program},
      {"PUT", "/v1/programs/{name}", Role::Admin, takes(), deploy_program},
      {"GET", "/v1/programs/{name}/versions", Role::Read, takes(), list_versions},
      {"GET", "/v1/programs/{name}/versions/{version}", Role::Read, takes(), read_program},
      {"POST", "/v1/check", Role::Read, takes({"name"}), check_program},
  };
}

}  // namespace troth::http
