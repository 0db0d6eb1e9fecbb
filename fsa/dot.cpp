#include "base/text.h"
#include "fsa/program.h"

namespace troth::fsa {
namespace {

std::string quoted(std::string_view text) {
  std::string out = "\"";
  for (const char c : printable(text)) {
    if (c == '"' || c == '\\') out += '\\';
    out += c == '&' ? std::string("&amp;") : std::string(1, c);
  }
  return out + "\"";
}

std::string node_name(uint32_t node) { return "n" + std::to_string(node); }

std::string draw_edge(const Program& program, const Edge& edge) {
  const bool is_term = edge.kind <= EdgeKind::Stop;
  const std::string start = "    " + node_name(edge.from) + " -> ";
  std::string lines = start + node_name(edge.to) + " [label=" + quoted(edge.label) +
                      ", tooltip=" + quoted(describe(program, edge.position)) +
                      (is_term ? "" : ", color=gray50, fontcolor=gray35") + "];\n";
  if (edge.alternative != kNone) {
    lines += start + node_name(edge.alternative) +
             " [label=\"else\", style=dashed, color=gray50, fontcolor=gray35];\n";
  }
  return lines;
}

}  // namespace

std::string to_dot(const Program& program) {
  std::vector<std::string> edges(program.automata.size());
  std::vector<std::string> titles(program.automata.size());
  for (const Edge& edge : program.edges) {
    edges[program.nodes[edge.from].automaton] += draw_edge(program, edge);
    // A nested expression's only name is the one in its `open(...)`.
    if (edge.kind == EdgeKind::Open && edge.label.size() > 6) {
      titles[edge.target] = edge.label.substr(5, edge.label.size() - 6);
    }
  }
  std::string dot =
      "digraph " + quoted(program.files[0].name) +
      " {\n  rankdir=LR;\n  fontname=Helvetica;\n  labeljust=l;\n"
      "  node [shape=circle, width=0.15, label=\"\"];\n  edge [fontname=Helvetica, fontsize=11];\n";
  for (size_t i = 0; i < program.automata.size(); ++i) {
    const Automaton& automaton = program.automata[i];
    if (automaton.position.file == kNone) continue;
    if (automaton.kind == Automaton::Kind::Goal) titles[i] = automaton.name;
    if (automaton.kind == Automaton::Kind::Function)
      titles[i] = automaton.name.empty() ? "lambda" : "def " + automaton.name;
    dot += "  subgraph cluster_" + std::to_string(i) + " {\n    label=" + quoted(titles[i]) + ";\n    " +
           node_name(automaton.begin) + " [style=filled, fillcolor=black];\n    " + node_name(automaton.end) +
           " [shape=doublecircle];\n" + edges[i] + "  }\n";
  }
  return dot + "}\n";
}

}  // namespace troth::fsa
