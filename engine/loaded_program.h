#pragma once

#include <span>

#include "engine/executable.h"
#include "engine/heap/heap.h"

namespace troth::engine {

struct Builtin;
struct Captures;

class Executable {
 public:
  explicit Executable(fsa::Program program);

  // In the order that tokens take them; none for an automaton's end.
  std::span<const uint32_t> edges_from(uint32_t node) const {
    return std::span(edges_by_node_).subspan(first_edge_[node], first_edge_[node + 1] - first_edge_[node]);
  }
  uint32_t slots_at(uint32_t node) const {
    const uint32_t scope = program.nodes[node].scope;
    return scope == fsa::kNone ? 0 : program.variables[scope].slot + 1;
  }
  // Blanks the slots and captures, of a token at `node`, that no edge from there on reads.
  void forget_dead(Heap& heap, std::vector<Value>& slots, Captures*& captures, uint32_t node) const;

  const fsa::Program program;
  std::vector<Value> constants;
  // By edge: the built-in site that it calls, if that has no effects and never waits.
  std::vector<const Builtin*> pure_calls;
  // By automaton: a clone that is one line of such calls, and so can be worked out on the spot.
  std::vector<bool> is_simple;
  // By automaton: how many slots to make room for at once.
  std::vector<uint8_t> usual_slots;

 private:
  Value load_constant(const fsa::Constant& constant);
  void order_edges();
  void find_capture_lifetimes();
  bool find_if_simple(const fsa::Automaton& automaton) const;

  Heap heap_;
  std::vector<uint32_t> first_edge_;
  std::vector<uint32_t> edges_by_node_;
  std::vector<uint32_t> earliest_edge_;  // by node
  // As fsa::Variable::dead_from: for an automaton's captures as a whole, and for each that it reads.
  struct CaptureLifetimes {
    uint32_t shared = 0;
    uint32_t any = 0;
    std::vector<std::pair<uint32_t, uint32_t>> each;  // capture, dead_from
  };
  std::vector<CaptureLifetimes> capture_lifetimes_;
};

}  // namespace troth::engine
