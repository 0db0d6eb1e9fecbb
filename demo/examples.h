#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace troth::demo {

struct Scenario {
  std::string input;  // JSON
  std::string shows;
};

// A file of examples/, as it was compiled into the binary.
struct Example {
  std::string name;  // "trip", for examples/trip.orc
  std::string_view source;
  std::vector<std::string> sites;   // those that it declares
  std::vector<Scenario> scenarios;  // the first has the input {}
};

// The trip is first.
std::vector<Example> examples();

// Inputs with which the trip goes wrong.
// A vote is refused: the run is aborted, and all is taken back.
inline constexpr const char* kTripAborted = R"({"card": "declined"})";
// A final is refused: the run is mixed, and the payment is stuck until a retry, which succeeds.
inline constexpr const char* kTripStuckPayment = R"({"card": "frozen"})";
// A revocation is always refused: the run is aborted, and a room is stuck until it is resolved.
inline constexpr const char* kTripStuckRoom = R"({"city": "Oslo"})";

}  // namespace troth::demo
