#pragma once

#include <memory>

#include "fsa/program.h"

namespace troth::engine {

// A program made ready to run. Immutable, and shared by all of its runs on any thread.
class Executable;

// Throws CorruptData if the program names a built-in site that this release lacks.
std::shared_ptr<const Executable> load_executable(fsa::Program program);
const fsa::Program& program_of(const Executable& executable);

}  // namespace troth::engine
