#include <utility>

#include "fsa/lower/lowering.h"

namespace troth::fsa {

void Lowering::match(Walk& walk, const Pattern& pattern, const Reference& value, uint32_t alternative) {
  using enum Pattern::Kind;
  const size_t count = pattern.parts.size();
  const auto test = [&](EdgeKind kind, const std::string& subject, const std::string& shape) {
    return Edge{.kind = kind,
                .alternative = alternative,
                .target = static_cast<uint32_t>(count),
                .position = pattern.position,
                .label = subject + " is " + shape};
  };
  std::vector<Reference> parts;
  switch (pattern.kind) {
    case Wildcard: return;
    case As: match(walk, pattern.parts[0], value, alternative); [[fallthrough]];
    case Variable: return names_.bind(pattern.name, {{value.kind, value.index, pattern.name}});
    case Unapply: return match_unapply(walk, pattern, value, alternative);
    case Literal: {
      const Reference expected = constant(pattern.literal);
      return step(walk, test(EdgeKind::MatchEqual, value.name, expected.name), {value, expected});
    }
    case Tuple:
      parts = take_apart(walk, test(EdgeKind::MatchTuple, value.name, "a tuple of " + std::to_string(count)),
                         {value}, count);
      break;
    case List:
      parts = take_apart(walk, test(EdgeKind::MatchList, value.name, "a list of " + std::to_string(count)),
                         {value}, count);
      break;
    case Record: {
      std::vector<Reference> operands{value};
      for (const std::string& key : pattern.keys) operands.push_back(constant({Constant::Kind::String, key}));
      parts = take_apart(walk, test(EdgeKind::MatchRecord, value.name, "a record"), operands, count);
      break;
    }
    case Cons:
      parts = {value};
      while (parts.size() < count) {
        const Reference rest = parts.back();
        parts.pop_back();
        for (Reference& part : take_apart(walk, test(EdgeKind::MatchCons, rest.name, "_ : _"), {rest}, 2)) {
          parts.push_back(std::move(part));
        }
      }
      break;
  }
  for (size_t i = 0; i < count; ++i) match(walk, pattern.parts[i], parts[i], alternative);
}

std::vector<Reference> Lowering::take_apart(Walk& walk, Edge test, std::vector<Reference> operands,
                                            size_t parts) {
  std::vector<Reference> pushed;
  pushed.reserve(parts);
  while (pushed.size() < parts) pushed.push_back(reserve_temporary());
  step(walk, std::move(test), operands, pushed);
  return pushed;
}

void Lowering::match_unapply(Walk& walk, const Pattern& pattern, const Reference& value,
                             uint32_t alternative) {
  const Position& position = pattern.position;
  const Reference owner = evaluate(walk, name_expression({pattern.name, position}));
  const Meaning unapply{open(walk, "", position, [&](Span span) {
    add_call(primitive(primitive::kField), {owner, constant({Constant::Kind::String, "unapply"})}, position,
             span);
  })};
  const Body call = [&](Span span) { add_call(unapply, {value}, position, span); };
  Reference view;
  if (alternative == kNone) {
    // Every view that it publishes is a match of its own.
    const uint32_t published = graph_.add_node();
    call({std::exchange(walk.at, published), published});
    view = reserve_temporary();
    step(walk, {.kind = EdgeKind::Bind, .position = position, .label = view.name}, {}, {view});
  } else {
    view = open(walk, "", position, call);
    step(walk,
         {.kind = EdgeKind::Await,
          .alternative = alternative,
          .position = position,
          .label = "is " + pattern.name},
         {view});
  }
  const size_t count = pattern.parts.size();
  std::vector<Reference> parts{view};
  if (count > 1) {
    parts = take_apart(walk,
                       {.kind = EdgeKind::MatchTuple,
                        .alternative = alternative,
                        .target = static_cast<uint32_t>(count),
                        .position = position,
                        .label = "parts of " + pattern.name},
                       {view}, count);
  }
  for (size_t i = 0; i < count; ++i) match(walk, pattern.parts[i], parts[i], alternative);
}

}  // namespace troth::fsa
