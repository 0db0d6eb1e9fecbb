#include "engine/tokens/walker.h"

#include <algorithm>

#include "engine/world.h"

namespace troth::engine {

using fsa::EdgeKind;
using State = Token::State;

namespace {

// A clone that a function uses, itself or through the functions that it names, and that is still open.
Group* first_unbound(Captures* captures) {
  std::vector<Captures*> pending;
  if (captures != nullptr && captures->settled < captures->values.size()) pending.push_back(captures);
  while (!pending.empty()) {
    Captures& top = *pending.back();
    if (top.settled == top.values.size()) {
      pending.pop_back();
      continue;
    }
    const Value next = top.values[top.settled];
    if (value_of(next).is(Value::Tag::Unbound)) return next.as<Group>();
    auto* inner = next.as<Captures>();
    if (inner != nullptr && inner->settled < inner->values.size()) {
      pending.push_back(inner);
    } else {
      ++top.settled;
    }
  }
  return nullptr;
}

}  // namespace

void Walker::start_goal() {
  Token& token = tokens_.spawn(tokens_.open(Group::Role::Goal, nullptr));
  token.place = executable_.program.automata[0].begin;
  tokens_.agenda.add(token);
}

void Walker::turn(Token& token) {
  if (token.state == State::Returned) cross(token, edges_[token.place].to);
  while (token.state == State::AtNode ? leave_node(token) : follow(token, edges_[token.place])) {
  }
}

bool Walker::leave_node(Token& token) {
  const std::span<const uint32_t> edges = executable_.edges_from(token.place);
  if (edges.empty()) return reach_end(token);
  token.state = State::OnEdge;
  for (size_t i = edges.size() - 1; i > 0; --i) {
    Token& twin = tokens_.fork(token);
    twin.place = edges[i];
    tokens_.agenda.add(twin);
  }
  token.place = edges[0];
  return true;
}

bool Walker::reach_end(Token& token) {
  if (const Continuation* caller = token.caller) {
    token.slots = caller->slots;
    token.captures = caller->captures;
    token.origin = caller->origin;
    token.caller = caller->outer;
    token.place = edges_[caller->edge].to;
    return true;
  }
  Group& group = *token.parent;
  const Value value = keeping(heap_, token.published, token.path);
  if (group.role == Group::Role::Clone) {
    tokens_.bind(group, value);
    return false;
  }
  if (group.role == Group::Role::Goal) world_.publish(value);
  Token* caller = std::exchange(group.heir, nullptr);
  if (caller != nullptr && caller->state != State::Dead) tokens_.resume(*caller, value);
  return halt(token);
}

bool Walker::follow(Token& token, const fsa::Edge& edge) {
  switch (edge.kind) {
    case EdgeKind::Value: {
      gather(token, edge, 0);
      const Readiness readiness = await_operands(token);
      return readiness != Readiness::Waiting &&
             publish(token, readiness == Readiness::Bound ? operands_[0] : Value::halted());
    }
    case EdgeKind::Call: return call(token, edge);
    case EdgeKind::CallFunction:
      gather(token, edge, 1);
      return call_function(token, edge.target, read(token, edge.operands[0]).as<Captures>());
    case EdgeKind::Closure: return make_closure(token, edge);
    case EdgeKind::Stop: return halt(token);
    case EdgeKind::Open: return open(token, edge);
    case EdgeKind::Repeat: token.slots.pop_back(); [[fallthrough]];
    case EdgeKind::Then:
      token.path = unite(heap_, token.path, whole_keep(heap_, token.published));
      [[fallthrough]];
    case EdgeKind::Bind:
      token.slots.push_back(std::exchange(token.published, Value()));
      cross(token, edge.to);
      return edge.kind != EdgeKind::Repeat || yield(token);
    case EdgeKind::Define:
      gather(token, edge, 0);
      token.slots.emplace_back(heap_.make<Captures>(operands_));
      return cross(token, edge.to);
    case EdgeKind::Close: token.slots.resize(edge.target); return cross(token, edge.to);
    case EdgeKind::Otherwise:
      tokens_.enter_attempt(token, edge.alternative);
      executable_.forget_dead(heap_, token.parent->heir->slots, token.parent->heir->captures,
                              edge.alternative);
      return cross(token, edge.to);
    case EdgeKind::Leave: tokens_.leave_attempt(token); return cross(token, edge.to);
    default: return test(token, edge);
  }
}

// Halted halts the token; Unbound means that its site has made it wait.
bool Walker::publish(Token& token, Value value) {
  if (value.is(Value::Tag::Halted)) return halt(token);
  if (value.is(Value::Tag::Unbound)) {
    executable_.forget_dead(heap_, token.slots, token.captures, edges_[token.place].to);
    return false;
  }
  token.published = value;
  return cross(token, edges_[token.place].to);
}

bool Walker::cross(Token& token, uint32_t node) {
  if (observer_ != nullptr) token.path = unite(heap_, token.path, trail(token.place, token.parent->clone));
  token.state = State::AtNode;
  token.place = node;
  return true;
}

Keep* Walker::trail(uint32_t edge, uint64_t clone) {
  observer_->crossed(edge, clone);
  return keep_only(heap_, kFirstEdgeMember + edge);
}

bool Walker::yield(Token& token) {
  tokens_.agenda.add(token);
  return false;
}

bool Walker::halt(Token& token) {
  tokens_.halt(token);
  return false;
}

bool Walker::open(Token& token, const fsa::Edge& edge) {
  gather(token, edge, 0);
  const auto is_open = [](Value variable) { return variable.as<Group>() != nullptr; };
  if (executable_.is_simple[edge.target] && std::ranges::none_of(operands_, is_open)) {
    stack_.swap(operands_);
    token.slots.push_back(work_out(token, edge.target, 0));
    return cross(token, edge.to);
  }
  const fsa::Automaton& automaton = executable_.program.automata[edge.target];
  Group& clone = tokens_.open(Group::Role::Clone, token.parent);
  if (observer_ != nullptr) observer_->opened(edge.target, clone.clone, token.parent->clone);
  Token& first = tokens_.spawn(clone);
  first.place = automaton.begin;
  first.slots.reserve(executable_.usual_slots[edge.target]);
  first.origin = token.origin;
  first.via = automaton.name.empty() || automaton.position.file == fsa::kNone ? token.via : edge.target;
  if (!operands_.empty()) first.captures = heap_.make<Captures>(operands_);
  token.slots.emplace_back(&clone);
  cross(token, edge.to);
  yield(token);
  return yield(first);
}

bool Walker::make_closure(Token& token, const fsa::Edge& edge) {
  auto* captures = read(token, edge.operands[0]).as<Captures>();
  if (Group* unbound = first_unbound(captures)) {
    token.ticket = 1;
    unbound->waiters.push(token);
    return false;
  }
  auto* closure = heap_.make<Closure>();
  closure->automaton = edge.target;
  closure->captures = captures;
  return publish(token, closure);
}

Value Walker::read(const Token& token, fsa::Operand operand) const {
  switch (operand.kind) {
    case fsa::Operand::Kind::Constant: return executable_.constants[operand.index];
    case fsa::Operand::Kind::Local: return snapshot(token.slots[operand.index]);
    case fsa::Operand::Kind::Captured: return snapshot(token.captures->values[operand.index]);
    case fsa::Operand::Kind::Captures: return token.captures != nullptr ? Value(token.captures) : Value();
    case fsa::Operand::Kind::Input: break;
  }
  return world_.input;
}

void Walker::gather(const Token& token, const fsa::Edge& edge, size_t first) {
  operands_.resize(edge.operands.size() - first);
  for (size_t i = first; i < edge.operands.size(); ++i) operands_[i - first] = read(token, edge.operands[i]);
}

Walker::Readiness Walker::await_operands(Token& token) {
  uint32_t unbound = 0;
  for (const Value operand : operands_) {
    if (operand.is(Value::Tag::Halted)) return Readiness::Halted;
    if (operand.as<Group>() != nullptr) ++unbound;
  }
  if (unbound == 0) return Readiness::Bound;
  for (const Value operand : operands_) {
    if (auto* clone = operand.as<Group>()) clone->waiters.push(token);
  }
  token.ticket = unbound;
  executable_.forget_dead(heap_, token.slots, token.captures, edges_[token.place].from);
  return Readiness::Waiting;
}

// The edge that the user would see as the cause.
uint32_t Walker::blame(const Token& token, uint32_t edge) const {
  return edges_[edge].position.file != fsa::kNone ? edge : token.origin;
}

}  // namespace troth::engine
