#pragma once

#include <deque>
#include <unordered_map>

#include "fsa/program.h"

namespace troth::fsa {

// A value as the lowering knows it. Which operand reaches it depends on the automaton that asks.
struct Reference {
  enum class Kind : uint8_t { Constant, Variable, Input };

  Kind kind = Kind::Constant;
  uint32_t index = 0;
  std::string name;  // for labels
};

// Adds nodes and edges to the automaton that is open, and works out what each automaton captures
// and how long each variable lives.
class GraphBuilder {
 public:
  explicit GraphBuilder(Program& program) : program_(program) {}

  Reference constant(const Constant& constant, std::string name);
  uint32_t add_automaton(Automaton automaton);

  // Automata entered between these two share one list of captures, which end_captures() returns.
  // Inside them, `self` (if it is a variable) stands for the whole list.
  void begin_captures(uint32_t self = kNone);
  std::vector<Reference> end_captures();
  // Returns the parameters.
  std::vector<Reference> enter(uint32_t automaton);

  // A variable without a slot yet.
  Reference reserve(std::string name);
  // Gives the variable the next slot; nodes made from now on see it.
  Reference push(Reference variable);
  uint32_t scope() const { return frames_.back().scope; }
  void set_scope(uint32_t scope) { frames_.back().scope = scope; }
  uint32_t depth_of(uint32_t scope) const { return scope == kNone ? 0 : program_.variables[scope].slot + 1; }

  uint32_t add_node();
  void add_edge(Edge edge, const std::vector<Reference>& operands);

  // Variables read since the mark live at least until now, as the last edge leads back to their readers.
  size_t mark_loop() const { return reads_.size(); }
  void close_loop(size_t mark);

 private:
  struct Frame {
    uint32_t self = kNone;
    uint32_t automaton = kNone;
    uint32_t scope = kNone;
    std::vector<Reference> captures;
    std::unordered_map<uint32_t, uint32_t> capture_of;
  };

  Operand operand_for(const Reference& reference);

  Program& program_;
  std::deque<Frame> frames_;
  std::vector<uint32_t> owners_;  // each variable's automaton
  std::vector<uint32_t> reads_;
  std::unordered_map<std::string, uint32_t> constants_;
};

}  // namespace troth::fsa
