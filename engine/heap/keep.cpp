#include "engine/heap/keep.h"

#include <bit>

namespace troth::engine {
namespace {

constexpr uint32_t kLeafBits = 63;

uint32_t bits_above(uint32_t key, uint32_t branch) { return key & ~(branch | (branch - 1)); }

Keep* make(Heap& heap, uint32_t prefix, uint32_t branch, uint64_t members, Keep* low, Keep* high) {
  auto* node = heap.make<Keep>();
  node->prefix = prefix;
  node->branch = branch;
  node->members = members;
  node->low = low;
  node->high = high;
  return node;
}

Keep* with_children(Heap& heap, Keep* node, Keep* low, Keep* high) {
  return low == node->low && high == node->high ? node : make(heap, node->prefix, node->branch, 0, low, high);
}

}  // namespace

void Keep::visit(Visitor& visitor) {
  visitor.scalar(prefix);
  visitor.scalar(branch);
  if (branch == 0) return visitor.natural(members, UINT64_MAX);
  visitor.required(low);
  visitor.required(high);
}

Keep* keep_only(Heap& heap, uint32_t member) {
  return make(heap, member & ~kLeafBits, 0, uint64_t{1} << (member & kLeafBits), nullptr, nullptr);
}

Keep* unite_sets(Heap& heap, Keep* a, Keep* b) {
  if (a->branch < b->branch) std::swap(a, b);
  if (a->branch == b->branch && a->prefix == b->prefix) {
    if (a->branch == 0) {
      const uint64_t both = a->members | b->members;
      return both == a->members   ? a
             : both == b->members ? b
                                  : make(heap, a->prefix, 0, both, nullptr, nullptr);
    }
    Keep* low = unite(heap, a->low, b->low);
    Keep* high = unite(heap, a->high, b->high);
    return with_children(heap, low == b->low && high == b->high ? b : a, low, high);
  }
  if (a->branch > b->branch && bits_above(b->prefix, a->branch) == a->prefix) {
    return (b->prefix & a->branch) == 0 ? with_children(heap, a, unite(heap, a->low, b), a->high)
                                        : with_children(heap, a, a->low, unite(heap, a->high, b));
  }
  const uint32_t branch = std::bit_floor(a->prefix ^ b->prefix);
  if ((a->prefix & branch) != 0) std::swap(a, b);
  return make(heap, bits_above(a->prefix, branch), branch, 0, a, b);
}

std::vector<uint32_t> members_of(const Keep* keep) {
  std::vector<uint32_t> members;
  std::vector<const Keep*> pending;
  if (keep != nullptr) pending.push_back(keep);
  while (!pending.empty()) {
    const Keep* node = pending.back();
    pending.pop_back();
    if (node->branch != 0) pending.insert(pending.end(), {node->high, node->low});
    for (uint64_t left = node->members; left != 0; left &= left - 1) {
      members.push_back(node->prefix + std::countr_zero(left));
    }
  }
  return members;
}

}  // namespace troth::engine
