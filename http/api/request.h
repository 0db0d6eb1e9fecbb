#pragma once

#include <exception>

#include "base/json.h"
#include "http/api/access.h"
#include "http/api/query.h"
#include "http/server/exchange.h"
#include "http/server/log.h"
#include "runtime/runtime.h"

namespace troth::http {

// A request that has found its route and passed the gate. Its readers throw Problem, and are safe on
// any thread.
struct ApiRequest {
  Exchange exchange;
  const Caller& caller;
  std::vector<std::string> parameters;  // of the path, in order and decoded
  Query query;

  std::optional<std::string_view> header(std::string_view name) const {
    return exchange.request().header(name);
  }
  // Whatever the Content-Type says. A blank body stands for `if_blank`.
  Json json_body(const Limits& limits, std::string_view if_blank) const;
  // Empty if there is none.
  std::string idempotency_key() const;
  // The first parameter.
  const std::string& run_id() const;

  // Answers with a problem, and returns true, unless the outcome is Done or Repeated.
  bool refused(const runtime::Outcome& outcome);
};

using ApiRequestPtr = std::shared_ptr<ApiRequest>;

Response json_response(JsonWriter& body, int status = 200);
// What to tell the client of an exception. A fault of the server's own is also logged.
Response response_for(const std::exception_ptr& failure, Log& log);

Problem no_such_run(const std::string& id);
// A new program's or schedule's name must need no escaping in a URL. Throws Problem.
void check_name(std::string_view kind, const std::string& name);

}  // namespace troth::http
