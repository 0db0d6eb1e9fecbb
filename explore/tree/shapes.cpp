#include "explore/tree/shapes.h"

#include <algorithm>
#include <map>
#include <utility>

namespace troth::explore {
namespace {

// Variables declared at one node may use one another in any pattern, so equality is as hard as graph
// isomorphism. This many visits to nodes take a few seconds.
constexpr uint64_t kMostWork = 10'000'000;

// Numbers each distinct description from 0.
template <class Description>
class Palette {
 public:
  uint32_t colour_of(Description description) {
    return colours_.emplace(std::move(description), colours_.size()).first->second;
  }

 private:
  std::map<Description, uint32_t> colours_;
};

}  // namespace

TreePair::TreePair(const Tree& first, const Tree& second, uint32_t depth) {
  add(first, depth);
  second_root_ = nodes_.size();
  add(second, depth);
}

void TreePair::add(const Tree& tree, uint32_t depth) {
  std::vector<uint32_t> numbers(tree.nodes.size());
  for (uint32_t original = 0; original < tree.nodes.size(); ++original) {
    const Tree::Node& given = tree.nodes[original];
    if (given.depth > depth) continue;
    const uint32_t number = numbers[original] = nodes_.size();
    Node node{&tree, original, numbers[given.parent], given.depth < depth ? given.size : 0};
    for (const Tree::Argument& argument : given.arguments) {
      if (argument.variable == 0) continue;
      nodes_[numbers[argument.variable]].uses.emplace_back(number, node.variables.size());
      node.variables.push_back(numbers[argument.variable]);
    }
    if (original != 0) nodes_[node.parent].children.push_back(number);
    nodes_.push_back(std::move(node));
  }
}

TreePair::Colours TreePair::from_below(const Colours& own, const Colours& of_variables) const {
  Palette<Colours> palette;
  Colours colours(nodes_.size());
  for (size_t i = nodes_.size(); i-- > 0;) {
    Colours description;
    for (const uint32_t child : nodes_[i].children) description.push_back(colours[child]);
    std::ranges::sort(description);
    for (const uint32_t variable : nodes_[i].variables) description.push_back(of_variables[variable]);
    description.push_back(own[i]);
    colours[i] = palette.colour_of(std::move(description));
  }
  return colours;
}

TreePair::Colours TreePair::from_above(const Colours& own) const {
  using Uses = std::vector<std::pair<uint32_t, uint32_t>>;
  Palette<Uses> palette;
  Colours colours(nodes_.size());
  for (size_t i = 0; i < nodes_.size(); ++i) {
    Uses description;
    for (const auto& [call, argument] : nodes_[i].uses) description.emplace_back(own[call], argument);
    std::ranges::sort(description);
    description.emplace_back(own[i], nodes_[i].original == 0 ? UINT32_MAX : colours[nodes_[i].parent]);
    colours[i] = palette.colour_of(std::move(description));
  }
  return colours;
}

TreePair::Colours TreePair::shapes() const {
  Palette<std::pair<std::string, uint64_t>> palette;
  Colours own;
  for (const Node& node : nodes_) own.push_back(palette.colour_of({node.label(false), node.size}));
  return from_below(own, Colours(nodes_.size()));
}

TreePair::Colours TreePair::shapes_with_variables() const {
  const Colours shape = shapes();
  Palette<std::tuple<uint32_t, uint32_t, size_t>> palette;
  Colours of_variables;
  for (size_t i = 0; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    of_variables.push_back(
        palette.colour_of({node.tree->nodes[node.original].depth, shape[i], node.uses.size()}));
  }
  return from_below(shape, of_variables);
}

// Splits colours until neighbours tell no more nodes apart. False if the trees then have different colours.
bool TreePair::refine(Colours& colours, uint64_t& work) const {
  for (uint32_t most = UINT32_MAX; work <= kMostWork; work += nodes_.size()) {
    colours = from_above(from_below(colours, colours));
    if (colours[0] != colours[second_root_]) return false;
    const uint32_t now = std::ranges::max(colours);
    if (std::exchange(most, now) == now) break;
  }
  return true;
}

// Each set of used variables that share a colour with another of their own tree. Once the colours are
// refined, half of a set is in each tree.
std::vector<std::vector<uint32_t>> TreePair::look_alikes(const Colours& colours) const {
  std::map<uint32_t, std::vector<uint32_t>> by_colour;
  for (uint32_t i = 0; i < nodes_.size(); ++i) {
    if (!nodes_[i].uses.empty()) by_colour[colours[i]].push_back(i);
  }
  std::vector<std::vector<uint32_t>> sets;
  for (auto& [colour, variables] : by_colour) {
    if (variables.size() > 2) sets.push_back(std::move(variables));
  }
  return sets;
}

// When every variable has one partner, equal colours mean equal trees. Until then, partners are guessed.
std::optional<bool> TreePair::can_be_renamed() const {
  uint64_t work = 0;
  std::vector<Colours> guesses = {shapes()};
  const auto unused_colour = static_cast<uint32_t>(nodes_.size());
  while (!guesses.empty()) {
    Colours colours = std::move(guesses.back());
    guesses.pop_back();
    work += nodes_.size();
    if (!refine(colours, work)) continue;
    if (work > kMostWork) return std::nullopt;
    const std::vector<std::vector<uint32_t>> sets = look_alikes(colours);
    if (sets.empty()) return true;
    const std::vector<uint32_t>& open = sets[0];
    // Copies are usually interchangeable, so pairing them all in order comes before trying them one by one.
    Colours in_order = colours;
    uint32_t fresh = unused_colour;
    for (const std::vector<uint32_t>& set : sets) {
      for (size_t i = 0; i < set.size() / 2; ++i)
        in_order[set[i]] = in_order[set[set.size() / 2 + i]] = fresh++;
    }
    if (refine(in_order, work) && work <= kMostWork) return true;
    for (size_t i = open.size() / 2; i < open.size(); ++i) {
      work += nodes_.size();
      if (work > kMostWork) return std::nullopt;
      Colours& guess = guesses.emplace_back(colours);
      guess[open[0]] = guess[open[i]] = unused_colour;
    }
  }
  return false;
}

}  // namespace troth::explore
