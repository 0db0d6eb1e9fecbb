#pragma once

#include "tests/simulation/checks/journals.h"
#include "tests/simulation/clients.h"
#include "tests/simulation/operator.h"

namespace troth::simulation {

// Once every run has finished: holds what the store says against what sites and clients have seen.
class Reckoning {
 public:
  Reckoning(World& world, runtime::StoreReader& store);

  void check_ledger(Executables& executables);
  void check_clients(const Clients& clients);
  void check_causes(const Network& network);
  void check_settlements(const Sites& sites);
  void check_kept(const Sites& sites, const Operator& staff);
  void check_audit(const Sites& sites);
  // rare_entries.cpp
  void count_rare_paths();

 private:
  struct Run : runtime::RunView {
    Journal journal;
  };

  const Journal& journal_of(const std::string& run) const;
  void check_journal(const Run& run);
  void check_gathered(const Run& run, const Clients& clients);
  void check_child(const std::string& call, const txn::Standing& pledge);
  bool descends_from(std::string run, const std::set<std::string>& ancestors) const;

  World& world_;
  runtime::StoreReader& store_;
  std::map<std::string, Run> runs_;
};

}  // namespace troth::simulation
