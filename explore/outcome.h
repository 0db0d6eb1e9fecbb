#pragma once

#include <compare>

#include "engine/event.h"

namespace troth::explore {

// A pledge that the run has not taken back: committed, stranded or stuck.
struct StandingSite {
  std::string site;
  txn::PledgeState state = txn::PledgeState::Committed;

  auto operator<=>(const StandingSite&) const = default;
};

bool stands(txn::PledgeState state);

// How a run ends; its status is Running if it never does.
struct Outcome {
  txn::Status status = txn::Status::Running;
  std::vector<StandingSite> standing;  // sorted

  auto operator<=>(const Outcome&) const = default;
  std::vector<std::string> sites_that_are(txn::PledgeState state) const;
};

// "Flight, Hotel (stuck)", or "nothing".
std::string describe(const std::vector<StandingSite>& standing);

// What every outcome must satisfy.
struct Demand {
  enum class Kind : uint8_t { Together, AtMostOne };

  Kind kind = Kind::Together;
  std::vector<std::string> sites;

  bool is_met_by(const Outcome& outcome) const;
};

}  // namespace troth::explore
