#include "engine/values/read.h"

#include "engine/values/data.h"
#include "engine/values/number.h"
#include "fsa/syntax/parse.h"

namespace troth::engine {
namespace {

// Both recurse no deeper than the parsers that limit their input's nesting.
Value from_syntax(Heap& heap, const fsa::Expression& expression) {
  if (expression.kind == fsa::Expression::Kind::Literal) return from_literal(heap, expression.literal);
  if (expression.kind == fsa::Expression::Kind::Call) {
    const fsa::Expression& callee = expression.parts[0];
    std::vector<Value> parts;
    for (size_t i = 1; i < expression.parts.size(); ++i)
      parts.push_back(from_syntax(heap, expression.parts[i]));
    if (callee.is_primitive(fsa::primitive::kTuple)) return tuple_of(heap, parts);
    if (callee.is_primitive(fsa::primitive::kList)) return make_list(heap, parts);
    if (callee.is_primitive(fsa::primitive::kRecord)) return make_record_in_turn(heap, parts);
  }
  throw SiteError("Read takes only literals, tuples, lists and records");
}

}  // namespace

Value from_literal(Heap& heap, const fsa::Constant& literal) {
  switch (literal.kind) {
    case fsa::Constant::Kind::Null: return Value(Value::Tag::Null);
    case fsa::Constant::Kind::True: return Value::boolean(true);
    case fsa::Constant::Kind::False: return Value::boolean(false);
    case fsa::Constant::Kind::Number: return parse_number(heap, literal.text);
    case fsa::Constant::Kind::String: return make_text(heap, literal.text);
    default: return {};
  }
}

Value from_json(Heap& heap, const Json& json) {
  switch (json.kind) {
    case Json::Kind::Null: return Value(Value::Tag::Null);
    case Json::Kind::False:
    case Json::Kind::True: return Value::boolean(json.kind == Json::Kind::True);
    case Json::Kind::Number: return parse_number(heap, json.text);
    case Json::Kind::String: return make_text(heap, json.text);
    case Json::Kind::Array: {
      Value list = Value::empty_list();
      for (size_t i = json.items.size(); i > 0; --i)
        list = make_cons(heap, from_json(heap, json.items[i - 1]), list);
      return list;
    }
    case Json::Kind::Object: break;
  }
  std::vector<std::pair<Text*, Value>> entries;
  entries.reserve(json.items.size());
  for (const Json& member : json.items)
    entries.emplace_back(heap.make<Text>(member.key), from_json(heap, member));
  return make_record(heap, entries);
}

Value from_orc(Heap& heap, const std::string& text) {
  const fsa::CompileOptions options{heap.limits};
  heap.spend(text.size());
  try {
    return from_syntax(heap, fsa::Sources(options).parse_program("", text));
  } catch (const fsa::SourceError& error) {
    throw SiteError("Read cannot parse its text at column " + std::to_string(error.position.column) + ": " +
                    error.what());
  }
}

}  // namespace troth::engine
