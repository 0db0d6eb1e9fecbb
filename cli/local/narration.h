#pragma once

#include <map>

#include "fsa/program.h"
#include "runtime/journal.h"
#include "runtime/store.h"

namespace troth::cli {

// Tells a person what one run does, as its journal grows. Errors always go to standard error.
class Narration {
 public:
  // If `quiet`, standard output is left for the JSON. `prefix` starts each line.
  Narration(fsa::Program program, const runtime::RunRecord& run, bool quiet, std::string prefix)
      : program_(std::move(program)), start_(run.created), quiet_(quiet), prefix_(std::move(prefix)) {}

  void tell(const runtime::Entry& entry);
  // A line with no time, or nothing. Errors and the program's own output are printed instead.
  std::string describe(const engine::Event& event);
  std::string describe(const engine::Action& action);
  // Names a call that was made before this began.
  void remember(txn::CallNumber call, const std::string& site) { sites_[call] = site; }

 private:
  std::string site_of(txn::CallNumber call) const;

  fsa::Program program_;
  Millis start_;
  bool quiet_;
  std::string prefix_;
  std::map<txn::CallNumber, std::string> sites_;
};

// The status, the result and a table of pledges.
std::string summarise(const runtime::RunView& view);

}  // namespace troth::cli
