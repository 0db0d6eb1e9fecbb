#pragma once

// The papers' calculus as trees, for the tests' own interpreters.

#include <memory>
#include <string>

#include "tests/properties/generators/random.h"

namespace troth::test {

struct Term;
using Expression = std::shared_ptr<const Term>;
// A parameter is θ, a variable (v1, x, y or z), or a value in Orc syntax.
using Parameters = std::vector<std::string>;

inline constexpr const char* kTheta = "θ";
bool is_variable(const std::string& parameter);

struct Term {
  enum class Kind : uint8_t {
    Stop,
    Local,    // `name` is let, fst or Min
    Timer,    // publishes its parameter, if it has one, after `time`
    Remote,   // `name` is the site
    Defined,  // `name` is the definition, whose body is `left`, of the parameter x
    Parallel,
    Sequence,  // binds θ, and `name` unless it is empty, in `right`
    Where,     // binds `name` in `left`
    Otherwise,
    Star,     // binds θ on both sides, at first to its parameter
    Waiting,  // ?k, in an interpreter only: `name` is the call, or empty for a timer; it is due at `time`
  };

  Kind kind = Kind::Stop;
  std::string name;
  Parameters parameters;
  Expression left;
  Expression right;
  int64_t time = 0;
};

Expression make(Term term);
Expression stop();
Expression let(Parameters parameters);
Expression timer(int64_t time, Parameters value = {});
Expression remote(std::string site, Parameters parameters = {});
Expression par(Expression f, Expression g);
Expression seq(Expression f, Expression g);
Expression seq(Expression f, std::string x, Expression g);
Expression where(Expression f, std::string x, Expression g);
Expression otherwise(Expression f, Expression g);
Expression star(Expression f, Expression g);

// What the local sites publish for these values.
std::string tuple_of(const Parameters& values);
// [value/variable]f
Expression substitute(const Expression& f, const std::string& variable, const std::string& value);

std::string text_of(const Expression& f);
// A whole program, with its declarations.
std::string source_of(const Expression& f);

enum class Notation : uint8_t {
  Lectures,  // no `;` and no definitions; each call is to a site of its own
  Tokens,    // everything
  Instant,   // no site and no timer
};

class ExpressionGenerator {
 public:
  ExpressionGenerator(Random& random, Notation notation) : random_(random), notation_(notation) {}

  // Of about `size` terms, whose free variables are among `scope`. Every loop takes time.
  Expression generate(int size, const Parameters& scope);

 private:
  Expression term(const Parameters& scope);
  Expression call(const Parameters& scope);
  Expression loop_step(int size, const Parameters& scope);
  std::string parameter(const Parameters& scope);
  std::string fresh(const char* prefix) { return prefix + std::to_string(++names_); }

  Random& random_;
  Notation notation_;
  int names_ = 0;
};

}  // namespace troth::test
