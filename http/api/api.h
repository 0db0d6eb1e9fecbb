#pragma once

#include "http/api/route.h"
#include "http/api/services.h"

namespace troth::http {

// The REST API. It lives on the loop's thread; stop the loop for good before destroying it.
class Api final : public Handler {
 public:
  Api(const Wiring& wiring, Gate gate);

  // More routes, such as a console's. They pass the same gate.
  void add(Routes routes);
  // Must hear of each update to each run, wherever it is made, or what waits for the run will not.
  void stored(const runtime::RunUpdate& update);
  // The runs that something waits for.
  std::vector<std::string> watched() const { return services_.watchers.runs(); }
  // Answers what waits, ends the event streams, and is no longer ready.
  void wind_down();

  std::optional<Response> screen(const Request& head) override;
  void handle(Exchange exchange) override;

 private:
  struct Admitted {
    const Route& route;
    const Caller& caller;
    std::vector<std::string> parameters;
    Query query;
  };

  Admitted admit(const Request& request) const;
  std::string methods_at(std::string_view path) const;
  Response refusal(const Request& request);

  Gate gate_;
  Routes routes_;
  Services services_;
};

}  // namespace troth::http
