#include "engine/tokens/token.h"

#include <algorithm>

#include "engine/heap/keep.h"

namespace troth::engine {

void Member::visit_links(Visitor& visitor) {
  visitor.optional(parent);
  visitor.optional(previous);
  visitor.optional(next);
}

void Continuation::visit(Visitor& visitor) {
  visitor.scalar(edge);
  visitor.index(origin);
  visitor.all(slots);
  visitor.optional(captures);
  visitor.optional(outer);
}

void Token::visit(Visitor& visitor) {
  visit_links(visitor);
  if (visitor.wants_scalars()) {
    visitor.scalar(state, static_cast<uint64_t>(State::Settling));
    visitor.scalar(place);
    visitor.scalar(ticket);
    visitor.index(origin);
    visitor.index(via);
  }
  visitor.all(slots);
  visitor.optional(captures);
  visitor.optional(caller);
  visitor.value(published);
  visitor.optional(path);
}

bool Waiters::any() const {
  while (!queue_.empty() && is_dead(queue_.front())) queue_.pop();
  return !queue_.empty();
}

std::vector<Token*> Waiters::pop_all() {
  std::vector<Token*> tokens;
  tokens.swap(queue_.compact());
  std::erase_if(tokens, is_dead);
  std::ranges::reverse(tokens);
  return tokens;
}

void Waiters::visit(Visitor& visitor) {
  std::vector<Token*>& tokens = queue_.compact();
  std::erase_if(tokens, is_dead);
  visitor.all(tokens);
}

void Group::visit(Visitor& visitor) {
  if (is_dead(heir)) heir = nullptr;
  visit_links(visitor);
  visitor.scalar(role, static_cast<uint64_t>(Role::SiteCall));
  visitor.optional(first);
  visitor.value(value);
  waiters.visit(visitor);
  visitor.optional(heir);
}

}  // namespace troth::engine
