#pragma once

// Local objects. A value stored in one keeps what it kept. Methods that return a Value return Unbound
// when they make the token wait, and Halted when there is no token to make wait.

#include <map>

#include "engine/tokens/tokens.h"

namespace troth::engine {

// A Cell is a Ref that takes one write.
struct Ref final : ObjectOf<Ref, Kind::Ref> {
  void visit(Visitor& visitor) override;
  Value read(Token& token);
  void write(Tokens& tokens, Value written);

  bool is_cell = false;
  Value value = Value::unbound();
  Waiters readers;
};

struct Semaphore final : ObjectOf<Semaphore, Kind::Semaphore> {
  void visit(Visitor& visitor) override;

  uint64_t permits = 0;
  Waiters acquirers;
  Waiters snoopers;
};

struct Counter final : ObjectOf<Counter, Kind::Counter> {
  void visit(Visitor& visitor) override;

  uint64_t count = 0;
  Waiters awaiting_zero;
};

struct Dictionary final : ObjectOf<Dictionary, Kind::Dictionary> {
  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return key_bytes; }
  Ref& at(Heap& heap, const std::string& key);

  std::map<std::string, Ref*> fields;
  uint64_t key_bytes = 0;
};

struct Array final : ObjectOf<Array, Kind::Array> {
  explicit Array(size_t size = 0) : elements(size) {}
  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return elements.size() * sizeof(void*); }

  std::vector<Ref*> elements;  // null until first used
};

struct Channel final : ObjectOf<Channel, Kind::Channel> {
  static constexpr uint64_t kUnbounded = UINT64_MAX;

  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return items.extra_bytes(); }
  Value get(Tokens& tokens, Token* token);
  // Regardless of the bound.
  void put(Heap& heap, Tokens& tokens, Value item);

  uint64_t bound = kUnbounded;
  bool is_closed = false;
  Queue<Value> items;
  Waiters getters;
  Waiters putters;  // each with its item in Token::published
  Waiters closers;
};

inline Value wait_in(Waiters& waiters, Token* token) {
  if (token == nullptr) return Value::halted();
  waiters.push(*token);
  return Value::unbound();
}

inline void resume_all(Tokens& tokens, Waiters& waiters, Value value = {}) {
  for (Token* token : waiters.pop_all()) tokens.resume(*token, value);
}

}  // namespace troth::engine
