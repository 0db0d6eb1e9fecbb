// Patterns, and the types that may annotate them: Troth parses types and does not check them.

#include <unordered_set>

#include "fsa/syntax/parser.h"

namespace troth::fsa {
namespace {

void refuse_repeats(const Pattern& pattern) {
  std::unordered_set<std::string> seen;
  for (const Name& name : pattern.variables()) {
    if (!seen.insert(name.text).second) {
      throw SourceError(name.position,
                        "`" + name.text + "` is bound twice in this pattern; compare with a guard");
    }
  }
}

}  // namespace

Pattern Parser::whole_pattern() {
  Pattern found = pattern();
  refuse_repeats(found);
  return found;
}

std::vector<Pattern> Parser::parameters() {
  Pattern all{.kind = Pattern::Kind::Tuple};
  bracketed(")", [&] { all.parts.push_back(pattern()); });
  refuse_repeats(all);
  return std::move(all.parts);
}

Pattern Parser::pattern() {
  Nesting nesting(*this);
  nesting.deepen();
  Pattern found = simple_pattern();
  if (peek().is(":")) {
    Pattern cons{.kind = Pattern::Kind::Cons, .position = found.position};
    cons.parts.push_back(std::move(found));
    while (accept(":")) cons.parts.push_back(simple_pattern());
    found = std::move(cons);
  }
  if (accept("as")) {
    const Name name = variable_name("a name after `as`");
    Pattern named{.kind = Pattern::Kind::As, .position = name.position, .name = name.text};
    named.parts.push_back(std::move(found));
    found = std::move(named);
  }
  if (accept("::")) skip_type();
  return found;
}

Pattern Parser::simple_pattern() {
  Pattern found{.position = peek().position};
  const auto add_part = [&] { found.parts.push_back(pattern()); };
  if (accept("_")) return found;
  if (auto constant = literal()) {
    found.kind = Pattern::Kind::Literal;
    found.literal = std::move(*constant);
  } else if (peek().is("[")) {
    found.kind = Pattern::Kind::List;
    bracketed("]", add_part);
  } else if (peek().is("{.")) {
    found.kind = Pattern::Kind::Record;
    bracketed(".}", [&] {
      found.keys.push_back(peek().kind == Lexeme::Kind::String ? next().text : field_name().text);
      expect("=", "after the key, as in `{. a = x .}`");
      add_part();
    });
  } else if (peek().is("(") && !at_operator_name()) {
    found.kind = Pattern::Kind::Tuple;
    bracketed(")", add_part);
    if (found.parts.empty())
      throw SourceError(found.position, "empty brackets are not a pattern: write `signal`");
    if (found.parts.size() == 1) return std::move(found.parts[0]);
  } else {
    found.name = variable_name("a name or a pattern").text;
    found.kind = peek().is("(") ? Pattern::Kind::Unapply : Pattern::Kind::Variable;
    if (peek().is("(")) bracketed(")", add_part);
  }
  return found;
}

void Parser::skip_types(std::string_view closer) {
  bracketed(closer, [&] { skip_type(); });
}

void Parser::skip_type() {
  Nesting nesting(*this);
  nesting.deepen();
  sources_.has_types = true;
  if (accept("lambda")) {
    if (peek().is("[")) skip_types("]");
    if (!peek().is("(")) unexpected("`(` and the parameters' types");
    skip_types(")");
    expect("::", "and the result's type");
    skip_type();
  } else if (peek().is("(")) {
    skip_types(")");
  } else if (peek().is("{.")) {
    bracketed(".}", [&] {
      field_name();
      expect("::", "and the field's type");
      skip_type();
    });
  } else {
    do {
      variable_name("a type");
    } while (accept("."));
    if (peek().is("[") && !peek().starts_line) skip_types("]");
  }
}

}  // namespace troth::fsa
