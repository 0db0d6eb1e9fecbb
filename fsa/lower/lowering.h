#pragma once

#include <functional>

#include "fsa/lower/graph_builder.h"
#include "fsa/syntax/scope.h"
#include "fsa/syntax/tree.h"

namespace troth::fsa {

// The lectures' recursive construction: each expression becomes edges between two given nodes, so
// `|` shares both nodes and `>>` shares one. Throws SourceError.
class Lowering {
 public:
  explicit Lowering(Program& program) : program_(program), graph_(program) {}

  void lower_goal(const Expression& goal);

 private:
  // What a name stands for: a value, or a function together with its captures.
  struct Meaning {
    Reference value;
    uint32_t function = kNone;
  };

  // Where an expression's edges go. `tail`: nothing but closing slots follows it in its automaton.
  struct Span {
    uint32_t from = 0;
    uint32_t to = 0;
    bool tail = false;
  };

  // A run of edges that push slots, from a span's start to its last term.
  struct Walk {
    Span span;
    uint32_t at;
    uint32_t outer_scope;
    size_t outer_names;
    std::string opened;  // for the label of its closing edge
  };

  using Body = std::function<void(Span)>;

  // expressions.cpp
  void lower(const Expression& expression, Span span);
  void lower_name(const Expression& expression, Span span);
  void lower_call(const Expression& call, Span span);
  void lower_operators(const Expression& chain, Span span);
  void lower_sequence(const Expression& chain, Span span);
  void lower_iteration(Walk& walk, const Expression& step, const Position& position);
  void lower_otherwise(const Expression& chain, Span span);
  void lower_conditional(const Expression& chain, Span span);
  void add_call(const Meaning& callee, std::vector<Reference> arguments, const Position& position, Span span);

  // walks.cpp
  Walk begin_walk(Span span);
  void step(Walk& walk, Edge edge, const std::vector<Reference>& operands,
            const std::vector<Reference>& pushed = {});
  void end_walk(Walk& walk, const Position& position, const Body& last);
  Reference open(Walk& walk, const std::string& name, const Position& position, const Body& body);
  Reference evaluate(Walk& walk, const Expression& expression, const std::string& name = "");
  Reference reserve_temporary();

  // declarations.cpp
  void declare(Walk& walk, const Declaration& declaration);
  void bind(Walk& walk, const Pattern& pattern, const Expression& value);
  void define(Walk& walk, const Declaration& group);
  uint32_t add_function(const Function& function);
  void lower_function(const Function& function, uint32_t automaton);

  // patterns.cpp
  void match(Walk& walk, const Pattern& pattern, const Reference& value, uint32_t alternative);
  std::vector<Reference> take_apart(Walk& walk, Edge test, std::vector<Reference> operands, size_t parts);
  void match_unapply(Walk& walk, const Pattern& pattern, const Reference& value, uint32_t alternative);

  // names.cpp
  Meaning resolve(const Name& name, bool looks_like_key = false);
  std::optional<Meaning> resolve_in_prelude(const std::string& name);
  Meaning closed_function(uint32_t automaton, const std::string& name);
  std::optional<Reference> as_atom(const Expression& expression);
  Reference constant(const Constant& constant);
  Meaning primitive(const char* name);

  Program& program_;
  GraphBuilder graph_;
  Scope<Meaning> names_;
  std::unordered_map<std::string, uint32_t> prelude_automata_;
  std::vector<std::pair<const Function*, uint32_t>> prelude_to_lower_;
  uint32_t temporaries_ = 0;
};

}  // namespace troth::fsa
