#pragma once

#include "base/json.h"
#include "fsa/program.h"

namespace troth::http {

inline bool in_prelude(const fsa::Position& position) { return position.file == fsa::kNone; }

// The members `files` and `automata`, which leave out the prelude.
void write_automata(JsonWriter& out, const fsa::Program& program);

}  // namespace troth::http
