#include "fsa/program.h"

#include "base/codec.h"

namespace troth::fsa {
namespace {

constexpr uint64_t kFormat = 1;

void require(bool condition) {
  if (!condition) throw CorruptData("a stored program's automata do not hold together");
}

void check_indices(const Program& program) {
  const auto within = [](uint32_t index, const auto& items) { require(index < items.size()); };
  require(!program.automata.empty() && !program.files.empty());
  for (const Constant& constant : program.constants) {
    if (constant.kind == Constant::Kind::Site) within(constant.index, program.sites);
    if (constant.kind == Constant::Kind::Function) within(constant.index, program.automata);
  }
  for (const Automaton& automaton : program.automata) {
    within(automaton.begin, program.nodes);
    within(automaton.end, program.nodes);
  }
  for (const Node& node : program.nodes) {
    within(node.automaton, program.automata);
    if (node.scope != kNone) within(node.scope, program.variables);
  }
  for (const Variable& variable : program.variables) {
    if (variable.outer != kNone) within(variable.outer, program.variables);
  }
  for (const Edge& edge : program.edges) {
    within(edge.from, program.nodes);
    within(edge.to, program.nodes);
    if (edge.alternative != kNone) within(edge.alternative, program.nodes);
    if (edge.kind == EdgeKind::Open || edge.kind == EdgeKind::Closure ||
        edge.kind == EdgeKind::CallFunction) {
      within(edge.target, program.automata);
    }
    for (const Operand& operand : edge.operands) {
      if (operand.kind == Operand::Kind::Constant) within(operand.index, program.constants);
    }
  }
}

}  // namespace

std::string encode_program(const Program& program) {
  std::string bytes;
  ByteWriter out(bytes);
  out.natural(kFormat);
  encode(out, program);
  return bytes;
}

Program decode_program(std::string_view bytes) {
  ByteReader in(bytes);
  if (in.natural() != kFormat) throw CorruptData("a stored program is in an unknown format");
  Program program;
  decode(in, program);
  require(in.done());
  check_indices(program);
  return program;
}

}  // namespace troth::fsa
