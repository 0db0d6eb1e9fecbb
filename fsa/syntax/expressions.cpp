#include <algorithm>
#include <array>

#include "fsa/syntax/parser.h"

namespace troth::fsa {
namespace {

using Kind = Expression::Kind;

struct Level {
  enum class Grouping : uint8_t { Left, Right, None };

  std::array<std::string_view, 6> symbols;
  Grouping grouping;
};

// Loosest first.
constexpr Level kLevels[] = {
    {{":="}, Level::Grouping::None},
    {{"&&", "||"}, Level::Grouping::Left},
    {{"=", "/=", "<:", ":>", "<=", ">="}, Level::Grouping::None},
    {{":"}, Level::Grouping::Right},
    {{"+", "-"}, Level::Grouping::Left},
    {{"*", "/", "%"}, Level::Grouping::Left},
    {{"**"}, Level::Grouping::Right},
};

constexpr const char* kRecordHint = "a record is written `{. a = 1, b = 2 .}`; plain braces only group";

Expression chain_of(Kind kind, Expression first) {
  return {.kind = kind, .position = first.position, .parts = expressions(std::move(first))};
}

// A chain of one part is that part.
Expression simplified(Expression chain) {
  if (chain.parts.size() == 1) return std::move(chain.parts[0]);
  return chain;
}

Expression key_expression(const Name& key) {
  return literal_expression({Constant::Kind::String, key.text}, key.position);
}

}  // namespace

Expression Parser::expression() {
  Expression result = joined(Kind::Otherwise, ";", &Parser::prune);
  while (accept("::") || accept(":!:")) skip_type();
  return result;
}

Expression Parser::nested_expression() {
  Nesting nesting(*this);
  nesting.deepen();
  return expression();
}

Expression Parser::joined(Kind kind, std::string_view symbol, Expression (Parser::*part)()) {
  Expression chain = chain_of(kind, (this->*part)());
  while (peek().is(symbol)) {
    const Lexeme& joiner = next();
    if (joiner.is(";") && peek().starts_line && !joiner.starts_line && !line_ending_semicolon_)
      line_ending_semicolon_ = joiner.position;
    chain.parts.push_back((this->*part)());
  }
  return simplified(std::move(chain));
}

Expression Parser::prune() {
  Expression chain = chain_of(Kind::Prune, parallel());
  for (bool in_where = false;;) {
    Link link{{"<<", peek().position}, Pattern{.position = peek().position}};
    const bool introduced = peek().is_name("where") || (in_where && peek().is(","));
    if (peek().is("<") || peek().is("<<")) {
      in_where = false;
      if (!accept("<<")) link.pattern = combinator_pattern("<");
    } else if (introduced ? at_binding(1) : in_where && at_binding(0)) {
      in_where = true;
      if (introduced) next();
      link.pattern = whole_pattern();
      expect(":∈", "(or `:in`) after the pattern");
    } else {
      return simplified(std::move(chain));
    }
    chain.links.push_back(std::move(link));
    chain.parts.push_back(parallel());
  }
}

// Whether `pattern :∈` comes next. `where` is a keyword only there, as Orc programs may use the name.
bool Parser::at_binding(size_t ahead) const {
  bool after_word = false;
  for (size_t i = at_ + ahead; i < lexemes_.size(); ++i) {
    const Lexeme& lexeme = lexemes_[i];
    if (lexeme.is(":∈")) return i > at_ + ahead;
    const bool joins = lexeme.is(":") || lexeme.is("::") || lexeme.is("as") || lexeme.is("-");
    if (lexeme.partner != kNone) {
      i = lexeme.partner;
    } else if (!joins && (after_word || lexeme.kind == Lexeme::Kind::Symbol)) {
      return false;
    }
    after_word = !joins;
  }
  return false;
}

Expression Parser::parallel() { return joined(Kind::Parallel, "|", &Parser::sequence); }

Expression Parser::sequence() {
  Expression chain = chain_of(Kind::Sequence, operators(0));
  while (peek().is(">>") || peek().is(">*>") || peek().is(">")) {
    Link link{{peek().is(">*>") ? ">*>" : ">>", peek().position}};
    if (!accept(">>") && !accept(">*>")) link.pattern = combinator_pattern(">");
    chain.links.push_back(std::move(link));
    chain.parts.push_back(operators(0));
  }
  return simplified(std::move(chain));
}

Pattern Parser::combinator_pattern(std::string_view bracket) {
  const Position position = next().position;
  const size_t start = at_;
  try {
    Pattern found = whole_pattern();
    if (accept(bracket)) return found;
  } catch (const SourceError& error) {
    if (std::string_view(error.what()).starts_with("limit ")) throw;
    // A fault inside a pattern that does end in its bracket is no comparison.
    const uint32_t partner = lexemes_[start].partner;
    if (lexemes_[partner == kNone ? at_ : partner + 1].is(bracket)) throw;
  }
  throw SourceError(position, bracket == "<"
                                  ? "`<` starts the combinator `f <x< g`; for \"less than\" write `<:`"
                                  : "`>` starts the combinator `f >x> g`; for \"greater than\" write `:>`");
}

Expression Parser::operators(size_t level) {
  if (level == std::size(kLevels)) return prefixed();
  const auto& [symbols, grouping] = kLevels[level];
  Expression chain = chain_of(grouping == Level::Grouping::Right ? Kind::RightOperators : Kind::Operators,
                              operators(level + 1));
  while (peek().kind == Lexeme::Kind::Symbol && std::ranges::find(symbols, peek().text) != symbols.end()) {
    const Lexeme& op = next();
    if (grouping == Level::Grouping::None && !chain.links.empty()) {
      throw SourceError(op.position, "`" + op.text + "` cannot follow `" + chain.links[0].op.text +
                                         "` without brackets: these operators do not chain");
    }
    if (op.starts_line && op.is("-")) swallowed_line_ = op.position;
    chain.links.push_back({{op.text, op.position}});
    chain.parts.push_back(operators(level + 1));
  }
  return simplified(std::move(chain));
}

Expression Parser::prefixed() {
  const bool negates = peek().is("-") && peek(1).kind != Lexeme::Kind::Number;
  if (!negates && !peek().is("~")) return postfixed();
  Nesting nesting(*this);
  nesting.deepen();
  const Name op{negates ? "0-" : "~", next().position};
  return call_expression(name_expression(op), expressions(prefixed()));
}

Expression Parser::postfixed() {
  const Position start = peek().position;
  Expression result = primary();
  Nesting nesting(*this);
  for (bool first = true;; first = false) {
    if (at_type_arguments()) skip_types("]");
    if (!peek().is("(") && !peek().is(".") && !peek().is("?")) return result;
    // Each link wraps the last; a first one costs no more than its own brackets.
    if (!first) nesting.deepen();
    const Position position = peek().position;
    if (peek().is("(")) {
      const bool starts_line = peek().starts_line;
      result = call_expression(std::move(result), arguments(")"));
      result.position = start;
      if (starts_line) swallowed_line_ = position;
    } else if (accept("?")) {
      result = call_expression(name_expression({"?", position}), expressions(std::move(result)));
    } else {
      next();
      const Name field = field_name();
      result = primitive_call(primitive::kField, field.position,
                              expressions(std::move(result), key_expression(field)));
    }
  }
}

bool Parser::at_type_arguments() const {
  if (!peek().is("[") || peek().partner == kNone || !lexemes_[peek().partner + 1].is("(")) return false;
  return peek(1).kind != Lexeme::Kind::Number && peek(1).kind != Lexeme::Kind::String;
}

Expression Parser::primary() {
  const Position position = peek().position;
  if (at_declaration()) {
    Nesting nesting(*this);
    nesting.deepen();
    return block();
  }
  if (auto constant = literal()) return literal_expression(std::move(*constant), position);
  if (peek().kind == Lexeme::Kind::Name || at_operator_name())
    return name_expression(variable_name("a name"));
  if (accept("stop")) return {.kind = Kind::Stop, .position = position};
  if (accept("lambda")) return lambda_expression(clause(position));
  if (peek().is("if")) return conditional();
  if (peek().is("[")) return primitive_call(primitive::kList, position, arguments("]"));
  if (peek().is("{.")) return record();
  if (peek().is("{")) return braces();
  if (!peek().is("(")) unexpected("an expression");
  std::vector<Expression> parts = arguments(")");
  if (parts.empty()) throw SourceError(position, "empty brackets are not a value: write `signal`");
  if (parts.size() == 1) return std::move(parts[0]);
  return primitive_call(primitive::kTuple, position, std::move(parts));
}

std::vector<Expression> Parser::arguments(std::string_view closer) {
  std::vector<Expression> found;
  bracketed(closer, [&] { found.push_back(nested_expression()); });
  return found;
}

Expression Parser::record() {
  const Position position = peek().position;
  std::vector<Expression> entries;
  bracketed(".}", [&] {
    const Position key = peek().position;
    entries.push_back(
        key_expression(peek().kind == Lexeme::Kind::String ? Name{next().text, key} : field_name()));
    expect("=", "after the key, as in `{. a = 1 .}`");
    entries.push_back(nested_expression());
  });
  return primitive_call(primitive::kRecord, position, std::move(entries));
}

Expression Parser::braces() {
  const Lexeme& opener = next();
  const bool keyed = peek(1).is(":") || peek(1).is("=");
  // No list is a literal, so `{a: 1}` cannot be a grouped `a : list`.
  const bool plain_value = peek(1).is(":") && peek(3).is("}") && peek(2).kind != Lexeme::Kind::Name;
  if (peek().is("}") || plain_value || (keyed && peek().kind == Lexeme::Kind::String)) {
    throw SourceError(opener.position, kRecordHint);
  }
  Expression inner = nested_expression();
  if (keyed && peek().is(",")) throw SourceError(opener.position, kRecordHint);
  close(opener, "}");
  if (keyed && !inner.parts.empty()) inner.parts[0].looks_like_key = true;
  return inner;
}

Expression Parser::conditional() {
  Expression chain{.kind = Kind::If, .position = peek().position};
  while (accept("if")) {
    const bool bracketed_test = peek().is("(");
    chain.parts.push_back(nested_expression());
    expect("then", bracketed_test ? "after the condition (the papers' site `if(b)` is `Ift(b)` here)"
                                  : "after the condition");
    chain.parts.push_back(nested_expression());
    expect("else", "(every `if` has one: `else stop` publishes nothing)");
  }
  chain.parts.push_back(nested_expression());
  return chain;
}

Expression Parser::block() {
  Expression result{.kind = Kind::Block, .position = peek().position};
  swallowed_line_.reset();
  result.declarations = declarations();
  const bool ended = peek().kind == Lexeme::Kind::End || peek().is(")") || peek().is("|") || peek().is(">>");
  if (ended && line_ending_semicolon_) {
    throw SourceError(*line_ending_semicolon_,
                      "`;` means \"otherwise\", and does not end a declaration: leave it out");
  }
  if (ended && swallowed_line_) {
    throw SourceError(*swallowed_line_,
                      "this line continues the declaration before it, which leaves no expression to "
                      "evaluate: end the declaration with `#`");
  }
  if (ended && !peek().is("|")) unexpected("an expression after the declarations");
  result.parts.push_back(expression());
  return result;
}

}  // namespace troth::fsa
