#pragma once

#include "fsa/syntax/tree.h"

namespace troth::fsa {

// A word of source. ("Token" is taken: tokens walk automata.)
struct Lexeme {
  enum class Kind : uint8_t { Name, Keyword, Symbol, Number, String, End };

  Kind kind = Kind::End;
  std::string text;  // a name in NFC; a string without its quotes and escapes
  Position position;
  bool starts_line = false;
  uint32_t partner = kNone;  // the index of the bracket that closes this one

  bool is(std::string_view word) const {
    return (kind == Kind::Keyword || kind == Kind::Symbol) && text == word;
  }
  bool is_name(std::string_view word) const { return kind == Kind::Name && text == word; }
};

// `text` is valid UTF-8. The last lexeme is End. Throws SourceError.
std::vector<Lexeme> lex(std::string_view text, uint32_t file);

}  // namespace troth::fsa
