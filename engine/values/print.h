#pragma once

#include "engine/heap/heap.h"

namespace troth::engine {

// In Orc syntax.
std::string to_orc(Heap& heap, Value value);
// As Println and `+` show it: a string is bare.
std::string to_plain_text(Heap& heap, Value value);
// For messages: "the string \"abc\"", cut short.
std::string describe_value(Heap& heap, Value value);

// What becomes of functions, sites, local objects and Infinity, which JSON lacks.
enum class Opaque : uint8_t { Refuse, AsText };
// Within the limits on a message's size and nesting. Throws SiteError if it refuses a value.
std::string to_json(Heap& heap, Value value, Opaque opaque);

}  // namespace troth::engine
