#include "fsa/syntax/lexer.h"

#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cstdio>

#include "base/text.h"

namespace troth::fsa {
namespace {

constexpr std::string_view kKeywords[] = {"_",      "as",      "def",    "else", "false",  "if",
                                          "import", "include", "lambda", "null", "signal", "stop",
                                          "then",   "true",    "type",   "val"};

// Longer symbols come before their prefixes.
constexpr std::string_view kSymbols[] = {
    ":∈", ":!:", ">*>", "{.", ".}", "**", "/=", "<:", ":>", "<=", ">=", "&&", "||",
    ":=", "::",  ">>",  "<<", "(",  ")",  "[",  "]",  "{",  "}",  ",",  ".",  "?",
    "+",  "-",   "*",   "/",  "%",  "~",  ":",  "=",  "<",  ">",  "|",  ";",  "#"};

constexpr size_t kExponentDigits = 12;

struct Mistake {
  std::string_view text;
  const char* hint;
};
constexpr Mistake kMistakes[] = {
    {"==", "Orc has no `==`: test equality with `=`"},
    {"!=", "Orc has no `!=`: write `/=` for \"not equal\""},
    {"!", "Orc has no `!`: write `~` for \"not\""},
    {"=>", "Orc has no `=>`: write a function as `lambda(x) = ...`"},
    {"://", "a URL needs quotes, as in `site Hotel = \"http://...\"`"},
    {"//", "a comment starts with `--`, not `//`"},
    {"/*", "a block comment is written `{- ... -}`, not `/* ... */`"},
    {"'", "a string needs double quotes (\"), not single ones"},
    {"^", "Orc has no `^`: write `**` for a power"},
};

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

utf8proc_category_t category_of(char32_t c) { return utf8proc_category(static_cast<utf8proc_int32_t>(c)); }

bool starts_name(char32_t c) {
  const auto category = category_of(c);
  return c == '_' || (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
         category == UTF8PROC_CATEGORY_NL;
}

bool continues_name(char32_t c) {
  const auto category = category_of(c);
  return c == '\'' || (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_PC);
}

bool is_space(char32_t c) {
  const auto category = category_of(c);
  const bool invisible = c == 0x200b || c == 0x200e || c == 0x200f || c == 0xfeff;
  return (c >= '\t' && c <= '\r') || c == 0x85 || invisible ||
         (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP);
}

class Lexer {
 public:
  Lexer(std::string_view text, uint32_t file) : rest_(text), at_{file, 1, 1} {}

  std::vector<Lexeme> run() {
    std::vector<Lexeme> lexemes;
    std::vector<size_t> open_brackets;
    Position after_last = at_;
    for (skip_blanks(); !rest_.empty(); skip_blanks()) {
      Lexeme lexeme{.position = at_, .starts_line = lexemes.empty() || at_.line > after_last.line};
      read(lexeme);
      after_last = at_;
      const bool starts_pattern = lexeme.kind != Lexeme::Kind::Symbol || lexeme.is("(") || lexeme.is("[") ||
                                  lexeme.is("{.") || lexeme.is("-");
      if (starts_pattern && !lexemes.empty() && lexemes.back().is_name("where")) seen_where_ = true;
      if (lexeme.is("(") || lexeme.is("[") || lexeme.is("{") || lexeme.is("{.")) {
        open_brackets.push_back(lexemes.size());
      } else if (!open_brackets.empty() &&
                 (lexeme.is(")") || lexeme.is("]") || lexeme.is("}") || lexeme.is(".}"))) {
        lexemes[open_brackets.back()].partner = lexemes.size();
        open_brackets.pop_back();
      }
      lexemes.push_back(std::move(lexeme));
    }
    lexemes.push_back({.position = after_last});
    return lexemes;
  }

 private:
  char32_t peek(size_t offset = 0) const {
    return offset < rest_.size() ? first_code_point(rest_.substr(offset)).value : 0;
  }

  std::string_view take(size_t bytes) {
    const std::string_view taken = rest_.substr(0, bytes);
    for (const char byte : taken) {
      if (byte == '\n') {
        at_ = {at_.file, at_.line + 1, 1};
      } else if ((byte & 0xc0) != 0x80) {
        ++at_.column;
      }
    }
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view take_character() { return take(first_code_point(rest_).bytes); }

  std::string_view take_while(bool (*test)(char32_t)) {
    size_t bytes = 0;
    while (bytes < rest_.size() && test(peek(bytes))) bytes += first_code_point(rest_.substr(bytes)).bytes;
    return take(bytes);
  }

  void skip_blanks() {
    for (take_while(is_space); rest_.starts_with("--") || rest_.starts_with("{-"); take_while(is_space)) {
      if (rest_.front() == '-') {
        take(rest_.find('\n'));
      } else {
        skip_block_comment();
      }
    }
  }

  void skip_block_comment() {
    const Position start = at_;
    size_t depth = 0;
    do {
      if (rest_.empty()) throw SourceError(start, "this comment is never closed with `-}`");
      const bool opens = rest_.starts_with("{-");
      const bool closes = rest_.starts_with("-}");
      depth = opens ? depth + 1 : closes ? depth - 1 : depth;
      take(opens || closes ? 2 : 1);
    } while (depth > 0);
  }

  void read(Lexeme& lexeme) {
    if (starts_name(peek())) {
      lexeme.text = to_nfc(take_while(continues_name));
      const bool reserved = std::ranges::find(kKeywords, lexeme.text) != std::end(kKeywords);
      lexeme.kind = reserved ? Lexeme::Kind::Keyword : Lexeme::Kind::Name;
    } else if (is_digit(peek())) {
      lexeme.kind = Lexeme::Kind::Number;
      lexeme.text = read_number();
    } else if (peek() == '"') {
      lexeme.kind = Lexeme::Kind::String;
      lexeme.text = read_string();
    } else {
      lexeme.kind = Lexeme::Kind::Symbol;
      lexeme.text = read_symbol();
    }
  }

  std::string read_number() {
    std::string text(take_while(is_digit));
    if (peek() == '.' && is_digit(peek(1))) {
      text += take(1);
      text += take_while(is_digit);
    }
    if (peek() == 'e' || peek() == 'E') {
      const size_t prefix = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
      if (is_digit(peek(prefix))) {
        text += take(prefix);
        const Position start = at_;
        const std::string_view exponent = take_while(is_digit);
        if (exponent.size() > kExponentDigits) {
          throw SourceError(start, "limit number_digits exceeded: this exponent is far too large");
        }
        text += exponent;
      }
    }
    return text;
  }

  std::string read_string() {
    const Position start = at_;
    std::string text;
    std::optional<Position> curly;
    for (take(1); peek() != '"';) {
      if (rest_.empty() || peek() == '\n') {
        if (curly) throw SourceError(*curly, "a curly quote cannot close a string: use a straight one (\")");
        throw SourceError(start, "this string is never closed: it needs a \" before the end of the line");
      }
      if (is_curly_quote(peek())) curly = at_;
      if (peek() == '\\' && rest_.size() > 1) {
        read_escape(text);
      } else {
        text += take_character();
      }
    }
    take(1);
    return text;
  }

  void read_escape(std::string& text) {
    constexpr std::string_view kLetters = "fnrt";
    const Position start = at_;
    take(1);
    const std::string_view letter = take_character();
    if (letter != "u") {
      // As in Orc, any other character stands for itself.
      const size_t control = kLetters.find(letter);
      text += control == std::string_view::npos ? letter : std::string_view("\f\n\r\t").substr(control, 1);
    } else if (peek() == '{') {
      for (take(1), take_while(is_space); peek() != '}'; take_while(is_space)) {
        append_checked(text, read_hex(rest_.find_first_of(" \t}\"\n"), start), start);
      }
      take(1);
    } else {
      char32_t point = read_hex(4, start);
      if (point >= 0xd800 && point < 0xdc00 && rest_.starts_with("\\u")) {
        take(2);
        const char32_t low = read_hex(4, start);
        if (low >= 0xdc00 && low < 0xe000) point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
      }
      append_checked(text, point, start);
    }
  }

  char32_t read_hex(size_t digits, const Position& escape) {
    const std::string_view text = take(digits);
    uint32_t point = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), point, 16);
    if (error != std::errc() || end != text.data() + text.size()) {
      throw SourceError(escape,
                        "`\\u` takes four hexadecimal digits, or code points in braces: `\\u{1F600}`");
    }
    return point;
  }

  static void append_checked(std::string& text, char32_t point, const Position& escape) {
    if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) {
      throw SourceError(escape, "this escape is not a Unicode character");
    }
    append_utf8(text, point);
  }

