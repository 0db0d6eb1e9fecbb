#include "cli/demo/showroom.h"

#include <atomic>
#include <future>
#include <iostream>

#include "cli/client/client.h"
#include "cli/config/sections.h"
#include "cli/demo/stage.h"
#include "cli/serve/service.h"
#include "demo/examples.h"

namespace troth::cli {
namespace {

constexpr Millis kPatience = 30'000;

// Only an instant pledge outlasts the wait, so the flight is held afterwards.
constexpr const char* kApproval =
    R"(-- A trip that needs a manager's yes. Send the signal "approval" with true or false.

site Grand
site Aurora

val room = Grand(input.city, input.nights)
val approved = Receive("approval") | timer(days(3), false)

-- A refusal rests on no pledge, so the room is then revoked.
if approved = true
then {. hotel = room.hotel, flight = Aurora(input.city).airline .}
else "not approved"
)";

void furnish(const Client& client) {
  const Target programs("/v1/programs");
  for (const demo::Example& example : demo::examples()) {
    client.send({"PUT", programs / example.name, std::string(example.source)});
  }
  client.send({"PUT", programs / "approval", kApproval});

  const std::pair<const char*, const char*> runs[] = {
      {"visit", "{}"},
      {"vacation", "{}"},
      {"airline", "{}"},
      {"trip", demo::kTripStuckRoom},
      {"trip", demo::kTripStuckPayment},
      {"trip", demo::kTripAborted},
      {"trip", R"({"city": "Lisbon", "nights": 3})"},
  };
  for (const auto& [program, input] : runs) {
    client.send({.method = "POST", .target = programs / program / "runs", .body = input, .wait = kPatience});
  }
  client.send({"POST", programs / "approval" / "runs", R"({"city": "Tokyo", "nights": 4})"});
}

}  // namespace

int serve_showroom(const Arguments& arguments, uint16_t sites_port) {
  const Stage stage(sites_port);
  Config config = stage.config();
  read_server(Entry{}, arguments, true, config);
  config.server.log_level = "error";
  // As under `troth serve`, a deployed program reaches only the configured sites.
  config.transport.allow_urls.emplace();

  std::atomic<bool> stopped = false;
  std::future<void> furnishing;  // outlives the server, whose end cuts off its requests
  {
    Service service(std::move(config));
    furnishing = std::async(std::launch::async, [&stopped, url = service.url()] {
      try {
        furnish(Client(url, "", ""));
        std::cout << "The console is at " << url << "/\n"
                  << "It has runs that committed, aborted, wait for a signal and are stuck.\n"
                  << "Ctrl-C stops it, and nothing is kept.\n"
                  << std::flush;
      } catch (const std::runtime_error& error) {
        if (!stopped)
          std::cerr << "The demo's runs could not be started at " << url << ": " << error.what() << '\n';
      }
    });
    service.run();
    stopped = true;
  }
  return kExitOk;
}

}  // namespace troth::cli
