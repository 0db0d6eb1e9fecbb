// A theatre with ten seats. It keeps them in memory, where a real site would use its database.
//
//   theatre PORT DATABASE

#include <iostream>
#include <map>
#include <mutex>

#include "kits/cpp/server.h"

using namespace troth::kit;

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: theatre PORT DATABASE");
  const StopSignal stop;
  std::mutex mutex;
  std::map<std::string, std::string> seats;  // "held" or "sold", by call

  const auto reserve = [&](const Call& call) {
    const std::string& guest = call.text(0);
    const std::lock_guard lock(mutex);
    if (seats.size() == 10) throw Refusal("sold out");
    seats[call.id] = "held";
    return Offer{.value = R"({"price": 49.90, "guest": )" + troth::json_string(guest) + "}", .ttl = 60'000};
  };
  const auto commit = [&](const Call& call) {
    const std::lock_guard lock(mutex);
    seats[call.id] = "sold";
  };
  const auto undo = [&](const Call& call) {
    const std::lock_guard lock(mutex);
    seats.erase(call.id);
  };

  SiteOptions options{.name = "Theatre", .store = open_sqlite_store(argv[2])};
  if (const char* secret = std::getenv("THEATRE_SECRET")) options.secret = secret;
  Site site(options, {.reserve = reserve, .commit = commit, .undo = undo});
  Server server;
  server.add(site);
  const uint16_t port = server.start("127.0.0.1", static_cast<uint16_t>(std::stoi(argv[1])));
  std::cout << "http://127.0.0.1:" << port << "/Theatre\n" << std::flush;
  stop.wait();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
