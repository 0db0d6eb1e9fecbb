#pragma once

// Random programs whose values name the calls that they rest on. A site answers with a list of its call's
// id and the ids in its pertinent arguments, and each form here passes on exactly the ids that the rules
// of the critical path say that it keeps. So a run's result says which pledges must stand, and the
// engine has no part in saying so.

#include <set>
#include <span>

#include "runtime/records.h"
#include "tests/simulation/world/chance.h"

namespace troth::simulation {

// `children` are the sites that are programs. With `greedy`, it may run until it hits a limit.
std::string random_program(Chance& chance, std::span<const std::string> children, bool greedy);
// Its result is every value of the signal "note", newest first, until one is "end".
std::string gathering_program();
// Throws std::runtime_error if the source does not compile.
runtime::ProgramRecord compile_program(const std::string& name, const std::string& source);

// The strings in a JSON text.
std::set<std::string> names_in(std::string_view json);

}  // namespace troth::simulation
