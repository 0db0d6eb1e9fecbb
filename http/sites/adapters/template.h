#pragma once

#include <functional>
#include <stdexcept>

#include "base/json.h"

namespace troth::http {

// A template cannot be read, or cannot be filled with these values. Never quotes a value.
class TemplateError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Text with holes: {args.0.sku}, {reply.id}, {call}, {run} and ${VARIABLE}. {{, }} and $$ stand for
// the characters themselves.
struct Template {
  struct Part {
    enum class Kind : uint8_t { Literal, Variable, Hole };

    Kind kind = Kind::Literal;
    std::string text;  // the literal, the variable's value, or the hole's name such as "reply.id"
  };
  // Gives a variable's value, knowing the text before it.
  using Environment = std::function<std::string(const std::string& variable, const std::string& before)>;

  // Without `holes`, only variables are special. Throws TemplateError.
  static Template parse(std::string_view text, const Environment& environment, bool holes);

  // The parts joined, which makes sense only if there are no holes.
  std::string constant() const;
  bool is_one_hole() const { return parts.size() == 1 && parts[0].kind == Part::Kind::Hole; }
  // The names of its holes that come from the reply.
  std::vector<std::string> reply_holes() const;

  std::vector<Part> parts;
};

// JSON whose strings are templates.
struct JsonTemplate {
  Json::Kind kind = Json::Kind::Null;
  std::string key;
  std::string number;
  Template string;
  std::vector<JsonTemplate> items;
};

using FieldTemplates = std::vector<std::pair<std::string, Template>>;

// The part of `root` that a hole's name leads to after its first word; null if there is none.
const Json* follow(const Json& root, std::string_view hole);

// Fills templates, each with the escaping that its place needs. Every method throws TemplateError.
class Filler {
 public:
  // `reply_holes` is an object that has the value of each hole that comes from the reply, by name.
  Filler(const std::string& run, const std::string& call, Json args, Json reply_holes);

  std::string text(const Template& from) const;
  std::string path(const Template& from) const;
  std::string header(const Template& from) const;
  // For a query or a form. A field that is one hole is left out for null, and repeated for a list.
  std::string url_encoded(const FieldTemplates& fields) const;
  // A string that is one hole becomes that value, whatever its type.
  std::string json(const JsonTemplate& from) const;

 private:
  const Json& value_of(const std::string& hole) const;
  std::string text_of(const Template::Part& part) const;
  void write(const JsonTemplate& from, JsonWriter& out) const;

  Json run_;
  Json call_;
  Json args_;
  Json reply_holes_;
};

}  // namespace troth::http
