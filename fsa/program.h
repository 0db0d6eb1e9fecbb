#pragma once

// A compiled program: one finite graph for the goal, one for each variable that `where`, `val` or a
// nested expression binds, and one for each function. It is stored with each program version: see
// base/codec.h before changing it.
//
// A token on an edge has a stack of local slots, the values that its automaton captured, and the
// value that the last term published. At a node it forks, once for each edge that leaves.

#include <cstdint>
#include <string>
#include <vector>

#include "fsa/diagnostic.h"

namespace troth::fsa {

inline constexpr uint32_t kNone = UINT32_MAX;

struct Position {
  uint32_t file = 0;  // in Program::files; kNone in the prelude
  uint32_t line = 0;
  uint32_t column = 0;
};

struct SourceFile {
  std::string name;
  std::string text;
};

struct Constant {
  enum class Kind : uint8_t {
    Signal,
    Null,
    True,
    False,
    Number,       // `text`, as written
    String,       // `text`
    Primitive,    // the built-in site named `text`
    Site,         // Program::sites[index]
    Constructor,  // of a datatype: named `text`, with `index` fields
    Function,     // automaton `index`, which captures nothing
  };

  Kind kind = Kind::Signal;
  std::string text;
  uint32_t index = 0;
};
constexpr Constant::Kind last_of(Constant::Kind) { return Constant::Kind::Function; }

struct Operand {
  enum class Kind : uint8_t {
    Constant,  // Program::constants[index]
    Local,     // slot `index`
    Captured,  // capture `index`
    Captures,  // all of this function's captures, which the functions defined with it share
    Input,
  };

  Kind kind = Kind::Constant;
  uint32_t index = 0;
};
constexpr Operand::Kind last_of(Operand::Kind) { return Operand::Kind::Input; }

enum class EdgeKind : uint8_t {
  // Terms, which publish.
  Value,         // operand 0
  Call,          // operand 0 with the rest as arguments
  CallFunction,  // automaton `target` with captures operand 0 and the rest as arguments
  Closure,       // automaton `target` with captures operand 0, once each is bound or has halted
  Stop,
  // These push a slot.
  Open,    // starts a clone of automaton `target`, capturing the operands
  Then,    // `>>`: the published value, which the path now keeps
  Bind,    // the published value, keeping nothing
  Define,  // the operands, as the captures of a group of functions
  // Drops every slot from `target` on.
  Close,
  // `>*>`: as Then, but into the top slot, and back to an earlier node.
  Repeat,
  // `f ; g`: f runs between the two; if it halts in silence, a token starts from Otherwise's `alternative`.
  Otherwise,
  Leave,
  // Tests wait for their operands. A token that fails one goes to `alternative`, or halts if it has none.
  If,           // operand 0 is true; if it has halted, so does the token
  Guard,        // operand 0 is true
  Await,        // no operand has halted
  MatchEqual,   // operand 0 equals operand 1
  MatchTuple,   // operand 0 is a tuple of `target`, whose parts are pushed
  MatchList,    // operand 0 is a list of `target`, whose items are pushed
  MatchCons,    // operand 0 is a list with a head and a tail, which are pushed
  MatchRecord,  // operand 0 is a record with the other operands as keys, whose values are pushed
};
constexpr EdgeKind last_of(EdgeKind) { return EdgeKind::MatchRecord; }

struct Edge {
  EdgeKind kind = EdgeKind::Stop;
  uint32_t from = 0;
  uint32_t to = 0;
  uint32_t alternative = kNone;
  uint32_t target = 0;
  std::vector<Operand> operands;
  bool tail = false;  // a call after which its automaton only closes slots and ends
  Position position;
  std::string label;  // for drawings
};

struct Node {
  uint32_t automaton = 0;
  uint32_t scope = kNone;  // the variable in a token's top slot here
};

struct Variable {
  uint32_t outer = kNone;  // the variable one slot down
  uint32_t slot = 0;
  // No edge from this one on reads it, nor can reach an edge that does.
  uint32_t dead_from = 0;
};

struct Automaton {
  enum class Kind : uint8_t { Goal, Clone, Function };

  Kind kind = Kind::Goal;
  std::string name;  // empty for a nested expression or a lambda
  uint32_t begin = 0;
  uint32_t end = 0;
  uint32_t parameters = 0;
  Position position;
};
constexpr Automaton::Kind last_of(Automaton::Kind) { return Automaton::Kind::Function; }

struct SiteDeclaration {
  std::string name;
  std::string url;  // empty unless the program gives one
  Position position;
};

// Nodes, edges and variables are numbered across all automata. The goal is automaton 0.
struct Program {
  std::vector<SourceFile> files;  // the main file first
  std::vector<SiteDeclaration> sites;
  std::vector<Constant> constants;
  std::vector<Automaton> automata;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<Variable> variables;
};

std::string encode_program(const Program& program);
// Throws CorruptData.
Program decode_program(std::string_view bytes);

// "file:line:column"
std::string describe(const Program& program, const Position& position);
Diagnostic diagnose(const std::vector<SourceFile>& files, const Position& position, std::string message);
// For a run-time error, whose `source` came from describe().
std::string render_error(const Program& program, const std::string& source, const std::string& message);

// Graphviz DOT, a cluster for each automaton outside the prelude.
std::string to_dot(const Program& program);

}  // namespace troth::fsa
