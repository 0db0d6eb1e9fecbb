#include "base/json.h"

#include <charconv>

#include "base/digest.h"
#include "base/text.h"

namespace troth {

const Json* Json::find(std::string_view name) const {
  if (kind != Kind::Object) return nullptr;
  for (auto member = items.rbegin(); member != items.rend(); ++member) {
    if (member->key == name) return &*member;
  }
  return nullptr;
}

std::optional<bool> Json::boolean() const {
  if (kind != Kind::True && kind != Kind::False) return std::nullopt;
  return kind == Kind::True;
}

std::optional<int64_t> Json::integer() const {
  return kind == Kind::Number ? parse_integer(text) : std::nullopt;
}

std::string Json::dump() const { return JsonWriter().value(*this).take(); }

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  while (!text.empty()) {
    size_t plain = 0;
    for (; plain < text.size(); ++plain) {
      const auto byte = static_cast<unsigned char>(text[plain]);
      if (byte < 0x20 || byte >= 0x80 || byte == '"' || byte == '\\') break;
    }
    out.append(text.substr(0, plain));
    text.remove_prefix(plain);
    if (text.empty()) break;
    const CodePoint next = first_code_point(text);
    switch (next.value) {
      case '"': out += "\\\""; break;
      case '\\': out += "\\\\"; break;
      case '\n': out += "\\n"; break;
      case '\r': out += "\\r"; break;
      case '\t': out += "\\t"; break;
      default:
        if (next.value < 0x20) {
          out.append("\\u00").append(to_hex(text.substr(0, 1)));
        } else {
          append_utf8(out, next.value);
        }
    }
    text.remove_prefix(next.bytes);
  }
  out += '"';
}

std::string json_string(std::string_view text) {
  std::string out;
  append_json_string(out, text);
  return out;
}

void JsonWriter::separate() {
  if (after_value_) out_ += ',';
  after_value_ = true;
}

JsonWriter& JsonWriter::open(char bracket) {
  separate();
  out_ += bracket;
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  out_ += bracket;
  after_value_ = true;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  string(name);
  out_ += ':';
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::string(std::string_view text) {
  separate();
  append_json_string(out_, text);
  return *this;
}

JsonWriter& JsonWriter::integer(int64_t number) {
  char digits[24];
  return raw({digits, std::to_chars(digits, digits + sizeof digits, number).ptr});
}

JsonWriter& JsonWriter::raw(std::string_view json) {
  separate();
  out_.append(json);
  return *this;
}

JsonWriter& JsonWriter::value(const Json& json) {
  switch (json.kind) {
    case Json::Kind::Null: return null();
    case Json::Kind::False: return boolean(false);
    case Json::Kind::True: return boolean(true);
    case Json::Kind::Number: return raw(json.text);
    case Json::Kind::String: return string(json.text);
    case Json::Kind::Array:
      begin_array();
      for (const Json& item : json.items) value(item);
      return end_array();
    case Json::Kind::Object:
      begin_object();
      for (const Json& member : json.items) key(member.key).value(member);
      return end_object();
  }
  return *this;
}

}  // namespace troth
