// Conditions, guards and patterns. They only look: what they push keeps no more than it did.

#include "engine/tokens/walker.h"
#include "engine/values/compare.h"
#include "engine/values/print.h"
#include "engine/world.h"

namespace troth::engine {

using fsa::EdgeKind;

bool Walker::test(Token& token, const fsa::Edge& edge) {
  gather(token, edge, 0);
  const Readiness readiness = await_operands(token);
  if (readiness == Readiness::Waiting) return false;
  bool has_verdict = readiness == Readiness::Bound;
  if (has_verdict && (edge.kind == EdgeKind::If || edge.kind == EdgeKind::Guard) &&
      !operands_[0].is(Value::Tag::Boolean)) {
    world_.raise("a condition must be true or false, not " + describe_value(heap_, operands_[0]),
                 blame(token, token.place));
    has_verdict = false;
  }
  if (has_verdict && passes(token, edge)) return cross(token, edge.to);
  if (edge.alternative == fsa::kNone || (edge.kind == EdgeKind::If && !has_verdict)) return halt(token);
  token.slots.resize(executable_.slots_at(edge.alternative));
  return cross(token, edge.alternative);
}

bool Walker::passes(Token& token, const fsa::Edge& edge) {
  Value subject = operands_[0];
  const auto push = [&](Value part) { token.slots.push_back(part_of(heap_, subject, part)); };
  switch (edge.kind) {
    case EdgeKind::If:
    case EdgeKind::Guard: return subject.payload() != 0;
    case EdgeKind::MatchEqual: return equal(heap_, subject, operands_[1]);
    case EdgeKind::MatchTuple: {
      const Tuple* tuple = as_plain_tuple(subject);
      if (tuple == nullptr || tuple->parts.size() != edge.target) return false;
      for (const Value part : tuple->parts) push(part);
      return true;
    }
    case EdgeKind::MatchList: {
      const std::vector<Value> items = take_items(heap_, subject, edge.target);
      token.slots.insert(token.slots.end(), items.begin(), items.end());
      return items.size() == edge.target && subject.is(Value::Tag::EmptyList);
    }
    case EdgeKind::MatchCons: {
      const auto* cons = subject.as<Cons>();
      if (cons == nullptr) return false;
      push(cons->head);
      push(cons->tail);
      return true;
    }
    case EdgeKind::MatchRecord: {
      const auto* record = subject.as<Record>();
      for (size_t i = 1; record != nullptr && i < operands_.size(); ++i) {
        const Value* field = record->find(operands_[i].as<Text>()->text);
        if (field == nullptr) return false;
        push(*field);
      }
      return record != nullptr;
    }
    default: return true;
  }
}

}  // namespace troth::engine
