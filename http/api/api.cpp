#include "http/api/api.h"

#include "http/api/routes/routes.h"

namespace troth::http {

Routes api_routes() {
  Routes all;
  // Paths are tried in order, so the busiest go first.
  for (const auto group : {run_routes, signal_routes, reply_routes, history_routes, pledge_routes,
                           program_routes, drawing_routes, schedule_routes, service_routes}) {
    for (Route& route : group()) all.push_back(std::move(route));
  }
  return all;
}

Api::Api(const Wiring& wiring, Gate gate)
    : gate_(std::move(gate)), routes_(api_routes()), services_{wiring} {}

void Api::add(Routes routes) {
  for (Route& route : routes) routes_.push_back(std::move(route));
}

void Api::stored(const runtime::RunUpdate& update) { services_.watchers.notify(update); }

void Api::wind_down() {
  services_.stopping = true;
  services_.watchers.wind_down();
}

Api::Admitted Api::admit(const Request& request) const {
  const std::string_view path = request.path();
  const std::string_view method = request.method == "HEAD" ? std::string_view("GET") : request.method;
  for (const Route& route : routes_) {
    auto parameters = route.method == method ? match_path(route.path, path) : std::nullopt;
    if (!parameters) continue;
    const Caller& caller = gate_.admit(request, route.role);
    if (lower_case(request.header("content-encoding").value_or("identity")) != "identity") {
      throw Problem(415, "a body cannot be compressed: leave out Content-Encoding");
    }
    return {route, caller, *std::move(parameters),
            route.query ? Query(request.query(), *route.query) : Query("", {})};
  }
  gate_.admit(request, Role::Anyone);
  if (const std::string methods = methods_at(path); !methods.empty()) {
    throw Problem(405, "this path takes " + methods + ", not " + request.method);
  }
  throw Problem(404, "there is no such path; /openapi.json lists them all");
}

std::string Api::methods_at(std::string_view path) const {
  std::string methods;
  for (const Route& route : routes_) {
    if (!match_path(route.path, path)) continue;
    methods.append(methods.empty() ? "" : ", ").append(route.method == "GET" ? "GET, HEAD" : route.method);
  }
  return methods;
}

// Of the exception that is being handled.
Response Api::refusal(const Request& request) {
  Response response = response_for(std::current_exception(), services_.log);
  if (response.status == 405) response.headers.emplace_back("Allow", methods_at(request.path()));
  return response;
}

std::optional<Response> Api::screen(const Request& head) {
  try {
    admit(head);
    return std::nullopt;
  } catch (const Problem&) {
    return refusal(head);
  }
}

void Api::handle(Exchange exchange) {
  ApiRequestPtr request;
  Exchange* answerer = &exchange;
  try {
    auto [route, caller, parameters, query] = admit(exchange.request());
    // The pattern stands for the path, which for a reply is a secret.
    if (services_.log.wants(Log::Level::Debug)) {
      services_.log.write(Log::Level::Debug, "", route.method + " " + route.path + " from " + caller.name);
    }
    request = std::make_shared<ApiRequest>(
        ApiRequest{std::move(exchange), caller, std::move(parameters), std::move(query)});
    answerer = &request->exchange;
    route.handle(services_, request);
  } catch (const std::exception&) {
    answerer->respond(refusal(answerer->request()));
  }
}

}  // namespace troth::http
