#include <boost/algorithm/string/join.hpp>

#include "base/json.h"
#include "cli/explore/scenario_file.h"
#include "explore/same_json.h"

namespace troth::cli {

std::vector<std::string> Expectation::misses(const explore::Ending& ending) const {
  std::vector<std::string> lines;
  const auto miss = [&](const std::string& key, std::string_view wanted, std::string_view got) {
    lines.push_back(key + ": expected " + std::string(wanted) + ", got " + std::string(got));
  };
  if (status && status != ending.outcome.status) {
    const std::string why = ending.error ? " (" + *ending.error + ")" : "";
    miss("status", txn::name_of(*status), std::string(txn::name_of(ending.outcome.status)) + why);
  }
  if (result && !(ending.result && explore::same_json(*result, *ending.result)))
    miss("result", *result, ending.result.value_or("none"));
  if (error && !(ending.error && ending.error->find(*error) != std::string::npos))
    miss("error", "one with " + json_string(*error), ending.error.value_or("none"));
  for (const auto& [key, state] : kSiteLists) {
    const std::vector<std::string> got = ending.outcome.sites_that_are(state);
    if (sites.contains(state) && sites.at(state) != got)
      miss(key, "[" + boost::join(sites.at(state), ", ") + "]", "[" + boost::join(got, ", ") + "]");
  }
  return lines;
}

}  // namespace troth::cli
