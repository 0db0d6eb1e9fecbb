#include "fsa/lower/lowering.h"

namespace troth::fsa {

void Lowering::lower_goal(const Expression& goal) {
  const uint32_t automaton = graph_.add_automaton({.name = "goal", .position = goal.position});
  graph_.begin_captures();
  graph_.enter(automaton);
  lower(goal, {program_.automata[automaton].begin, program_.automata[automaton].end, true});
  graph_.end_captures();
  // Only now that the program's names are out of scope, and only those that it reaches.
  while (!prelude_to_lower_.empty()) {
    const auto [function, its_automaton] = prelude_to_lower_.back();
    prelude_to_lower_.pop_back();
    graph_.begin_captures();
    lower_function(*function, its_automaton);
    graph_.end_captures();
  }
}

Lowering::Walk Lowering::begin_walk(Span span) { return {span, span.from, graph_.scope(), names_.mark()}; }

void Lowering::step(Walk& walk, Edge edge, const std::vector<Reference>& operands,
                    const std::vector<Reference>& pushed) {
  for (const Reference& variable : pushed) graph_.push(variable);
  edge.from = walk.at;
  edge.to = walk.at = graph_.add_node();
  graph_.add_edge(std::move(edge), operands);
}

void Lowering::end_walk(Walk& walk, const Position& position, const Body& last) {
  if (graph_.scope() == walk.outer_scope) {
    last({walk.at, walk.span.to, walk.span.tail});
  } else {
    const uint32_t end = graph_.add_node();
    last({walk.at, end, walk.span.tail});
    graph_.set_scope(walk.outer_scope);
    graph_.add_edge({.kind = EdgeKind::Close,
                     .from = end,
                     .to = walk.span.to,
                     .target = graph_.depth_of(walk.outer_scope),
                     .position = position,
                     .label = walk.opened.empty() ? "close" : "close(" + walk.opened + ")"},
                    {});
  }
  names_.unwind(walk.outer_names);
}

Reference Lowering::reserve_temporary() { return graph_.reserve("_" + std::to_string(++temporaries_)); }

Reference Lowering::open(Walk& walk, const std::string& name, const Position& position, const Body& body) {
  constexpr size_t kLongestLabel = 40;
  Reference variable = name.empty() ? reserve_temporary() : graph_.reserve(name);
  const uint32_t automaton =
      graph_.add_automaton({.kind = Automaton::Kind::Clone, .name = name, .position = position});
  graph_.begin_captures();
  graph_.enter(automaton);
  body({program_.automata[automaton].begin, program_.automata[automaton].end, true});
  step(walk,
       {.kind = EdgeKind::Open,
        .target = automaton,
        .position = position,
        .label = "open(" + variable.name + ")"},
       graph_.end_captures(), {variable});
  if (walk.opened.size() < kLongestLabel) {
    walk.opened += (walk.opened.empty() ? "" : ", ") + variable.name;
  } else if (!walk.opened.ends_with("…")) {
    walk.opened += ", …";
  }
  return variable;
}

Reference Lowering::evaluate(Walk& walk, const Expression& expression, const std::string& name) {
  if (auto atom = as_atom(expression)) return std::move(*atom);
  return open(walk, name, expression.position, [&](Span span) { lower(expression, span); });
}

}  // namespace troth::fsa
