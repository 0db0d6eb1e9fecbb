#include "tests/properties/generators/expression.h"

#include <algorithm>
#include <set>

namespace troth::test {
namespace {

using Kind = Term::Kind;

std::string listed(const Parameters& parameters) {
  std::string text;
  for (const std::string& parameter : parameters) text += (text.empty() ? "" : ", ") + parameter;
  return text;
}

void declare(const Expression& f, std::set<std::string>& sites, std::set<std::string>& definitions) {
  if (!f) return;
  if (f->kind == Kind::Remote) sites.insert("site " + f->name + "\n");
  if (f->kind == Kind::Defined) definitions.insert("def " + f->name + "(x) = " + text_of(f->left) + "\n");
  declare(f->left, sites, definitions);
  declare(f->right, sites, definitions);
}

Parameters with(Parameters scope, const std::string& name) {
  if (!name.empty()) scope.push_back(name);
  return scope;
}

}  // namespace

bool is_variable(const std::string& parameter) { return parameter == kTheta || parameter[0] >= 'v'; }

Expression make(Term term) { return std::make_shared<const Term>(std::move(term)); }
Expression stop() { return make({}); }
Expression let(Parameters parameters) { return make({Kind::Local, "let", std::move(parameters)}); }
Expression timer(int64_t time, Parameters value) {
  return make({Kind::Timer, "", std::move(value), {}, {}, time});
}
Expression remote(std::string site, Parameters parameters) {
  return make({Kind::Remote, std::move(site), std::move(parameters)});
}
Expression par(Expression f, Expression g) {
  return make({Kind::Parallel, "", {}, std::move(f), std::move(g)});
}
Expression seq(Expression f, Expression g) { return seq(std::move(f), "", std::move(g)); }
Expression seq(Expression f, std::string x, Expression g) {
  return make({Kind::Sequence, std::move(x), {}, std::move(f), std::move(g)});
}
Expression where(Expression f, std::string x, Expression g) {
  return make({Kind::Where, std::move(x), {}, std::move(f), std::move(g)});
}
Expression otherwise(Expression f, Expression g) {
  return make({Kind::Otherwise, "", {}, std::move(f), std::move(g)});
}
Expression star(Expression f, Expression g) {
  return make({Kind::Star, "", {kTheta}, std::move(f), std::move(g)});
}

std::string tuple_of(const Parameters& values) {
  return values.empty() ? "signal" : values.size() == 1 ? values[0] : "(" + listed(values) + ")";
}

Expression substitute(const Expression& f, const std::string& variable, const std::string& value) {
  if (!f) return f;
  Term term = *f;
  std::ranges::replace(term.parameters, variable, value);
  const bool theta = variable == kTheta;
  const bool bound_in_both = f->kind == Kind::Star && theta;
  const bool bound_in_left = f->kind == Kind::Defined || (f->kind == Kind::Where && f->name == variable);
  const bool bound_in_right = f->kind == Kind::Sequence && (theta || f->name == variable);
  if (!bound_in_both && !bound_in_left) term.left = substitute(f->left, variable, value);
  if (!bound_in_both && !bound_in_right) term.right = substitute(f->right, variable, value);
  const bool same = term.left == f->left && term.right == f->right && term.parameters == f->parameters;
  return same ? f : make(std::move(term));
}

std::string text_of(const Expression& f) {
  const auto joined = [&](const std::string& combinator) {
    return "(" + text_of(f->left) + " " + combinator + " " + text_of(f->right) + ")";
  };
  switch (f->kind) {
    case Kind::Stop: return "stop";
    case Kind::Local:
    case Kind::Remote:
    case Kind::Defined: return f->name + "(" + listed(f->parameters) + ")";
    case Kind::Timer: return "timer(" + listed(with({std::to_string(f->time)}, listed(f->parameters))) + ")";
    case Kind::Parallel: return joined("|");
    case Kind::Sequence: return joined(">" + f->name + ">");
    case Kind::Where: return joined(f->name.empty() ? "<<" : "where " + f->name + " :in");
    case Kind::Otherwise: return joined(";");
    case Kind::Star: return joined(f->parameters[0] == kTheta ? ">*>" : ">* from " + f->parameters[0] + ">");
    case Kind::Waiting: return "?" + f->name + "(" + listed(f->parameters) + ")" + std::to_string(f->time);
  }
  return {};
}

std::string source_of(const Expression& f) {
  std::set<std::string> sites;
  std::set<std::string> definitions;
  declare(f, sites, definitions);
  std::string source;
  for (const std::string& site : sites) source += site;
  for (const std::string& definition : definitions) source += definition;
  return source + (source.empty() ? "" : "#\n") + text_of(f) + "\n";
}

std::string ExpressionGenerator::parameter(const Parameters& scope) {
  if (scope.empty() || random_.one_in(8)) return std::to_string(random_.below(10));
  return random_.one_in(2) ? scope.back() : random_.pick(scope);
}

Expression ExpressionGenerator::call(const Parameters& scope) {
  Parameters parameters(random_.below(3));
  for (std::string& each : parameters) each = parameter(scope);
  return remote(
      notation_ == Notation::Lectures ? fresh("S") : random_.pick<std::string>({"M", "N", "R", "S"}),
      parameters);
}

Expression ExpressionGenerator::term(const Parameters& scope) {
  const Parameters two{parameter(scope), parameter(scope)};
  switch (random_.below(notation_ == Notation::Instant ? 4 : 15)) {
    case 0: return random_.one_in(2) ? stop() : let({});
    case 1: return let({two[0]});
    case 2: return let(two);
    case 3: return make({Kind::Local, "fst", two});
    case 4: return timer(random_.below(4));
    case 5: return timer(1 + random_.below(6), {two[0]});
    case 6: {
      const Parameters offers{fresh("v"), fresh("v")};
      const Expression first = where(make({Kind::Local, "Min", offers}), offers[0], call(scope));
      return where(first, offers[1], call(scope));
    }
    default: return call(scope);
  }
}

Expression ExpressionGenerator::loop_step(int size, const Parameters& scope) {
  if (size == 1) return random_.one_in(3) ? timer(2 + random_.below(3), {kTheta}) : call(scope);
  const Expression slow = call(scope);
  const Expression rest = generate(size - 1, scope);
  return random_.one_in(2) ? seq(slow, rest) : seq(rest, slow);
}

Expression ExpressionGenerator::generate(int size, const Parameters& scope) {
  if (size <= 1) return term(scope);
  const int left = 1 + random_.below(size - 1);
  const int choice = random_.below(notation_ == Notation::Lectures  ? 11
                                   : notation_ == Notation::Instant ? 10
                                                                    : 15);
  if (choice == 10) {
    const Expression step = loop_step(std::min(left, 3), with(scope, kTheta));
    return star(step, generate(size - left, with(scope, kTheta)));
  }
  if (choice == 11) {
    const Expression body = generate(size - 1, {"x"});
    return make({Kind::Defined, fresh("E"), {parameter(scope)}, body});
  }
  if (choice < 4) {
    const std::string x = fresh("v");
    const Expression f = generate(left, with(scope, x));
    return where(f, x, generate(size - left, scope));
  }
  const Expression f = generate(left, scope);
  if (choice < 8) {
    const std::string x = random_.one_in(2) ? fresh("v") : "";
    return seq(f, x, generate(size - left, with(with(scope, kTheta), x)));
  }
  const Expression g = generate(size - left, scope);
  return choice < 10 ? par(f, g) : otherwise(f, g);
}

}  // namespace troth::test
