#pragma once

#include "tests/simulation/network.h"

namespace troth::simulation {

// The person who looks after stuck pledges.
class Operator {
 public:
  Operator(World& world, Host& host, Sites& sites, const Network& network)
      : world_(world), host_(host), sites_(sites), network_(network), taste_(world.chance.next()) {}

  // Retries or resolves each stuck pledge that the audit shows.
  void do_rounds();
  // Child runs that could not be taken back, and were recorded as committed.
  const std::set<std::string>& children_left_standing() const { return children_left_standing_; }

 private:
  engine::Event remedy(const runtime::PledgeRecord& stuck);

  World& world_;
  Host& host_;
  Sites& sites_;
  const Network& network_;
  uint64_t taste_;
  std::map<std::string, int> retries_in_calm_;
  std::set<std::string> children_left_standing_;
};

}  // namespace troth::simulation
