#pragma once

#include "tests/simulation/checks/journals.h"

namespace troth::simulation {

// Replays a run's journal, and holds the execution to the healthiness conditions in section 4 of Hoare,
// Menzel and Misra's "A Tree Semantics of an Orchestration Language". Returns the first that it breaks.
std::optional<std::string> check_healthiness(std::shared_ptr<const engine::Executable> executable,
                                             const runtime::RunRecord& run, const Journal& journal);

}  // namespace troth::simulation
