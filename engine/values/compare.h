#pragma once

#include "engine/heap/heap.h"

namespace troth::engine {

// Data by content, so 1 = 1.0 and the order of a record's keys is nothing; the rest by identity.
bool equal(Heap& heap, Value a, Value b);
// Negative, zero or positive. Numbers, strings (by code point) and booleans have an order, as do lists
// and tuples of them; for anything else it throws SiteError.
int order(Heap& heap, Value a, Value b);

}  // namespace troth::engine
