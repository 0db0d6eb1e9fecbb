#include "engine/tokens/walker.h"
#include "engine/values/print.h"
#include "engine/world.h"

namespace troth::engine {
namespace {

Value call_data(Invocation& call) {
  if (auto* constructor = call.self.as<Constructor>()) {
    call.name = constructor->name;
    call.expect_arguments(constructor->fields, constructor->fields);
    return part_of(call.heap, call.self, tuple_of(call.heap, call.arguments, constructor));
  }
  if (const Tuple* tuple = as_plain_tuple(call.self)) {
    call.name = "a tuple";
    call.expect_arguments(1, 1);
    return part_of(call.heap, call.self, tuple->parts[call.index(0, tuple->parts.size())]);
  }
  if (call.self.as<RemoteSite>() != nullptr) return call.world.call_remote(call);
  if (call.self.object() != nullptr && call.self.object()->kind == Kind::Array) return array_element(call);
  throw SiteError(describe_value(call.heap, call.self) + " cannot be called" +
                  (is_list(call.self) ? "; for an item, write `index(list, n)`" : ""));
}

constexpr Builtin kCallData{"", 0, kAnyNumber, kEffect, call_data};

}  // namespace

bool Walker::call(Token& token, const fsa::Edge& edge) {
  Value callee = read(token, edge.operands[0]);
  if (callee.is(Value::Tag::Halted)) return halt(token);
  if (callee.as<Group>() != nullptr) {
    operands_.assign(1, callee);
    await_operands(token);
    return false;
  }
  gather(token, edge, 1);
  for (;;) {
    if (const auto* closure = callee.as<Closure>()) {
      token.path = unite(heap_, token.path, callee.keep());
      return call_function(token, closure->automaton, closure->captures);
    }
    const auto* record = callee.as<Record>();
    if (const Value* apply = record != nullptr ? record->find("apply") : nullptr) {
      callee = part_of(heap_, callee, *apply);
      continue;
    }
    const Readiness readiness = await_operands(token);
    if (readiness != Readiness::Bound) return readiness == Readiness::Halted && halt(token);
    const auto* primitive = callee.as<Primitive>();
    if (primitive == nullptr || primitive->builtin->name != "Apply" || operands_.empty())
      return call_site(token, callee);
    callee = part_of(heap_, callee, operands_[0]);
    heap_.spend(operands_.size());
    operands_.erase(operands_.begin());
  }
}

bool Walker::call_site(Token& token, Value callee) {
  const Builtin* builtin = &kCallData;
  if (const auto* primitive = callee.as<Primitive>()) {
    builtin = primitive->builtin;
    token.path = unite(heap_, token.path, callee.keep());
  } else if (const auto* made = callee.as<MadeSite>()) {
    token.path = unite(heap_, token.path, callee.keep());
    return call_made_site(token, *made->function);
  } else if (const auto* method = callee.as<Method>()) {
    callee = part_of(heap_, callee, method->receiver);
    builtin = find_method(callee, method->name);
    // Using a local object keeps the path that made it. A string is an operand like any other.
    if (!builtin->is_pure) token.path = unite(heap_, token.path, callee.keep());
  }
  return publish(token, invoke(*builtin, callee, operands_, token, token.place));
}

Value Walker::invoke(const Builtin& builtin, Value self, std::span<const Value> arguments, Token& token,
                     uint32_t edge) {
  last_call_ = blame(token, edge);
  Invocation call{heap_, tokens_, world_, token, last_call_, builtin.name, self, arguments};
  try {
    call.expect_arguments(builtin.least_arguments, builtin.most_arguments);
    return builtin.run(call);
  } catch (const SiteError& error) {
    world_.raise(error.what(), call.origin);
    return Value::halted();
  }
}

bool Walker::takes_operands(const Token& token, uint32_t automaton) {
  const fsa::Automaton& function = executable_.program.automata[automaton];
  if (function.parameters == operands_.size()) return true;
  world_.raise(describe_arity(function.name.empty() ? "this function" : function.name, function.parameters,
                              function.parameters, operands_.size()),
               blame(token, token.place));
  return false;
}

bool Walker::call_function(Token& token, uint32_t automaton, Captures* captures) {
  if (!takes_operands(token, automaton)) return halt(token);
  const fsa::Edge& edge = edges_[token.place];
  if (!edge.tail) {
    executable_.forget_dead(heap_, token.slots, token.captures, edge.to);
    auto* caller = heap_.make<Continuation>(std::move(token.slots));
    caller->edge = token.place;
    caller->origin = token.origin;
    caller->captures = token.captures;
    caller->outer = std::exchange(token.caller, caller);
  }
  token.origin = last_call_ = blame(token, token.place);
  token.slots.clear();
  token.slots.reserve(executable_.usual_slots[automaton]);
  token.slots.assign(operands_.begin(), operands_.end());
  token.captures = captures;
  cross(token, executable_.program.automata[automaton].begin);
  return yield(token);
}

// The call belongs to the goal and not to its caller, so pruning the caller leaves it running.
bool Walker::call_made_site(Token& token, const Closure& function) {
  if (!takes_operands(token, function.automaton)) return halt(token);
  Group& group = tokens_.open(Group::Role::SiteCall, tokens_.goal());
  if (observer_ != nullptr) observer_->opened(function.automaton, group.clone, 0);
  group.heir = &token;
  token.state = Token::State::Blocked;
  Token& first = tokens_.spawn(group);
  first.place = executable_.program.automata[function.automaton].begin;
  first.origin = blame(token, token.place);
  first.via = token.via;
  first.slots = operands_;
  first.captures = function.captures;
  yield(first);
  return publish(token, Value::unbound());
}

// A simple clone's value, without a clone. Its captures are on the stack from `captures` on, and its
// slots go above them. This recurses no deeper than the source's brackets.
Value Walker::work_out(Token& token, uint32_t automaton, size_t captures) {
  const size_t slots = stack_.size();
  const fsa::Automaton& graph = executable_.program.automata[automaton];
  Keep* crossed = nullptr;
  Value result;
  for (uint32_t node = graph.begin; node != graph.end && !result.is(Value::Tag::Halted);) {
    const uint32_t index = executable_.edges_from(node)[0];
    const fsa::Edge& edge = edges_[index];
    const size_t top = stack_.size();
    bool any_halted = false;
    for (size_t i = edge.kind == fsa::EdgeKind::Call ? 1 : 0; i < edge.operands.size(); ++i) {
      const fsa::Operand operand = edge.operands[i];
      const Value value = operand.kind == fsa::Operand::Kind::Local      ? stack_[slots + operand.index]
                          : operand.kind == fsa::Operand::Kind::Captured ? stack_[captures + operand.index]
                                                                         : read(token, operand);
      any_halted = any_halted || value.is(Value::Tag::Halted);
      stack_.push_back(value);
    }
    if (edge.kind == fsa::EdgeKind::Open) {
      const Value variable = work_out(token, edge.target, top);
      stack_.push_back(variable);
    } else if (any_halted || edge.kind == fsa::EdgeKind::Value) {
      result = any_halted ? Value::halted() : stack_[top];
    } else if (edge.kind == fsa::EdgeKind::Call) {
      result = invoke(*executable_.pure_calls[index], {}, std::span(stack_).subspan(top), token, index);
    }
    if (observer_ != nullptr && !result.is(Value::Tag::Halted))
      crossed = unite(heap_, crossed, trail(index, token.parent->clone));
    node = edge.to;
  }
  stack_.resize(captures);
  return result.is(Value::Tag::Halted) ? result : keeping(heap_, result, crossed);
}

}  // namespace troth::engine
