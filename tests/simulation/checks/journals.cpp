#include "tests/simulation/checks/journals.h"

#include <algorithm>

namespace troth::simulation {

Journal read_journal(runtime::StoreReader& store, const std::string& run) {
  Journal journal;
  for (const runtime::JournalPage& page : store.journal(run, 0, UINT32_MAX))
    std::ranges::move(runtime::decode_entries(page.bytes), std::back_inserter(journal));
  return journal;
}

std::shared_ptr<const engine::Executable> Executables::of(runtime::StoreReader& store,
                                                          const runtime::RunRecord& run) {
  auto& executable = loaded_[{run.program, run.version}];
  if (!executable) {
    executable = engine::load_executable(
        fsa::decode_program(store.program(run.program, run.version).value().automata));
  }
  return executable;
}

}  // namespace troth::simulation
