#pragma once

#include "base/bytes.h"
#include "engine/loaded_program.h"

namespace troth::engine {

// Writes what the roots show, then each object that they reach, numbered as it is first met. So equal
// heaps give equal bytes, sharing and cycles survive, and nothing recurses.
void write_heap(ByteWriter& out, const Heap::Roots& roots);
// Throws CorruptData.
void read_heap(ByteReader& in, const Executable& executable, Heap& heap, const Heap::Roots& roots);

}  // namespace troth::engine
