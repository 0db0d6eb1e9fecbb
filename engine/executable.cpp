#include <algorithm>
#include <numeric>
#include <set>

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
  find_capture_lifetimes();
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

void Executable::find_capture_lifetimes() {
  capture_lifetimes_.resize(program.automata.size());
  std::set<std::pair<uint32_t, uint32_t>> seen;
  // Read in an automaton with a cycle, a capture lives at least until the last turn back.
  std::vector<uint32_t> cycles_end(program.automata.size());
  for (uint32_t i = program.edges.size(); i-- > 0;) {
    const fsa::Edge& edge = program.edges[i];
    const uint32_t automaton = program.nodes[edge.from].automaton;
    if (edge.kind == fsa::EdgeKind::Repeat) cycles_end[automaton] = std::max(cycles_end[automaton], i + 1);
    const uint32_t dead_from = std::max(i + 1, cycles_end[automaton]);
    CaptureLifetimes& lifetimes = capture_lifetimes_[automaton];
    for (const fsa::Operand& operand : edge.operands) {
      if (operand.kind == fsa::Operand::Kind::Captures) {
        lifetimes.shared = std::max(lifetimes.shared, dead_from);
      } else if (operand.kind != fsa::Operand::Kind::Captured) {
        continue;
      } else if (seen.emplace(automaton, operand.index).second) {
        lifetimes.each.emplace_back(operand.index, dead_from);
      }
      lifetimes.any = std::max(lifetimes.any, dead_from);
    }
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

void Executable::forget_dead(Heap& heap, std::vector<Value>& slots, Captures*& captures,
                             uint32_t node) const {
  const uint32_t next_edge = earliest_edge_[node];
  for (uint32_t i = program.nodes[node].scope; i != fsa::kNone; i = program.variables[i].outer) {
    const fsa::Variable& variable = program.variables[i];
    if (variable.dead_from <= next_edge && variable.slot < slots.size()) slots[variable.slot] = Value();
  }
  const CaptureLifetimes& lifetimes = capture_lifetimes_[program.nodes[node].automaton];
  if (captures == nullptr || lifetimes.shared > next_edge) return;
  if (lifetimes.any <= next_edge) {
    captures = nullptr;
    return;
  }
  // They are shared with other tokens, so this one gets a copy with the live ones alone.
  const auto is_live = [&](const auto& capture) { return capture.second > next_edge; };
  const auto is_held = [&](const auto& capture) {
    return is_live(capture) && !captures->values[capture.first].is(Value::Tag::Signal);
  };
  const auto blank =
      std::ranges::count_if(captures->values, [](Value value) { return value.is(Value::Tag::Signal); });
  if (std::ranges::count_if(lifetimes.each, is_held) + blank == std::ssize(captures->values)) return;
  std::vector<Value> live(captures->values.size());
  for (const auto& capture : lifetimes.each) {
    if (is_live(capture)) live[capture.first] = captures->values[capture.first];
  }
  captures = heap.make<Captures>(std::move(live));
}

std::shared_ptr<const Executable> load_executable(fsa::Program program) {
  return std::make_shared<const Executable>(std::move(program));
}

const fsa::Program& program_of(const Executable& executable) { return executable.program; }

}  // namespace troth::engine
