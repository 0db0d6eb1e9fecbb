#pragma once

#include "base/json.h"
#include "engine/heap/heap.h"
#include "fsa/program.h"

namespace troth::engine {

// A constant that names no site or function.
Value from_literal(Heap& heap, const fsa::Constant& literal);
Value from_json(Heap& heap, const Json& json);
// Literals, tuples, lists and records in Orc syntax. Throws SiteError.
Value from_orc(Heap& heap, const std::string& text);

}  // namespace troth::engine
