#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/limits.h"

namespace troth {

// A JSON document whose numbers stay digit for digit. It is never deeper than Limits::nesting.
struct Json {
  enum class Kind : uint8_t { Null, False, True, Number, String, Array, Object };

  Kind kind = Kind::Null;
  std::string text;         // a string's content, or a number as it was written
  std::string key;          // its name, if it is a member of an object
  std::vector<Json> items;  // of an array or object, in order

  // The last member of that name; null if there is none or this is no object.
  const Json* find(std::string_view name) const;
  std::optional<bool> boolean() const;
  std::optional<int64_t> integer() const;
  std::string dump() const;
};

// Its message names the fault and its line and column.
class JsonError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// For JSON that Troth wrote: a value as deep as Limits::nesting can ever be, in a few wrappers.
inline constexpr uint64_t kDeepestStoredJson = 1016;

// Reads one whole document in UTF-8. Throws JsonError, or LimitExceeded if it is nested too deeply.
Json parse_json(std::string_view text, const Limits& limits = {});

// Appends `text` as a JSON string. Bytes that are not UTF-8 become U+FFFD.
void append_json_string(std::string& out, std::string_view text);
std::string json_string(std::string_view text);

// Writes compact JSON from left to right, and places the commas.
class JsonWriter {
 public:
  JsonWriter& begin_object() { return open('{'); }
  JsonWriter& end_object() { return close('}'); }
  JsonWriter& begin_array() { return open('['); }
  JsonWriter& end_array() { return close(']'); }
  JsonWriter& key(std::string_view name);
  JsonWriter& string(std::string_view text);
  JsonWriter& integer(int64_t number);
  JsonWriter& boolean(bool truth) { return raw(truth ? "true" : "false"); }
  JsonWriter& null() { return raw("null"); }
  // `json` must be a whole, valid value.
  JsonWriter& raw(std::string_view json);
  JsonWriter& value(const Json& json);

  size_t size() const { return out_.size(); }
  std::string take() { return std::move(out_); }

 private:
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  void separate();

  std::string out_;
  bool after_value_ = false;
};

}  // namespace troth
