#include "explore/outcome.h"

#include <algorithm>

namespace troth::explore {

using txn::PledgeState;

bool stands(PledgeState state) {
  return state == PledgeState::Committed || state == PledgeState::Stranded || state == PledgeState::Stuck;
}

std::vector<std::string> Outcome::sites_that_are(PledgeState state) const {
  std::vector<std::string> sites;
  for (const StandingSite& pledge : standing) {
    if (pledge.state == state) sites.push_back(pledge.site);
  }
  return sites;
}

std::string describe(const std::vector<StandingSite>& standing) {
  std::string text;
  for (const auto& [site, state] : standing) {
    text += (text.empty() ? "" : ", ") + site;
    if (state != PledgeState::Committed) text += " (" + std::string(txn::name_of(state)) + ")";
  }
  return text.empty() ? "nothing" : text;
}

// A stuck pledge may end either way, so it counts as whichever breaks the demand.
bool Demand::is_met_by(const Outcome& outcome) const {
  size_t pledges = 0;
  size_t sites_for_sure = 0;
  for (const std::string& site : sites) {
    pledges += std::ranges::count(outcome.standing, site, &StandingSite::site);
    sites_for_sure += std::ranges::any_of(outcome.standing, [&](const StandingSite& pledge) {
      return pledge.site == site && pledge.state != PledgeState::Stuck;
    });
  }
  return kind == Kind::AtMostOne ? pledges <= 1 : pledges == 0 || sites_for_sure == sites.size();
}

}  // namespace troth::explore
