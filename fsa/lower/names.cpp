#include <algorithm>

#include "base/json.h"
#include "base/text.h"
#include "fsa/lower/lowering.h"
#include "fsa/prelude/prelude.h"

namespace troth::fsa {
namespace {

std::string label_of(const Constant& constant) {
  constexpr size_t kLongest = 24;
  using enum Constant::Kind;
  switch (constant.kind) {
    case Signal: return "signal";
    case Null: return "null";
    case True: return "true";
    case False: return "false";
    default: break;
  }
  const std::string text = abbreviate(constant.text, kLongest);
  return constant.kind == String ? json_string(text) : constant.kind == Number ? text : constant.text;
}

std::string describe_unknown(const std::string& name, std::vector<std::string> known) {
  constexpr std::string_view kVirtualTime[] = {"Vclock", "Vawait", "Vtime", "Vwait", "IntegerTimeOrder"};
  constexpr std::string_view kXml[] = {"ReadXML", "WriteXML", "XMLElement",   "XMLText",   "XMLCData",
                                       "xml",     "xattr",    "IsXMLElement", "IsXMLText", "IsXMLCData"};
  const std::string quoted = "`" + name + "`";
  if (std::ranges::count(kVirtualTime, name) > 0) {
    return quoted + ": virtual clocks are out of scope, and Troth does not support them";
  }
  if (std::ranges::count(kXml, name) > 0)
    return quoted + ": XML is out of scope, and Troth does not support it";
  std::ranges::sort(known);
  known.insert(known.end(), prelude().public_names.begin(), prelude().public_names.end());
  known.insert(known.end(), {"input", "true", "false", "signal", "stop", "null", "lambda"});
  const std::string unknown = "unknown name " + quoted;
  if (name == "return") return "Orc has no `return`: a function publishes its body's values";
  if (const auto near = closest_name(name, known)) return unknown + "; did you mean `" + *near + "`?";
  if (name[0] >= 'A' && name[0] <= 'Z')
    return unknown + "; if it is a site, declare it with `site " + name + "`";
  return unknown + "; a name must be declared before its use, or by an adjacent `def`";
}

}  // namespace

Lowering::Meaning Lowering::resolve(const Name& name, bool looks_like_key) {
  if (const Meaning* meaning = names_.find(name.text)) return *meaning;
  if (may_mean_theta(name.text)) return resolve({kTheta, name.position});
  if (name.text == kTheta) return {constant({Constant::Kind::Signal})};
  if (name.text == "input") return {{Reference::Kind::Input, 0, name.text}};
  if (auto meaning = resolve_in_prelude(name.text)) return std::move(*meaning);
  if (looks_like_key) {
    throw SourceError(name.position, "unknown name `" + name.text + "`; a record is written `{. " +
                                         name.text + " = 1 .}`, and plain braces only group");
  }
  throw SourceError(name.position, describe_unknown(name.text, names_.names()));
}

std::optional<Lowering::Meaning> Lowering::resolve_in_prelude(const std::string& name) {
  if (const auto found = prelude().constants.find(name); found != prelude().constants.end()) {
    return Meaning{constant(found->second)};
  }
  const auto found = prelude().functions.find(name);
  if (found == prelude().functions.end()) return std::nullopt;
  const auto [entry, is_new] = prelude_automata_.emplace(name, 0);
  if (is_new) {
    entry->second = add_function(found->second);
    prelude_to_lower_.emplace_back(&found->second, entry->second);
  }
  return closed_function(entry->second, name);
}

// A function that captures nothing is a constant, and costs a run no memory.
Lowering::Meaning Lowering::closed_function(uint32_t automaton, const std::string& name) {
  return {graph_.constant({Constant::Kind::Function, "", automaton}, name)};
}

// An atom needs no edge of its own to be an operand.
std::optional<Reference> Lowering::as_atom(const Expression& expression) {
  if (expression.kind == Expression::Kind::Literal) return constant(expression.literal);
  if (expression.kind != Expression::Kind::Name) return std::nullopt;
  Meaning meaning = resolve({expression.name, expression.position}, expression.looks_like_key);
  return meaning.function == kNone ? std::optional(std::move(meaning.value)) : std::nullopt;
}

Reference Lowering::constant(const Constant& constant) {
  return graph_.constant(constant, label_of(constant));
}

Lowering::Meaning Lowering::primitive(const char* name) {
  return {constant({Constant::Kind::Primitive, name})};
}

}  // namespace troth::fsa
