#pragma once

#include "engine/heap/heap.h"

namespace troth::engine {

// An immutable set of pledges, by call number; null is the empty set. It is a Patricia tree with 64
// members to a leaf, at most 27 levels deep. A union that adds nothing allocates nothing, so a loop
// that passes the same pledges again and again stays the same size.
struct alignas(16) Keep final : ObjectOf<Keep, Kind::Keep> {
  void visit(Visitor& visitor) override;

  uint32_t prefix = 0;  // the bits that all members share
  uint32_t branch = 0;  // the bit in which `low` and `high` differ; 0 in a leaf
  uint64_t members = 0;
  Keep* low = nullptr;
  Keep* high = nullptr;
};

Keep* keep_only(Heap& heap, uint32_t member);
Keep* unite_sets(Heap& heap, Keep* a, Keep* b);
inline Keep* unite(Heap& heap, Keep* a, Keep* b) {
  return b == nullptr || a == b ? a : a == nullptr ? b : unite_sets(heap, a, b);
}
// In order.
std::vector<uint32_t> members_of(const Keep* keep);

// The value, keeping `more` as well.
inline Value keeping(Heap& heap, Value value, Keep* more) {
  return more == nullptr ? value : value.with_keep(unite(heap, value.keep(), more));
}

}  // namespace troth::engine