  std::string_view read_symbol() {
    for (const Mistake& mistake : kMistakes) {
      if (rest_.starts_with(mistake.text)) throw SourceError(at_, mistake.hint);
    }
    // Until a `where`, `x:in` puts x before a list called `in`.
    if (seen_where_ && rest_.starts_with(":in") && !continues_name(peek(3))) {
      take(3);
      return ":∈";
    }
    for (const std::string_view symbol : kSymbols) {
      if (rest_.starts_with(symbol)) return take(symbol.size());
    }
    throw SourceError(at_, describe_stray(peek()));
  }

  static std::string describe_stray(char32_t character) {
    char code[16];
    std::snprintf(code, sizeof code, " (U+%04X)", static_cast<unsigned>(character));
    std::string shown;
    append_utf8(shown, character);
    shown = "`" + printable(shown) + "`" + code;
    if (is_curly_quote(character)) return "a curly quote " + shown + ": strings need straight quotes (\")";
    if (category_of(character) == UTF8PROC_CATEGORY_PD || character == 0x2212) {
      return "a typographic dash " + shown + ": type `-`, or `--` for a comment";
    }
    if (character == '&') return "Orc has no `&`: write `&&` for \"and\"";
    return "unexpected character " + shown;
  }

  std::string_view rest_;
  Position at_;
  bool seen_where_ = false;
};

}  // namespace

std::vector<Lexeme> lex(std::string_view text, uint32_t file) { return Lexer(text, file).run(); }

}  // namespace troth::fsa
