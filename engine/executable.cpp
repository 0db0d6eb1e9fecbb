#include <algorithm>
#include <numeric>

#include "base/bytes.h"
#include "engine/loaded_program.h"
#include "engine/sites/builtin.h"
#include "engine/values/callables.h"
#include "engine/values/read.h"

namespace troth::engine {

Executable::Executable(fsa::Program compiled)
    : program(std::move(compiled)),
      pure_calls(program.edges.size()),
      is_simple(program.automata.size()),
      usual_slots(program.automata.size()),
      heap_(widest_limits()),
      first_edge_(program.nodes.size() + 1),
      edges_by_node_(program.edges.size()),
      earliest_edge_(program.nodes.size(), fsa::kNone) {
  for (const fsa::Constant& constant : program.constants) {
    constants.push_back(load_constant(constant));
    if (Object* object = constants.back().object()) {
      object->is_constant = true;
      object->number = constants.size() - 1;
    }
  }
  order_edges();
  for (size_t i = 0; i < program.edges.size(); ++i) {
    const fsa::Edge& edge = program.edges[i];
    if (edge.kind != fsa::EdgeKind::Call || edge.operands[0].kind != fsa::Operand::Kind::Constant) continue;
    const auto* primitive = constants[edge.operands[0].index].as<Primitive>();
    if (primitive != nullptr && primitive->builtin->is_pure) pure_calls[i] = primitive->builtin;
  }
  for (uint32_t node = 0; node < program.nodes.size(); ++node) {
    constexpr uint32_t kMostUsualSlots = 8;
    uint8_t& usual = usual_slots[program.nodes[node].automaton];
    usual = std::max<uint8_t>(usual, std::min(slots_at(node), kMostUsualSlots));
  }
  // A clone comes after the automaton that opens it.
  for (size_t i = program.automata.size(); i-- > 0;) is_simple[i] = find_if_simple(program.automata[i]);
}

void Executable::order_edges() {
  for (const fsa::Edge& edge : program.edges) ++first_edge_[edge.from];
  std::partial_sum(first_edge_.begin(), first_edge_.end(), first_edge_.begin());
  for (size_t i = program.edges.size(); i-- > 0;) {
    edges_by_node_[--first_edge_[program.edges[i].from]] = i;
    earliest_edge_[program.edges[i].from] = i;
  }
  // In `f >*> g`, g goes first: left behind at each turn of the cycle, its tokens would pile up.
  for (uint32_t i = 0; i < program.edges.size(); ++i) {
    if (program.edges[i].kind != fsa::EdgeKind::Repeat) continue;
    const auto begin = edges_by_node_.begin() + first_edge_[program.edges[i].to];
    const auto end = edges_by_node_.begin() + first_edge_[program.edges[i].to + 1];
    std::rotate(begin, std::find_if(begin, end, [&](uint32_t edge) { return edge > i; }), end);
  }
}

Value Executable::load_constant(const fsa::Constant& constant) {
  switch (constant.kind) {
    case fsa::Constant::Kind::Primitive: {
      if (constant.text == "Infinity") return Value(Value::Tag::Infinity, 1);
      auto* primitive = heap_.make<Primitive>();
      primitive->builtin = find_builtin(constant.text);
      if (primitive->builtin == nullptr)
        throw CorruptData("this release has no built-in site " + constant.text);
      return primitive;
    }
    case fsa::Constant::Kind::Site: {
      auto* site = heap_.make<RemoteSite>();
      site->name = program.sites[constant.index].name;
      site->url = program.sites[constant.index].url;
      return site;
    }
    case fsa::Constant::Kind::Constructor: {
      auto* constructor = heap_.make<Constructor>();
      constructor->name = constant.text;
      constructor->fields = constant.index;
      return constructor;
    }
    case fsa::Constant::Kind::Function: {
      auto* closure = heap_.make<Closure>();
      closure->automaton = constant.index;
      return closure;
    }
    default: return from_literal(heap_, constant);
  }
}

bool Executable::find_if_simple(const fsa::Automaton& automaton) const {
  if (automaton.kind != fsa::Automaton::Kind::Clone) return false;
  for (uint32_t node = automaton.begin; node != automaton.end;) {
    if (edges_from(node).size() != 1) return false;
    const uint32_t index = edges_from(node)[0];
    const fsa::Edge& edge = program.edges[index];
    const bool simple = edge.kind == fsa::EdgeKind::Open
                            ? is_simple[edge.target]
                            : edge.kind == fsa::EdgeKind::Value || edge.kind == fsa::EdgeKind::Close ||
                                  pure_calls[index] != nullptr;
    if (!simple) return false;
    node = edge.to;
  }
  return true;
}

void Executable::forget_dead(std::vector<Value>& slots, uint32_t node) const {
  const uint32_t next_edge = earliest_edge_[node];
  for (uint32_t i = program.nodes[node].scope; i != fsa::kNone; i = program.variables[i].outer) {
    const fsa::Variable& variable = program.variables[i];
    if (variable.dead_from <= next_edge && variable.slot < slots.size()) slots[variable.slot] = Value();
  }
}

std::shared_ptr<const Executable> load_executable(fsa::Program program) {
  return std::make_shared<const Executable>(std::move(program));
}

const fsa::Program& program_of(const Executable& executable) { return executable.program; }

}  // namespace troth::engine
