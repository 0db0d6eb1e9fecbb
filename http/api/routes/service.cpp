// Routes about the server itself.

#include "http/api/routes/routes.h"
#include "http/api/services.h"

namespace troth {
std::span<const EmbeddedFile> api_files();
}

namespace troth::http {
namespace {

void health(Services&, const ApiRequestPtr& request) {
  request->exchange.respond({.body = "{\"status\":\"ok\"}\n"});
}

void readiness(Services& services, const ApiRequestPtr& request) {
  if (services.stopping) throw Problem(503, "the server is stopping");
  if (!services.backend.available()) throw Problem(503, "the database cannot be written");
  health(services, request);
}

void who_am_i(Services&, const ApiRequestPtr& request) {
  const Caller& caller = request->caller;
  JsonWriter out;
  out.begin_object().key("name").string(caller.name).key("role").string(name_of(caller.role));
  request->exchange.respond(json_response(out.key("authenticated").boolean(caller.has_token).end_object()));
}

// Prometheus's text format.
class Exposition {
 public:
  Exposition& metric(std::string_view name, std::string_view help) {
    name_ = "troth_" + std::string(name);
    text_.append("# HELP " + name_ + " ").append(help);
    text_.append("\n# TYPE " + name_).append(name.ends_with("_total") ? " counter\n" : " gauge\n");
    return *this;
  }
  void sample(uint64_t value, const std::string& labels = "") {
    text_ += name_ + labels + " " + std::to_string(value) + "\n";
  }
  std::string take() { return std::move(text_); }

 private:
  std::string name_;
  std::string text_;
};

void metrics(Services& services, const ApiRequestPtr& request) {
  const runtime::Counters counters = services.backend.counters();
  const ServerCounters& server = services.server.counters();
  Exposition out;
  out.metric("runs_started_total", "Runs started.").sample(counters.runs_started);
  out.metric("runs_ended_total", "Runs that reached a final status.");
  for (size_t i = 0; i < counters.runs_ended.size(); ++i) {
    const auto status = static_cast<txn::Status>(i);
    if (is_final(status)) out.sample(counters.runs_ended[i], "{status=" + json_string(name_of(status)) + "}");
  }
  out.metric("runs_resident", "Runs in memory.").sample(counters.resident_runs);
  out.metric("pledges_stuck_total", "Times that a pledge became stuck.").sample(counters.pledges_stuck);
  out.metric("site_requests_total", "Requests sent to sites, retries included.")
      .sample(counters.site_requests);
  out.metric("site_retries_total", "Requests to sites that had to be tried again.")
      .sample(counters.site_retries);
  out.metric("site_requests_pending", "Requests to sites that have no answer yet.")
      .sample(counters.pending_requests);
  out.metric("store_commits_total", "Transactions synced to the database.").sample(counters.commits);
  out.metric("store_failures_total", "Transactions that failed.").sample(counters.store_failures);
  out.metric("store_available", "1 while the database can be written.")
      .sample(services.backend.available() ? 1 : 0);
  out.metric("partitions_held", "Partitions, of 64, whose runs this server drives.")
      .sample(counters.partitions);
  out.metric("http_responses_total", "Responses of the API.");
  for (size_t kind = 2; kind < server.responses.size(); ++kind) {
    out.sample(server.responses[kind], "{code=\"" + std::to_string(kind) + "xx\"}");
  }
  out.metric("http_connections", "Open connections to the API.").sample(server.connections);
  out.metric("http_watchers", "Requests that wait for a run or stream its events.")
      .sample(services.watchers.size());
  request->exchange.respond({.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = out.take()});
}

}  // namespace

Routes service_routes() {
  return {
      {"GET", "/healthz", Role::Anyone, std::nullopt, health},
      {"GET", "/readyz", Role::Anyone, std::nullopt, readiness},
      {"GET", "/metrics", Role::Read, std::nullopt, metrics},
      {"GET", "/v1/whoami", Role::Read, takes(), who_am_i},
      file_route("/openapi.json", api_files().front()),
  };
}

}  // namespace troth::http
