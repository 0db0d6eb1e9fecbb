#include "fsa/lower/graph_builder.h"

#include "base/bytes.h"

namespace troth::fsa {

Reference GraphBuilder::constant(const Constant& constant, std::string name) {
  std::string key;
  ByteWriter out(key);
  out.natural(static_cast<uint64_t>(constant.kind));
  out.natural(constant.index);
  out.text(constant.text);
  const auto [entry, is_new] = constants_.emplace(std::move(key), program_.constants.size());
  if (is_new) program_.constants.push_back(constant);
  return {Reference::Kind::Constant, entry->second, std::move(name)};
}

uint32_t GraphBuilder::add_automaton(Automaton automaton) {
  program_.automata.push_back(std::move(automaton));
  return program_.automata.size() - 1;
}

void GraphBuilder::begin_captures(uint32_t self) { frames_.push_back({.self = self}); }

std::vector<Reference> GraphBuilder::end_captures() {
  std::vector<Reference> captures = std::move(frames_.back().captures);
  frames_.pop_back();
  return captures;
}

std::vector<Reference> GraphBuilder::enter(uint32_t automaton) {
  frames_.back().automaton = automaton;
  set_scope(kNone);
  std::vector<Reference> parameters;
  parameters.reserve(program_.automata[automaton].parameters);
  for (uint32_t i = 0; i < program_.automata[automaton].parameters; ++i) {
    parameters.push_back(push(reserve("#" + std::to_string(i + 1))));
  }
  program_.automata[automaton].begin = add_node();
  program_.automata[automaton].end = add_node();
  return parameters;
}

Reference GraphBuilder::reserve(std::string name) {
  program_.variables.emplace_back();
  owners_.push_back(kNone);
  return {Reference::Kind::Variable, static_cast<uint32_t>(owners_.size() - 1), std::move(name)};
}

Reference GraphBuilder::push(Reference variable) {
  program_.variables[variable.index] = {.outer = scope(), .slot = depth_of(scope())};
  owners_[variable.index] = frames_.back().automaton;
  set_scope(variable.index);
  return variable;
}

uint32_t GraphBuilder::add_node() {
  program_.nodes.push_back({frames_.back().automaton, scope()});
  return program_.nodes.size() - 1;
}

void GraphBuilder::add_edge(Edge edge, const std::vector<Reference>& operands) {
  for (const Reference& reference : operands) edge.operands.push_back(operand_for(reference));
  if (edge.position.file == kNone) edge.label.clear();
  program_.edges.push_back(std::move(edge));
}

Operand GraphBuilder::operand_for(const Reference& reference) {
  if (reference.kind == Reference::Kind::Constant) return {Operand::Kind::Constant, reference.index};
  if (reference.kind == Reference::Kind::Input) return {Operand::Kind::Input};
  Frame& frame = frames_.back();
  if (reference.index == frame.self) return {Operand::Kind::Captures};
  if (owners_[reference.index] == frame.automaton) {
    Variable& variable = program_.variables[reference.index];
    variable.dead_from = program_.edges.size() + 1;
    reads_.push_back(reference.index);
    return {Operand::Kind::Local, variable.slot};
  }
  const auto [entry, is_new] = frame.capture_of.emplace(reference.index, frame.captures.size());
  if (is_new) frame.captures.push_back(reference);
  return {Operand::Kind::Captured, entry->second};
}

void GraphBuilder::close_loop(size_t mark) {
  for (size_t i = mark; i < reads_.size(); ++i) {
    if (owners_[reads_[i]] == frames_.back().automaton) {
      program_.variables[reads_[i]].dead_from = program_.edges.size();
    }
  }
}

}  // namespace troth::fsa
