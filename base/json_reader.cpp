// Boost.JSON's parser hands over each number's text whatever its size, where nlohmann/json refuses
// a number that no double can hold.
#include <boost/json/basic_parser_impl.hpp>

#include "base/json.h"
#include "base/text.h"

namespace troth {
namespace {

using boost::json::error_code;
using Piece = boost::json::string_view;

class Builder {
 public:
  static constexpr size_t max_object_size = SIZE_MAX;
  static constexpr size_t max_array_size = SIZE_MAX;
  static constexpr size_t max_key_size = SIZE_MAX;
  static constexpr size_t max_string_size = SIZE_MAX;

  Json take() { return std::move(root_); }

  static bool on_document_begin(error_code&) { return true; }
  static bool on_document_end(error_code&) { return true; }
  static bool on_comment_part(Piece, error_code&) { return true; }
  static bool on_comment(Piece, error_code&) { return true; }
  bool on_object_begin(error_code&) { return open(Json::Kind::Object); }
  bool on_object_end(size_t, error_code&) { return close(); }
  bool on_array_begin(error_code&) { return open(Json::Kind::Array); }
  bool on_array_end(size_t, error_code&) { return close(); }
  bool on_key_part(Piece piece, size_t, error_code&) { return append(key_, piece); }
  bool on_key(Piece piece, size_t, error_code&) { return append(key_, piece); }
  bool on_string_part(Piece piece, size_t, error_code&) { return append(text_, piece); }
  bool on_string(Piece piece, size_t, error_code&) { return scalar(Json::Kind::String, piece); }
  bool on_number_part(Piece piece, error_code&) { return append(text_, piece); }
  bool on_int64(int64_t, Piece piece, error_code&) { return scalar(Json::Kind::Number, piece); }
  bool on_uint64(uint64_t, Piece piece, error_code&) { return scalar(Json::Kind::Number, piece); }
  bool on_double(double, Piece piece, error_code&) { return scalar(Json::Kind::Number, piece); }
  bool on_bool(bool truth, error_code&) { return scalar(truth ? Json::Kind::True : Json::Kind::False, {}); }
  bool on_null(error_code&) { return scalar(Json::Kind::Null, {}); }

 private:
  static bool append(std::string& text, Piece piece) {
    text.append(piece.data(), piece.size());
    return true;
  }
  Json& add(Json::Kind kind) {
    Json& added = open_.empty() ? root_ : open_.back()->items.emplace_back();
    added.kind = kind;
    added.key.swap(key_);
    added.text.swap(text_);
    return added;
  }
  bool scalar(Json::Kind kind, Piece piece) { return append(add(kind).text, piece); }
  bool open(Json::Kind kind) {
    open_.push_back(&add(kind));
    return true;
  }
  bool close() {
    open_.pop_back();
    return true;
  }

  Json root_;
  std::vector<Json*> open_;
  std::string key_;
  std::string text_;
};

std::string describe(std::string_view text, size_t offset, const error_code& error) {
  if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) return "not JSON: it is empty";
  const CodePoint found = offset < text.size() ? first_code_point(text.substr(offset)) : CodePoint{};
  std::string fault = error ? error.message() : "text after the value";
  if (offset >= text.size()) {
    fault = "it ends too early";
  } else if (is_curly_quote(found.value)) {
    fault = "a curly quote, where JSON needs a straight one (\")";
  } else if (found.value == '\'') {
    fault = "a single quote, where JSON needs a double one (\")";
  } else if (found.value < 0x80 && std::isalpha(static_cast<int>(found.value)) != 0) {
    fault = "an unexpected letter (keys and strings need double quotes)";
  } else if (!is_utf8(text)) {
    fault = "the text is not valid UTF-8";
  }
  return "not JSON: " + fault + " at " + place_of(text, offset);
}

}  // namespace

Json parse_json(std::string_view text, const Limits& limits) {
  boost::json::parse_options options;
  options.max_depth = limits.nesting;
  boost::json::basic_parser<Builder> parser(options);
  error_code error;
  const size_t read = parser.write_some(false, text.data(), text.size(), error);
  if (error == boost::json::error::too_deep) throw LimitExceeded(limits, &Limits::nesting);
  if (error == boost::json::error::exponent_overflow) throw LimitExceeded(limits, &Limits::number_digits);
  if (error || read < text.size()) throw JsonError(describe(text, read, error));
  return parser.handler().take();
}

}  // namespace troth
