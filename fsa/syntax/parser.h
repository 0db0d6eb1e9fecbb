#pragma once

#include "fsa/syntax/lexer.h"
#include "fsa/syntax/parse.h"

namespace troth::fsa {

// Recursive descent over one file. Every method throws SourceError.
class Parser {
 public:
  Parser(std::vector<Lexeme> lexemes, Sources& sources, uint64_t depth)
      : lexemes_(std::move(lexemes)), sources_(sources), depth_(depth) {}

  Expression program();
  std::vector<Declaration> library();

 private:
  // Counts levels of nesting for as long as it lives.
  class Nesting {
   public:
    explicit Nesting(Parser& parser) : parser_(parser), outer_(parser.depth_) {}
    Nesting(const Nesting&) = delete;
    ~Nesting() { parser_.depth_ = outer_; }
    void deepen();

   private:
    Parser& parser_;
    uint64_t outer_;
  };

  // parser.cpp
  const Lexeme& peek(size_t ahead = 0) const { return lexemes_[std::min(at_ + ahead, lexemes_.size() - 1)]; }
  const Lexeme& next();
  bool accept(std::string_view word);
  void expect(std::string_view word, std::string_view purpose);
  void close(const Lexeme& opener, std::string_view closer);
  [[noreturn]] void unexpected(std::string_view wanted) const;
  bool in_prelude() const { return peek().position.file == kNone; }
  bool at_operator_name() const;
  Name variable_name(std::string_view role);
  Name field_name();
  std::optional<Constant> literal();
  // Items between the opening bracket that is next and `closer`, separated by commas.
  template <class Item>
  void bracketed(std::string_view closer, Item item) {
    const Lexeme& opener = next();
    if (!peek().is(closer)) {
      do {
        item();
      } while (accept(",") && !peek().is(closer));
    }
    close(opener, closer);
  }

  // expressions.cpp
  Expression expression();
  Expression nested_expression();
  Expression joined(Expression::Kind kind, std::string_view symbol, Expression (Parser::*part)());
  Expression prune();
  bool at_binding(size_t ahead) const;
  Expression parallel();
  Expression sequence();
  Pattern combinator_pattern(std::string_view bracket);
  Expression operators(size_t level);
  Expression prefixed();
  Expression postfixed();
  bool at_type_arguments() const;
  Expression primary();
  std::vector<Expression> arguments(std::string_view closer);
  Expression record();
  Expression braces();
  Expression conditional();
  Expression block();

  // declarations.cpp
  bool at_declaration() const;
  std::vector<Declaration> declarations();
  void definition(std::vector<std::pair<std::string, Clause>>& clauses);
  bool at_signature();
  Clause clause(const Position& position);
  void type_declaration(std::vector<Declaration>& into);
  Declaration site_declaration();

  // patterns.cpp
  Pattern whole_pattern();
  std::vector<Pattern> parameters();
  Pattern pattern();
  Pattern simple_pattern();
  void skip_type();
  void skip_types(std::string_view closer);

  std::vector<Lexeme> lexemes_;
  size_t at_ = 0;
  Sources& sources_;
  uint64_t depth_;
  // The last `(` or `-` that began a line, yet continued the expression before it.
  std::optional<Position> swallowed_line_;
  // The first `;` that ended a line, as it would end a statement elsewhere.
  std::optional<Position> line_ending_semicolon_;
};

}  // namespace troth::fsa
