#pragma once

#include "explore/tree/tree.h"

namespace troth::explore {

// Two trees side by side, down to some depth, and colourings of their nodes in which nodes that could
// correspond have the same colour. The first tree's nodes come first.
class TreePair {
 public:
  using Colours = std::vector<uint32_t>;

  struct Node {
    const Tree* tree = nullptr;
    uint32_t original = 0;
    uint32_t parent = 0;
    uint64_t size = 0;  // 0 at the last depth, where it is not known
    std::vector<uint32_t> children;
    std::vector<uint32_t> variables;                  // that its call takes
    std::vector<std::pair<uint32_t, uint32_t>> uses;  // of a variable: each call, and which argument

    std::string label(bool with_names) const { return tree->label(original, with_names); }
  };

  TreePair(const Tree& first, const Tree& second, uint32_t depth);

  const std::vector<Node>& nodes() const { return nodes_; }
  uint32_t second_root() const { return second_root_; }

  // By the subtree below each node, whichever variables its calls take.
  Colours shapes() const;
  // The same, with each variable known by its depth, its shape and the number of its uses.
  Colours shapes_with_variables() const;
  // Whether some renaming makes the trees equal; absent if that takes too long to find out.
  std::optional<bool> can_be_renamed() const;

 private:
  void add(const Tree& tree, uint32_t depth);
  Colours from_below(const Colours& own, const Colours& of_variables) const;
  Colours from_above(const Colours& own) const;
  bool refine(Colours& colours, uint64_t& work) const;
  std::vector<std::vector<uint32_t>> look_alikes(const Colours& colours) const;

  std::vector<Node> nodes_;
  uint32_t second_root_ = 0;
};

}  // namespace troth::explore
