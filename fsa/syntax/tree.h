#pragma once

// The syntax tree. Chains of one operator are flat, so its depth is bounded by the nesting limit.

#include <optional>
#include <stdexcept>

#include "fsa/program.h"

namespace troth::fsa {

// The name that θ goes by in scopes, which no program can bind. `θ` and `it` mean it unless they are bound.
inline constexpr const char* kTheta = "<θ>";
inline bool may_mean_theta(std::string_view name) { return name == "θ" || name == "it"; }

class SourceError : public std::runtime_error {
 public:
  SourceError(const Position& position, const std::string& message)
      : std::runtime_error(message), position(position) {}

  Position position;
};

struct Name {
  std::string text;
  Position position;
};

struct Pattern {
  enum class Kind : uint8_t {
    Wildcard,
    Variable,  // `name`
    Literal,
    Tuple,
    List,
    Cons,     // heads, then the tail
    Record,   // a part for each of `keys`
    Unapply,  // `name`(parts)
    As,       // parts[0] as `name`
  };

  Kind kind = Kind::Wildcard;
  Position position;
  std::string name;
  Constant literal;
  std::vector<Pattern> parts;
  std::vector<std::string> keys;

  bool is_strict() const {
    return kind == Kind::As ? parts[0].is_strict() : kind != Kind::Wildcard && kind != Kind::Variable;
  }
  // In order of appearance.
  std::vector<Name> variables() const;
};

// What stands between two parts of a chain.
struct Link {
  Name op;                         // an operator; in a Sequence, ">>" or ">*>"
  std::optional<Pattern> pattern;  // of `>p>` and `<p<`
};

struct Declaration;

struct Expression {
  enum class Kind : uint8_t {
    Literal,
    Name,  // `name`
    Stop,
    // parts[0](the rest). Tuples, lists, records and fields are calls of the primitives below.
    Call,
    Operators,       // binary, from the left
    RightOperators,  // `:`, from the right
    Parallel,
    Sequence,
    Prune,
    Otherwise,
    If,     // condition, branch, ..., last branch
    Block,  // declarations, then parts[0]; a lambda is a Block that names its one function
  };

  Kind kind = Kind::Stop;
  Position position;
  std::string name;
  Constant literal;
  std::vector<Expression> parts;
  std::vector<Link> links;  // one fewer than parts, in chains that have them
  std::vector<Declaration> declarations;
  bool looks_like_key = false;  // a Name written as the key of a JSON-style record

  bool is_primitive(std::string_view primitive) const {
    return kind == Kind::Literal && literal.kind == Constant::Kind::Primitive && literal.text == primitive;
  }
};

namespace primitive {
inline constexpr const char* kTuple = "_tuple";
inline constexpr const char* kList = "_list";
inline constexpr const char* kRecord = "_record";  // key, value, key, value, ...
inline constexpr const char* kField = "_field";    // value, key
inline constexpr const char* kPart = "_part";      // tuple, index
inline constexpr const char* kMakeSite = "MakeSite";
}  // namespace primitive

inline constexpr const char* kLambda = "lambda";

struct Clause {
  Position position;
  std::vector<Pattern> parameters;
  std::optional<Expression> guard;
  Expression body;
};

struct Function {
  std::string name;
  std::vector<Clause> clauses;
};

struct Declaration {
  enum class Kind : uint8_t {
    Val,        // `pattern` = `value`
    Functions,  // adjacent, and so mutually recursive
    Site,       // `name`, and a URL as `constant`.text if the program gives one
    Constant,   // `name` stands for `constant`: a constructor, or a primitive of the prelude
  };

  Kind kind = Kind::Val;
  Name name;
  Pattern pattern;
  Expression value;
  std::vector<Function> functions;
  Constant constant;
};

Expression literal_expression(Constant constant, const Position& position);
Expression name_expression(const Name& name);
Expression call_expression(Expression callee, std::vector<Expression> arguments);
Expression primitive_call(const char* primitive, const Position& position, std::vector<Expression> arguments);
Expression lambda_expression(Clause clause);

// Moves its arguments in, where a braced list would copy whole trees.
template <class... Parts>
std::vector<Expression> expressions(Parts&&... parts) {
  std::vector<Expression> all;
  (all.push_back(std::forward<Parts>(parts)), ...);
  return all;
}

}  // namespace troth::fsa
