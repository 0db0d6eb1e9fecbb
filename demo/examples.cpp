#include "demo/examples.h"

#include <algorithm>

#include "base/check.h"
#include "base/embedded.h"
#include "demo/businesses.h"

namespace troth {

std::span<const EmbeddedFile> example_files();

namespace demo {
namespace {

Example example(const std::string& name, std::vector<Scenario> scenarios) {
  const auto files = example_files();
  const auto file = std::ranges::find(files, "../examples/" + name + ".orc", &EmbeddedFile::name);
  TROTH_CHECK(file != files.end());
  Example made{.name = name, .source = file->content, .scenarios = std::move(scenarios)};
  for (const Business& business : businesses()) {
    if (made.source.find("\nsite " + business.name + " ") != std::string_view::npos) {
      made.sites.push_back(business.name);
    }
  }
  return made;
}

}  // namespace

std::vector<Example> examples() {
  constexpr const char* kOslo = R"({"city": "Oslo"})";
  constexpr const char* kTokyo = R"({"city": "Tokyo"})";
  return {
      example("trip", {{"{}", "the cheapest flight and hotel, a car and the payment"},
                       {kTripAborted, "a refused vote: nothing is bought"},
                       {kTripStuckPayment, "a refused final: the payment is stuck"},
                       {kTripStuckRoom, "a refused revocation: a room is stuck"}}),
      example("airline", {{"{}", "the first fare of at most 300"},
                          {kOslo, "both are dear: the cheaper"},
                          {kTokyo, "one airline is late: the other"}}),
      example("vacation", {{"{}", "a room and a flight, committed together"},
                           {kTokyo, "a late airline: the room is committed early"},
                           {R"({"city": "Sydney"})", "late and too dear: the room is revoked"}}),
      example("visit", {{"{}", "a speaker's visit, from invitation to announcement"}}),
  };
}

}  // namespace demo
}  // namespace troth
