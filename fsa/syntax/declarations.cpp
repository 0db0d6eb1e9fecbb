#include <algorithm>
#include <unordered_map>

#include "fsa/syntax/parser.h"

namespace troth::fsa {
namespace {

Expression site_of(Expression function) {
  const Position position = function.position;
  return primitive_call(primitive::kMakeSite, position, expressions(std::move(function)));
}

// `decls goal` becomes `MakeSite(lambda() = decls {. m = MakeSite(m), ... .} | goal >> stop)()`: the
// instance is the record of its methods, and its goal lives on, out of reach of pruning.
Expression class_body(Expression body) {
  const Position position = body.position;
  if (body.kind != Expression::Kind::Block) {
    body = Expression{
        .kind = Expression::Kind::Block, .position = position, .parts = expressions(std::move(body))};
  }
  std::vector<Expression> methods;
  for (const Declaration& declaration : body.declarations) {
    for (const Function& method : declaration.functions) {
      const Position at = method.clauses[0].position;
      methods.push_back(literal_expression({Constant::Kind::String, method.name}, at));
      methods.push_back(site_of(name_expression({method.name, at})));
    }
  }
  Expression goal{.kind = Expression::Kind::Sequence,
                  .position = position,
                  .parts = expressions(std::move(body.parts[0]), Expression{.position = position}),
                  .links = {Link{{">>", position}}}};
  body.parts[0] = {.kind = Expression::Kind::Parallel,
                   .position = position,
                   .parts = expressions(primitive_call(primitive::kRecord, position, std::move(methods)),
                                        std::move(goal))};
  return call_expression(site_of(lambda_expression({.position = position, .body = std::move(body)})), {});
}

std::vector<Function> group_by_name(std::vector<std::pair<std::string, Clause>> clauses) {
  std::vector<Function> functions;
  std::unordered_map<std::string, size_t> index;
  for (auto& [name, clause] : clauses) {
    const auto [entry, is_new] = index.emplace(name, functions.size());
    if (is_new) functions.push_back({name});
    std::vector<Clause>& siblings = functions[entry->second].clauses;
    if (!is_new && siblings[0].parameters.size() != clause.parameters.size()) {
      throw SourceError(clause.position, "every clause of `" + name +
                                             "` needs the same number of parameters: " + "the first has " +
                                             std::to_string(siblings[0].parameters.size()));
    }
    siblings.push_back(std::move(clause));
  }
  return functions;
}

}  // namespace

bool Parser::at_declaration() const {
  const Lexeme& word = peek();
  if (word.is("val") || word.is("def") || word.is("type") || word.is("include") || word.is("import"))
    return true;
  if (in_prelude() && word.is_name("primitive")) return true;
  return word.is_name("site") && peek(1).kind == Lexeme::Kind::Name && !peek(1).starts_line;
}

std::vector<Declaration> Parser::declarations() {
  std::vector<Declaration> found;
  for (; at_declaration(); accept("#")) {
    const Position position = peek().position;
    if (peek().is("def")) {
      Declaration group{.kind = Declaration::Kind::Functions, .name = {"", position}};
      std::vector<std::pair<std::string, Clause>> clauses;
      for (; accept("def"); accept("#")) definition(clauses);
      group.functions = group_by_name(std::move(clauses));
      found.push_back(std::move(group));
    } else if (accept("val")) {
      Declaration val{.name = {"", position}, .pattern = whole_pattern()};
      expect("=", "after the name, as in `val x = 1`");
      val.value = nested_expression();
      found.push_back(std::move(val));
    } else if (accept("type")) {
      type_declaration(found);
    } else if (accept("include")) {
      if (peek().kind != Lexeme::Kind::String) unexpected("a file's name in quotes");
      Nesting nesting(*this);
      nesting.deepen();
      std::ranges::move(sources_.parse_include(next().text, position, depth_), std::back_inserter(found));
    } else if (accept("import")) {
      throw SourceError(position,
                        "Java classes, sites and types are out of scope: Troth does not support `import`. "
                        "Declare an HTTP site with `site Name`");
    } else if (next().text == "site") {
      found.push_back(site_declaration());
    } else {
      do {
        const Name name = variable_name("a primitive's name");
        found.push_back({.kind = Declaration::Kind::Constant,
                         .name = name,
                         .constant = {Constant::Kind::Primitive, name.text}});
      } while (accept(","));
    }
  }
  return found;
}

void Parser::definition(std::vector<std::pair<std::string, Clause>>& clauses) {
  const bool is_class = peek().is_name("class") && peek(1).kind == Lexeme::Kind::Name;
  if (is_class) next();
  const Name name = variable_name("the function's name");
  if (peek().is("[")) skip_types("]");
  if (at_signature()) {
    skip_types(")");
    next();
    skip_type();
    return;
  }
  Clause found = clause(name.position);
  if (is_class) found.body = class_body(std::move(found.body));
  clauses.emplace_back(name.text, std::move(found));
}

// `(types) :: type`, with no body after it.
bool Parser::at_signature() {
  if (!peek().is("(") || peek().partner == kNone || !lexemes_[peek().partner + 1].is("::")) return false;
  const size_t start = at_;
  at_ = peek().partner + 2;
  skip_type();
  const bool guarded = peek().is("if") && peek(1).partner != kNone && lexemes_[peek(1).partner + 1].is("=");
  const bool has_body = guarded || peek().is("=");
  at_ = start;
  return !has_body;
}

Clause Parser::clause(const Position& position) {
  if (peek().is("[")) skip_types("]");
  if (!peek().is("(")) unexpected("`(` and the parameters, as in `f(x) = x + 1`");
  Clause found{.position = position, .parameters = parameters()};
  if (accept("::")) skip_type();
  if (accept("if")) {
    if (!peek().is("(")) unexpected("`(`: a guard is written `if (condition)`");
    const Lexeme& opener = next();
    found.guard = nested_expression();
    close(opener, ")");
  }
  if (accept("::")) skip_type();
  expect("=", "and the function's body");
  found.body = nested_expression();
  return found;
}

void Parser::type_declaration(std::vector<Declaration>& into) {
  variable_name("the type's name");
  if (peek().is("[")) skip_types("]");
  expect("=", "after the type's name");
  if (peek().kind != Lexeme::Kind::Name || !peek(1).is("(") || peek(1).starts_line) return skip_type();
  do {
    const Name name = variable_name("a constructor's name");
    if (!peek().is("(")) unexpected("`(` and the constructor's fields");
    uint32_t fields = 0;
    bracketed(")", [&] {
      if (!accept("_")) skip_type();
      ++fields;
    });
    into.push_back({.kind = Declaration::Kind::Constant,
                    .name = name,
                    .constant = {Constant::Kind::Constructor, name.text, fields}});
  } while (accept("|"));
}

Declaration Parser::site_declaration() {
  Declaration site{.kind = Declaration::Kind::Site, .name = variable_name("the site's name")};
  if (!accept("=")) return site;
  if (peek().kind != Lexeme::Kind::String) unexpected("the site's URL in quotes");
  const Lexeme& url = next();
  if (!url.text.starts_with("http://") && !url.text.starts_with("https://")) {
    throw SourceError(url.position,
                      "a site's URL starts with http:// or https://; Java sites are out of scope");
  }
  site.constant.text = url.text;
  return site;
}

}  // namespace troth::fsa
