#include "http/sites/adapters/template.h"

#include <algorithm>

#include "base/text.h"
#include "http/sites/url.h"

namespace troth::http {
namespace {

using Part = Template::Part;

std::string_view first_word(std::string_view hole) { return hole.substr(0, hole.find('.')); }

void check_hole(const std::string& hole) {
  const bool has_fields = first_word(hole) == "args" || first_word(hole) == "reply";
  if ((has_fields && !hole.ends_with('.') && hole.find("..") == hole.npos) || hole == "call" || hole == "run")
    return;
  throw TemplateError("{" + printable(hole) +
                      "} is not known; write {args.0}, {args.0.field}, {reply.field}, " +
                      "{call} or {run}, or {{ for a brace");
}

void check_variable(const std::string& name) {
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (name.empty() || !std::ranges::all_of(name, is_letter)) {
    throw TemplateError("${...} must hold the name of an environment variable; write $$ for a dollar sign");
  }
}

std::string scalar_text(const Json& value, const std::string& hole) {
  if (value.kind == Json::Kind::String || value.kind == Json::Kind::Number) return value.text;
  if (value.boolean()) return value.dump();
  const char* what = value.kind == Json::Kind::Null    ? "null"
                     : value.kind == Json::Kind::Array ? "a list"
                                                       : "a record";
  throw TemplateError("{" + hole + "} is " + what + ", where text or a number is needed");
}

bool is_control(unsigned char c) { return c < 0x20 || c == 0x7f; }

}  // namespace

Template Template::parse(std::string_view text, const Environment& environment, bool holes) {
  Template parsed;
  while (!text.empty()) {
    const bool doubled =
        text.starts_with("$$") || (holes && (text.starts_with("{{") || text.starts_with("}}")));
    const bool is_variable = text.starts_with("${");
    if (doubled || !(is_variable || (holes && text.front() == '{'))) {
      if (parsed.parts.empty() || parsed.parts.back().kind != Part::Kind::Literal)
        parsed.parts.emplace_back();
      parsed.parts.back().text += text.front();
      text.remove_prefix(doubled ? 2 : 1);
      continue;
    }
    text.remove_prefix(is_variable ? 2 : 1);
    const size_t end = text.find('}');
    if (end == std::string_view::npos) throw TemplateError("a { is never closed");
    const std::string name(text.substr(0, end));
    text.remove_prefix(end + 1);
    is_variable ? check_variable(name) : check_hole(name);
    parsed.parts.push_back(is_variable ? Part{Part::Kind::Variable, environment(name, parsed.constant())}
                                       : Part{Part::Kind::Hole, name});
  }
  return parsed;
}

std::string Template::constant() const {
  std::string text;
  for (const Part& part : parts) text += part.text;
  return text;
}

std::vector<std::string> Template::reply_holes() const {
  std::vector<std::string> names;
  for (const Part& part : parts) {
    if (part.kind == Part::Kind::Hole && first_word(part.text) == "reply") names.push_back(part.text);
  }
  return names;
}

const Json* follow(const Json& root, std::string_view hole) {
  const Json* value = &root;
  hole.remove_prefix(first_word(hole).size());
  while (value != nullptr && !hole.empty()) {
    const std::string_view step = first_word(hole.substr(1));
    hole.remove_prefix(step.size() + 1);
    const auto index = static_cast<size_t>(parse_integer(step).value_or(-1));
    value = value->kind == Json::Kind::Array && index < value->items.size() ? &value->items[index]
                                                                            : value->find(step);
  }
  return value;
}

Filler::Filler(const std::string& run, const std::string& call, Json args, Json reply_holes)
    : run_{Json::Kind::String, run},
      call_{Json::Kind::String, call},
      args_(std::move(args)),
      reply_holes_(std::move(reply_holes)) {}

const Json& Filler::value_of(const std::string& hole) const {
  if (hole == "run") return run_;
  if (hole == "call") return call_;
  const bool from_args = first_word(hole) == "args";
  if (const Json* value = from_args ? follow(args_, hole) : reply_holes_.find(hole)) return *value;
  throw TemplateError("there is no {" + hole + "} in the " + (from_args ? "arguments" : "reply"));
}

std::string Filler::text_of(const Part& part) const {
  return part.kind == Part::Kind::Hole ? scalar_text(value_of(part.text), part.text) : part.text;
}

std::string Filler::text(const Template& from) const {
  std::string out;
  for (const Part& part : from.parts) out += text_of(part);
  return out;
}

std::string Filler::path(const Template& from) const {
  std::string out;
  for (const Part& part : from.parts) {
    const std::string piece = text_of(part);
    // Escaping a slash is not enough: many servers decode the path before they choose a route.
    if (part.kind == Part::Kind::Hole && (piece.empty() || piece.find_first_of("/\\") != piece.npos ||
                                          std::ranges::any_of(piece, is_control))) {
      throw TemplateError("{" + part.text +
                          "} cannot go in a path: it is empty, or has a slash or a control character");
    }
    out += part.kind == Part::Kind::Literal ? piece : percent_encoded(piece);
  }
  const std::string closed = out + "/";
  if (closed.find("/./") != closed.npos || closed.find("/../") != closed.npos) {
    throw TemplateError("'.' and '..' cannot go in a path");
  }
  return out;
}

std::string Filler::header(const Template& from) const {
  std::string out = text(from);
  const auto is_unsafe = [](unsigned char c) { return is_control(c) || c >= 0x80; };
  if (std::ranges::any_of(out, is_unsafe) || out.starts_with(' ') || out.ends_with(' ')) {
    throw TemplateError("a header can hold only printable ASCII, with no space at either end");
  }
  return out;
}

std::string Filler::url_encoded(const FieldTemplates& fields) const {
  std::string out;
  const auto add = [&](const std::string& name, const std::string& value) {
    out.append(out.empty() ? "" : "&")
        .append(percent_encoded(name))
        .append("=")
        .append(percent_encoded(value));
  };
  for (const auto& [name, from] : fields) {
    const Json* whole = from.is_one_hole() ? &value_of(from.parts[0].text) : nullptr;
    if (whole != nullptr && whole->kind == Json::Kind::Array) {
      for (const Json& item : whole->items) add(name, scalar_text(item, from.parts[0].text + ".N"));
    } else if (whole == nullptr || whole->kind != Json::Kind::Null) {
      add(name, text(from));
    }
  }
  return out;
}

std::string Filler::json(const JsonTemplate& from) const {
  JsonWriter out;
  write(from, out);
  return out.take();
}

void Filler::write(const JsonTemplate& from, JsonWriter& out) const {
  if (from.kind == Json::Kind::String) {
    from.string.is_one_hole() ? out.value(value_of(from.string.parts[0].text))
                              : out.string(text(from.string));
  } else if (from.kind == Json::Kind::Array) {
    out.begin_array();
    for (const JsonTemplate& item : from.items) write(item, out);
    out.end_array();
  } else if (from.kind == Json::Kind::Object) {
    out.begin_object();
    for (const JsonTemplate& member : from.items) write(member, out.key(member.key));
    out.end_object();
  } else {
    out.value({from.kind, from.number});
  }
}

}  // namespace troth::http
