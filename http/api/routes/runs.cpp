#include <algorithm>

#include "http/api/routes/routes.h"
#include "http/api/routes/run_answer.h"
#include "runtime/ids.h"
#include "runtime/run_json.h"

namespace troth::http {
namespace {

// W3C Trace Context has a malformed header ignored.
std::string trace_context(const ApiRequest& request) {
  constexpr std::string_view kShape = "00-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx-xxxxxxxxxxxxxxxx-xx";
  const std::string_view given = request.header("traceparent").value_or("");
  const auto fits = [](char wanted, char letter) {
    return wanted == 'x' ? (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'f')
                         : letter == wanted;
  };
  if (!std::ranges::equal(kShape, given, fits)) return {};
  const auto is_zero = [](std::string_view id) {
    return id.find_first_not_of('0') == std::string_view::npos;
  };
  return is_zero(given.substr(3, 32)) || is_zero(given.substr(36, 16)) ? std::string() : std::string(given);
}

void start_run(Services& services, const ApiRequestPtr& request) {
  const Millis wait = request->query.seconds("wait").value_or(0);
  runtime::StartRequest start{
      .program = request->parameters[0],
      .version = static_cast<uint32_t>(request->query.integer("version", 1, INT32_MAX).value_or(0)),
      .input = request->json_body(services.limits, "{}").dump(),
      .key = request->idempotency_key(),
      .traceparent = trace_context(*request)};
  services.backend.start(std::move(start), [&services, request, wait](const runtime::Outcome& outcome) {
    if (request->refused(outcome)) return;
    const bool is_new = outcome.code == runtime::Outcome::Code::Done;
    answer_with_run(services, request,
                    {outcome.run, is_new ? 201 : 200, wait, is_new && !outcome.was_forwarded});
  });
}

void read_run(Services& services, const ApiRequestPtr& request) {
  services.lookups.unless_busy();
  answer_with_run(services, request, {request->run_id(), 200, request->query.seconds("wait").value_or(0)});
}

void list_runs(Services& services, const ApiRequestPtr& request) {
  const Query& query = request->query;
  const uint32_t limit = query.limit();
  runtime::RunFilter filter{.program = query.text("program"),
                            .status = query.named<txn::Status>("status"),
                            .needs_attention = query.boolean("needs_attention"),
                            .since = query.time("since"),
                            .until = query.time("until"),
                            .before = query.text("cursor").value_or(""),
                            .limit = limit + 1};  // one more tells whether there is a next page
  if (!filter.before.empty() && !runtime::is_run_id(filter.before)) query.refuse("cursor", "a page's `next`");
  services.lookups.unless_busy().answer(request, [filter, limit](runtime::StoreReader& store) {
    const std::vector<runtime::RunRecord> runs = store.runs(filter);
    JsonWriter out;
    out.begin_object().key("runs").begin_array();
    size_t shown = 0;
    while (shown < std::min<size_t>(limit, runs.size()) && out.size() < kPageBytes) {
      runtime::write_run_fields(out.begin_object(), runs[shown++]);
      out.end_object();
    }
    out.end_array().key("next");
    shown < runs.size() ? out.string(runs[shown - 1].id) : out.null();
    return json_response(out.end_object());
  });
}

}  // namespace

Routes run_routes() {
  return {
      {"POST", "/v1/programs/{name}/runs", Role::Run, takes({"wait", "version"}), start_run},
      {"GET", "/v1/runs/{id}", Role::Read, takes({"wait"}), read_run},
      {"GET", "/v1/runs", Role::Read,
       takes({"program", "status", "needs_attention", "since", "until", "cursor", "limit"}), list_runs},
  };
}

}  // namespace troth::http
