#pragma once

#include "engine/values/callables.h"
#include "fsa/program.h"

namespace troth::engine {

struct Group;

// Tokens and groups form a tree: a group halts when its last member goes, and pruning removes a subtree.
struct Member : Object {
  using Object::Object;
  static constexpr bool admits(Kind kind) { return kind == Kind::Token || kind == Kind::Group; }
  void visit_links(Visitor& visitor);

  Group* parent = nullptr;
  Member* previous = nullptr;
  Member* next = nullptr;
};

// Where a function's values go: past `edge`, with the caller's state.
struct Continuation final : ObjectOf<Continuation, Kind::Continuation> {
  explicit Continuation(std::vector<Value> slots = {}) : slots(std::move(slots)) {}
  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return slots.capacity() * sizeof(Value); }

  uint32_t edge = 0;
  uint32_t origin = fsa::kNone;
  std::vector<Value> slots;
  Captures* captures = nullptr;
  Continuation* outer = nullptr;
};

struct Token final : ObjectOf<Token, Kind::Token, Member> {
  // Stored in checkpoints. `place` is a node for AtNode, and otherwise an edge.
  enum class State : uint8_t {
    AtNode,
    OnEdge,
    Returned,  // its call has published
    Blocked,   // on variables, a timer or a local object
    Calling,   // remote call number `ticket`
    Settling,  // Commit or Revoke number `ticket`
    Dead,
  };

  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return slots.capacity() * sizeof(Value); }

  State state = State::AtNode;
  uint32_t place = 0;
  uint32_t ticket = 0;           // or, when Blocked on variables, how many are unbound
  uint32_t origin = fsa::kNone;  // the last edge outside the prelude that led here, for errors
  uint32_t via = fsa::kNone;     // the innermost clone with a name, as an automaton
  std::vector<Value> slots;      // a slot holds a Group until that clone's variable is read
  Captures* captures = nullptr;
  Continuation* caller = nullptr;
  Value published;       // by the last term; or what a blocked call is to publish or put
  Keep* path = nullptr;  // what `>>` has kept since its clone began
};

inline bool is_dead(const Token* token) { return token != nullptr && token->state == Token::State::Dead; }

// First in, first out.
template <class T>
class Queue {
 public:
  bool empty() const { return front_ == items_.size(); }
  size_t size() const { return items_.size() - front_; }
  size_t extra_bytes() const { return items_.capacity() * sizeof(T); }
  const T& front() const { return items_[front_]; }
  void push(T item) { items_.push_back(item); }
  T pop() {
    const T item = items_[front_++];
    if (front_ * 2 >= items_.size()) compact();
    return item;
  }
  std::vector<T>& compact() {
    items_.erase(items_.begin(), items_.begin() + static_cast<std::ptrdiff_t>(front_));
    front_ = 0;
    return items_;
  }

 private:
  std::vector<T> items_;
  size_t front_ = 0;
};

// Pruned tokens are not taken out; they are skipped.
class Waiters {
 public:
  void push(Token& token) {
    token.state = Token::State::Blocked;
    queue_.push(&token);
  }
  bool any() const;
  Token* pop() { return any() ? queue_.pop() : nullptr; }
  // Last first, so that waking them in this order lets the first run first.
  std::vector<Token*> pop_all();
  void visit(Visitor& visitor);

 private:
  mutable Queue<Token*> queue_;
};

struct Group final : ObjectOf<Group, Kind::Group, Member> {
  // Stored in checkpoints.
  enum class Role : uint8_t {
    Goal,
    Clone,     // computes one variable: `value`, for `waiters`
    Attempt,   // the left side of `;`: `heir` starts the right side, unless the left publishes
    SiteCall,  // a call of what MakeSite made: `heir` is the caller, until the first value
  };

  void visit(Visitor& visitor) override;

  Role role = Role::Goal;
  Member* first = nullptr;
  Value value = Value::unbound();
  Waiters waiters;
  Token* heir = nullptr;
  uint64_t clone = 0;  // for the observer alone
};

// A variable's value; or Unbound, or Halted.
inline Value value_of(Value variable) {
  const auto* clone = variable.as<Group>();
  return clone != nullptr ? clone->value : variable;
}

// The same variable, free of its clone if that is done.
inline Value snapshot(Value variable) {
  const Value value = value_of(variable);
  return value.is(Value::Tag::Unbound) ? variable : value;
}

}  // namespace troth::engine
