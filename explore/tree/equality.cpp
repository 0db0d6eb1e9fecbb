#include <algorithm>
#include <array>
#include <map>

#include "explore/tree/shapes.h"

namespace troth::explore {
namespace {

std::string place_of(const Tree& tree, uint32_t node) {
  constexpr int kMostShown = 12;
  if (node == 0) return "at the root";
  std::string path = tree.label(node);
  for (int shown = 1; (node = tree.nodes[node].parent) != 0; ++shown) {
    if (shown == kMostShown) return "after … " + path;
    path.insert(0, tree.label(node) + (tree.nodes[node].is_declared ? " " : " >> "));
  }
  return "after " + path;
}

std::string counts(uint64_t first, uint64_t second) {
  return std::to_string(first) + " in the first and " + std::to_string(second) + " in the second";
}

std::string number_of(const Tree& tree, uint32_t node) {
  return "the number of " + (tree.nodes[node].is_declared ? "variables" : "calls " + tree.label(node)) +
         " is ";
}

// The children of `node` that are left when each is paired off with a child of `other` of its colour.
std::vector<uint32_t> unpaired(const TreePair::Node& node, const TreePair::Node& other,
                               const TreePair::Colours& colours) {
  std::map<uint32_t, int64_t> partners;
  for (const uint32_t child : other.children) ++partners[colours[child]];
  std::vector<uint32_t> left;
  for (const uint32_t child : node.children) {
    if (--partners[colours[child]] < 0) left.push_back(child);
  }
  return left;
}

// Walks down from two roots of different colours, to where the difference starts.
std::string first_difference(const TreePair& pair, const TreePair::Colours& colours) {
  const std::vector<TreePair::Node>& nodes = pair.nodes();
  for (const TreePair::Node *a = nodes.data(), *b = &nodes[pair.second_root()];;) {
    const auto here = [&] { return place_of(*a->tree, a->original) + ", "; };
    if (a->size != b->size) return here() + "the size is " + counts(a->size, b->size);
    std::map<std::string, std::pair<uint64_t, uint64_t>> calls;
    for (const uint32_t child : a->children) ++calls[nodes[child].label(false)].first;
    for (const uint32_t child : b->children) ++calls[nodes[child].label(false)].second;
    for (const TreePair::Node* side : {a, b}) {
      for (const uint32_t child : side->children) {
        const auto [first, second] = calls[nodes[child].label(false)];
        if (first != second)
          return here() + number_of(*side->tree, nodes[child].original) + counts(first, second);
      }
    }
    const std::vector<uint32_t> ours = unpaired(*a, *b, colours);
    if (ours.empty()) {
      return place_of(*a->tree, nodes[a->parent].original) + ", " + a->label(true) + " in the first and " +
             b->label(true) + " in the second take variables that do not correspond";
    }
    const std::vector<uint32_t> theirs = unpaired(*b, *a, colours);
    a = &nodes[ours[0]];
    b = &nodes[*std::ranges::find(theirs, a->label(false),
                                  [&](uint32_t i) { return nodes[i].label(false); })];
  }
}

// Below a cut, trees can still be told apart: one has more of something along a path of calls than the
// other, where no cut on that path could add to the other.
std::optional<std::string> difference_in_totals(const Tree& first, const Tree& second) {
  struct Total {
    uint64_t nodes = 0;
    uint64_t size = 0;
    bool is_cut = false;
  };
  struct Path {
    uint32_t parent;
    const Tree* tree;
    uint32_t example;
    std::array<Total, 2> totals;
  };
  std::vector<Path> paths = {{0, &first, 0}};
  std::map<std::pair<uint32_t, std::string>, uint32_t> numbers;
  for (size_t side = 0; side < 2; ++side) {
    const Tree& tree = side == 0 ? first : second;
    std::vector<uint32_t> path_of(tree.nodes.size());
    for (uint32_t i = 0; i < tree.nodes.size(); ++i) {
      const Tree::Node& node = tree.nodes[i];
      if (i > 0) {
        path_of[i] =
            numbers.try_emplace({path_of[node.parent], tree.label(i, false)}, paths.size()).first->second;
        if (path_of[i] == paths.size()) paths.push_back({path_of[node.parent], &tree, i});
      }
      Total& total = paths[path_of[i]].totals[side];
      total = {total.nodes + 1, total.size + node.size, total.is_cut || node.is_cut};
    }
  }
  for (auto& [parent, tree, example, totals] : paths) {
    const std::array<Total, 2> above = paths[parent].totals;
    for (size_t side = 0; side < 2; ++side) totals[side].is_cut = totals[side].is_cut || above[side].is_cut;
    const auto& [a, b] = totals;
    if (a.nodes != b.nodes && !above[a.nodes < b.nodes ? 0 : 1].is_cut) {
      return place_of(*tree, tree->nodes[example].parent) + ", " + number_of(*tree, example) +
             counts(a.nodes, b.nodes) + ", as far as they are unrolled";
    }
    if (a.size != b.size && !totals[a.size < b.size ? 0 : 1].is_cut)
      return place_of(*tree, example) + ", the size is " + counts(a.size, b.size) +
             ", as far as they are unrolled";
  }
  return std::nullopt;
}

}  // namespace

Comparison compare(const Tree& first, const Tree& second) {
  using enum Comparison::Verdict;
  const uint32_t depth =
      std::min(first.exact_to().value_or(UINT32_MAX), second.exact_to().value_or(UINT32_MAX));
  const TreePair pair(first, second, depth);
  for (const TreePair::Colours& colours : {pair.shapes(), pair.shapes_with_variables()}) {
    if (colours[0] != colours[pair.second_root()]) return {Different, first_difference(pair, colours)};
  }
  const std::optional<bool> is_renaming = pair.can_be_renamed();
  if (is_renaming == false)
    return {Different, "they make the same calls, but no renaming gives each call the same variables"};
  if (auto difference = difference_in_totals(first, second)) return {Different, std::move(*difference)};
  if (!is_renaming) return {Undecided, "they have the same shape, but too many like variables to match up"};
  if (depth == UINT32_MAX) return {Equal};
  if (depth == 0) return {Undecided, "no difference shows, but one recurses at its root, before any call"};
  return {Undecided, "they are equal to depth " + std::to_string(depth) + ", where a recursion was cut"};
}

}  // namespace troth::explore
