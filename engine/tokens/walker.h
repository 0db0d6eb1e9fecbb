#pragma once

#include "engine/loaded_program.h"
#include "engine/sites/builtin.h"
#include "engine/tokens/tokens.h"

namespace troth::engine {

// Moves tokens along the edges of the automata.
class Walker {
 public:
  Walker(const Executable& executable, Heap& heap, Tokens& tokens, World& world, Observer* observer)
      : executable_(executable),
        edges_(executable.program.edges),
        heap_(heap),
        tokens_(tokens),
        world_(world),
        observer_(observer) {}

  void start_goal();
  // One step: until the token calls a function, opens a clone, goes round a cycle, waits or halts.
  void turn(Token& token);
  // The edge to blame for a limit that has just been hit, or fsa::kNone.
  uint32_t last_call() const { return last_call_; }

 private:
  // Those that return bool say whether the token's turn goes on.

  // walker.cpp
  bool leave_node(Token& token);
  bool reach_end(Token& token);
  bool follow(Token& token, const fsa::Edge& edge);
  bool publish(Token& token, Value value);
  bool cross(Token& token, uint32_t node);
  bool yield(Token& token);
  bool halt(Token& token);
  bool open(Token& token, const fsa::Edge& edge);
  bool make_closure(Token& token, const fsa::Edge& edge);
  Value read(const Token& token, fsa::Operand operand) const;
  void gather(const Token& token, const fsa::Edge& edge, size_t first);
  enum class Readiness : uint8_t { Bound, Halted, Waiting };
  Readiness await_operands(Token& token);
  Keep* trail(uint32_t edge, uint64_t clone);
  uint32_t blame(const Token& token, uint32_t edge) const;

  // calls.cpp
  bool call(Token& token, const fsa::Edge& edge);
  bool call_site(Token& token, Value callee);
  bool call_made_site(Token& token, const Closure& function);
  bool call_function(Token& token, uint32_t automaton, Captures* captures);
  bool takes_operands(const Token& token, uint32_t automaton);
  Value invoke(const Builtin& builtin, Value self, std::span<const Value> arguments, Token& token,
               uint32_t edge);
  Value work_out(Token& token, uint32_t automaton, size_t captures);

  // tests.cpp
  bool test(Token& token, const fsa::Edge& edge);
  bool passes(Token& token, const fsa::Edge& edge);

  const Executable& executable_;
  const std::vector<fsa::Edge>& edges_;
  Heap& heap_;
  Tokens& tokens_;
  World& world_;
  Observer* observer_;
  uint32_t last_call_ = fsa::kNone;
  // Scratch space, kept to save allocations.
  std::vector<Value> operands_;
  std::vector<Value> stack_;
};

// In an observed run, a path also keeps the edges that it crosses, as members from this number on.
inline constexpr uint32_t kFirstEdgeMember = 1U << 31;

}  // namespace troth::engine
