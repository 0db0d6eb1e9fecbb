#include "engine/tokens/tokens.h"

namespace troth::engine {
namespace {

void unlink(Member& member) {
  if (member.parent == nullptr) return;
  (member.previous != nullptr ? member.previous->next : member.parent->first) = member.next;
  if (member.next != nullptr) member.next->previous = member.previous;
  member.parent = nullptr;
  member.previous = member.next = nullptr;
}

}  // namespace

Group& Tokens::open(Group::Role role, Group* parent) {
  Group& group = *heap_.make<Group>();
  group.role = role;
  if (parent == nullptr) return *(goal_ = &group);
  group.clone = role == Group::Role::Attempt ? parent->clone : ++clones_;
  join(group, *parent);
  return group;
}

Token& Tokens::spawn(Group& group) {
  Token& token = copy(Token());
  join(token, group);
  return token;
}

Token& Tokens::copy(const Token& token) {
  if (++live_ > heap_.limits.live_tokens) throw LimitExceeded(heap_.limits, &Limits::live_tokens);
  Token& twin = *heap_.make<Token>(token);
  twin.parent = nullptr;
  twin.previous = twin.next = nullptr;
  return twin;
}

Token& Tokens::fork(const Token& token) {
  Token& twin = copy(token);
  join(twin, *token.parent);
  return twin;
}

void Tokens::join(Member& member, Group& group) {
  member.parent = &group;
  member.next = std::exchange(group.first, &member);
  if (member.next != nullptr) member.next->previous = &member;
}

void Tokens::enter_attempt(Token& token, uint32_t fallback_node) {
  Group& attempt = open(Group::Role::Attempt, token.parent);
  attempt.heir = &copy(token);
  attempt.heir->state = Token::State::AtNode;
  attempt.heir->place = fallback_node;
  unlink(token);
  join(token, attempt);
}

void Tokens::leave_attempt(Token& token) {
  Group& attempt = *token.parent;
  if (attempt.heir != nullptr) retire(*std::exchange(attempt.heir, nullptr));
  unlink(token);
  join(token, *attempt.parent);
  if (attempt.first == nullptr) unlink(attempt);
}

void Tokens::retire(Token& token) {
  if (token.state == Token::State::Calling || token.state == Token::State::Settling) {
    pruned_.emplace_back(token.state, token.ticket);
  }
  token.state = Token::State::Dead;
  --live_;
}

void Tokens::halt(Token& token) {
  // It halts of its own accord, so whatever it waited for is over.
  token.state = Token::State::Blocked;
  retire(token);
  leave(token);
}

// Each group that this empties halts in its turn.
void Tokens::leave(Member& member) {
  std::vector<Token*> silent_callers;
  for (Member* leaving = &member; leaving != nullptr;) {
    Group& group = *leaving->parent;
    unlink(*leaving);
    leaving = nullptr;
    if (group.first == nullptr && group.role != Group::Role::Goal) {
      leaving = &group;
      Token* heir = std::exchange(group.heir, nullptr);
      if (group.role == Group::Role::Clone) {
        settle(group, Value::halted());
      } else if (heir != nullptr && group.role == Group::Role::Attempt) {
        join(*heir, *group.parent);
        agenda.add(*heir);
      } else if (heir != nullptr && heir->state != Token::State::Dead) {
        silent_callers.push_back(heir);
      }
    }
    if (leaving == nullptr && !silent_callers.empty()) {
      retire(*silent_callers.back());
      leaving = silent_callers.back();
      silent_callers.pop_back();
    }
  }
}

void Tokens::bind(Group& clone, Value value) {
  prune_members(clone);
  settle(clone, value);
  leave(clone);
}

void Tokens::settle(Group& clone, Value value) {
  clone.value = value;
  if (observer_ != nullptr) observer_->closed(clone.clone, !value.is(Value::Tag::Halted));
  if (!clone.waiters.any()) return;
  for (Token* waiter : clone.waiters.pop_all()) {
    if (waiter->state == Token::State::Dead) continue;
    if (--waiter->ticket == 0) {
      wake(*waiter, Token::State::OnEdge);
    } else if (value.is(Value::Tag::Halted)) {
      // It need not wait for the others; a twin goes on, since their lists still hold this one.
      Token& twin = fork(*waiter);
      twin.ticket = 0;
      wake(twin, Token::State::OnEdge);
      retire(*waiter);
      unlink(*waiter);
    }
  }
}

void Tokens::prune_members(Group& group) {
  for (Group* at = &group; at != &group || group.first != nullptr;) {
    Member* member = at->first;
    if (member == nullptr) {
      if (at->role == Group::Role::Attempt && at->heir != nullptr) retire(*at->heir);
      if (observer_ != nullptr && at->role == Group::Role::Clone) observer_->closed(at->clone, false);
      at->heir = nullptr;
      at->value = Value::halted();
      unlink(*std::exchange(at, at->parent));
    } else if (member->kind == Kind::Group) {
      at = static_cast<Group*>(member);
    } else {
      auto& token = static_cast<Token&>(*member);
      if (observer_ != nullptr && token.state != Token::State::AtNode)
        observer_->pruned(token.place, at->clone);
      retire(token);
      unlink(token);
    }
  }
}

void Tokens::clear(bool is_whole) {
  if (is_whole && observer_ != nullptr && goal_ != nullptr) prune_members(*goal_);
  goal_ = nullptr;
  live_ = 0;
  pruned_.clear();
  agenda.clear();
}

void Tokens::show(Observer& observer) const {
  std::vector<const Group*> pending;
  if (goal_ != nullptr) pending.push_back(goal_);
  while (!pending.empty()) {
    const Group* group = pending.back();
    pending.pop_back();
    for (const Member* member = group->first; member != nullptr; member = member->next) {
      if (member->kind == Kind::Group) {
        pending.push_back(static_cast<const Group*>(member));
      } else if (const auto* token = static_cast<const Token*>(member);
                 token->state != Token::State::AtNode) {
        observer.origin(token->origin);
        observer.waiting(token->place, group->clone);
      }
    }
  }
}

void Tokens::visit(Visitor& visitor) {
  visitor.optional(goal_);
  visitor.natural(live_, UINT64_MAX);
  agenda.visit(visitor);
}

}  // namespace troth::engine
