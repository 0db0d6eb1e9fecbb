#include "fsa/syntax/parser.h"

#include <algorithm>

namespace troth::fsa {
namespace {

constexpr std::string_view kOperatorNames[] = {
    "+", "-", "*", "/", "%", "**", ":", "=", "/=", "<:", ":>", "<=", ">=", "&&", "||", "~", "?", ":="};

std::string describe(const Lexeme& lexeme) {
  constexpr size_t kLongest = 40;
  if (lexeme.kind == Lexeme::Kind::End) return "the end of the file";
  if (lexeme.kind == Lexeme::Kind::String) return "a string";
  return lexeme.text.size() > kLongest ? "a long word" : "`" + lexeme.text + "`";
}

}  // namespace

void Parser::Nesting::deepen() {
  const Limits& limits = parser_.sources_.limits();
  if (++parser_.depth_ > limits.nesting) {
    throw SourceError(parser_.peek().position, LimitExceeded(limits, &Limits::nesting).what());
  }
}

Expression Parser::program() {
  if (peek().kind == Lexeme::Kind::End) throw SourceError(peek().position, "the program is empty");
  Expression goal = at_declaration() ? block() : expression();
  if (peek().kind == Lexeme::Kind::End) return goal;
  if (at_declaration()) {
    throw SourceError(peek().position, "a declaration must come before the expression that uses it");
  }
  if (lexemes_[0].kind == Lexeme::Kind::Name && lexemes_[1].is("=")) {
    throw SourceError(lexemes_[0].position,
                      "`=` compares; declare a variable with `val " + lexemes_[0].text + " = ...`");
  }
  unexpected("a combinator (`>>`, `|`, `<<`, `;`) or the end of the program");
}

std::vector<Declaration> Parser::library() {
  std::vector<Declaration> found = declarations();
  if (peek().kind != Lexeme::Kind::End) unexpected("a declaration: an included file holds nothing else");
  return found;
}

const Lexeme& Parser::next() {
  const Lexeme& lexeme = peek();
  if (lexeme.kind != Lexeme::Kind::End) ++at_;
  return lexeme;
}

bool Parser::accept(std::string_view word) {
  if (!peek().is(word)) return false;
  ++at_;
  return true;
}

void Parser::expect(std::string_view word, std::string_view purpose) {
  if (!accept(word)) unexpected("`" + std::string(word) + "` " + std::string(purpose));
}

void Parser::close(const Lexeme& opener, std::string_view closer) {
  if (accept(closer)) return;
  if (peek().kind == Lexeme::Kind::End) {
    throw SourceError(opener.position,
                      "this `" + opener.text + "` is never closed with `" + std::string(closer) + "`");
  }
  expect(closer, "to close the `" + opener.text + "` on line " + std::to_string(opener.position.line));
}

void Parser::unexpected(std::string_view wanted) const {
  std::string message = "expected " + std::string(wanted) + ", but found " + describe(peek());
  const Lexeme& before = lexemes_[at_ == 0 ? 0 : at_ - 1];
  if (before.is_name("let") || before.is_name("var") || before.is_name("const"))
    message += "; a variable is declared with `val x = 1`";
  if (before.is_name("return")) message += "; Orc has no `return`";
  if (peek().is("#")) message += "; a comment starts with `--`";
  if (peek().is("<") && wanted == "an expression" && peek(1).kind == Lexeme::Kind::Name && !peek(2).is("<")) {
    message += "; XML is out of scope";
  }
  if (peek().is_name("where")) message += "; write `f where x :in g`";
  if (peek().is("[") && !peek().starts_line) message += "; for an item of a list, write `index(list, n)`";
  if (peek().is_name("and") || peek().is_name("or")) message += "; the operators are `&&` and `||`";
  throw SourceError(peek().position, message);
}

bool Parser::at_operator_name() const {
  if (!peek().is("(")) return false;
  if (peek(1).kind == Lexeme::Kind::Number) return peek(1).text == "0" && peek(2).is("-") && peek(3).is(")");
  return peek(2).is(")") && std::ranges::any_of(kOperatorNames, [&](auto name) { return peek(1).is(name); });
}

Name Parser::variable_name(std::string_view role) {
  const Position position = peek().position;
  if (at_operator_name()) {
    std::string text;
    for (next(); !accept(")");) text += next().text;
    return {text, position};
  }
  if (peek().kind == Lexeme::Kind::Keyword) {
    throw SourceError(position,
                      "expected " + std::string(role) + ", but `" + peek().text + "` is a reserved word");
  }
  if (peek().kind != Lexeme::Kind::Name) unexpected(role);
  if (peek().text.starts_with('_') && !in_prelude())
    throw SourceError(position, "a name cannot start with `_`");
  return {next().text, position};
}

Name Parser::field_name() {
  // Fields come from other people's JSON, where any word may be one.
  if (peek().kind != Lexeme::Kind::Name && peek().kind != Lexeme::Kind::Keyword) unexpected("a field's name");
  const Lexeme& word = next();
  return {word.text, word.position};
}

std::optional<Constant> Parser::literal() {
  using enum Constant::Kind;
  if (peek().is("-") && peek(1).kind == Lexeme::Kind::Number) {
    next();
    return Constant{Number, "-" + next().text};
  }
  if (peek().kind == Lexeme::Kind::Number) return Constant{Number, next().text};
  if (peek().kind == Lexeme::Kind::String) return Constant{String, next().text};
  if (accept("true")) return Constant{True};
  if (accept("false")) return Constant{False};
  if (accept("signal")) return Constant{Signal};
  if (accept("null")) return Constant{Null};
  return std::nullopt;
}

}  // namespace troth::fsa
