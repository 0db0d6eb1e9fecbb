#include <algorithm>

#include "base/json.h"
#include "base/text.h"
#include "explore/tree/tree.h"

namespace troth::explore {
namespace {

std::string size_of(const Tree::Node& node) {
  return "[" + std::to_string(node.size) + "]" + (node.is_cut ? " …" : "");
}

}  // namespace

std::optional<uint32_t> Tree::exact_to() const {
  std::optional<uint32_t> depth;
  for (const Node& node : nodes) {
    if (node.is_cut) depth = std::min(node.depth, depth.value_or(node.depth));
  }
  return depth;
}

std::string Tree::label(uint32_t node, bool with_names) const {
  const Node& at = nodes[node];
  if (at.is_declared) return (with_names ? at.name : "_") + " :∈";
  std::string list;
  for (const Argument& argument : at.arguments)
    list += (list.empty() ? "" : ", ") + (with_names || argument.variable == 0 ? argument.text : "_");
  return at.name + "(" + list + ")";
}

std::string to_text(const Tree& tree) {
  // Lines deeper than this give their depth instead, so that a long chain takes no more than linear space.
  constexpr uint32_t kDeepestIndent = 100;
  std::string text;
  std::vector<bool> has_more(kDeepestIndent +
                             1);  // whether the node now open at each depth has a next sibling
  for (std::vector<std::pair<uint32_t, bool>> pending = {{0, false}}; !pending.empty();) {
    const auto [number, is_followed] = pending.back();
    pending.pop_back();
    const Tree::Node& node = tree.nodes[number];
    if (node.depth > kDeepestIndent) {
      text += "(depth " + std::to_string(node.depth) + ") ";
    } else if (number != 0) {
      has_more[node.depth] = is_followed;
      for (uint32_t depth = 1; depth < node.depth; ++depth) text += has_more[depth] ? "│  " : "   ";
      text += is_followed ? "├─ " : "└─ ";
    }
    text += (number == 0 ? "" : printable(tree.label(number)) + " ") + size_of(node) + "\n";
    std::vector<uint32_t> children = node.children;
    std::ranges::sort(children, {}, [&](uint32_t i) { return std::pair(!tree.nodes[i].is_declared, i); });
    for (size_t i = children.size(); i > 0; --i) pending.emplace_back(children[i - 1], i < children.size());
  }
  return text;
}

// As in the paper's figures: sizes in brackets, and a dashed edge to each variable's tree.
std::string to_dot(const Tree& tree) {
  std::string dot = "digraph tree {\n  node [shape=plaintext];\n";
  for (uint32_t number = 0; number < tree.nodes.size(); ++number) {
    const Tree::Node& node = tree.nodes[number];
    const std::string id = "n" + std::to_string(number);
    dot += "  " + id + " [label=" + json_string(size_of(node)) + "];\n";
    if (number == 0) continue;
    dot += "  n" + std::to_string(node.parent) + " -> " + id + " [label=";
    dot += node.is_declared ? json_string(node.name) + ", style=dashed" : json_string(tree.label(number));
    dot += "];\n";
  }
  return dot + "}\n";
}

}  // namespace troth::explore
