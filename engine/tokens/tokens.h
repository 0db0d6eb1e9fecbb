#pragma once

#include <utility>

#include "engine/heap/heap.h"
#include "engine/observer.h"
#include "engine/tokens/agenda.h"

namespace troth::engine {

// The tree of a run's tokens and groups: birth, waking, halting and pruning.
class Tokens {
 public:
  Tokens(Heap& heap, Observer* observer) : heap_(heap), observer_(observer) {}

  // The first group, opened in none, is the goal's.
  Group& open(Group::Role role, Group* parent);
  // A token with an empty state, not yet on the agenda.
  Token& spawn(Group& group);
  Token& fork(const Token& token);
  // The token starts the left side of `;`, or publishes from it.
  void enter_attempt(Token& token, uint32_t fallback_node);
  void leave_attempt(Token& token);

  void wake(Token& token, Token::State state) {
    token.state = state;
    agenda.add(token);
  }
  // The call that it waits in publishes.
  void resume(Token& token, Value value) {
    token.published = value;
    token.ticket = 0;
    wake(token, Token::State::Returned);
  }
  void halt(Token& token);
  // Gives the clone's variable its value, and prunes the rest of the clone.
  void bind(Group& clone, Value value);
  // Prunes everything. After a limit was hit in mid-turn the tree may not be whole: pass false.
  void clear(bool is_whole);

  Group* goal() const { return goal_; }
  // The tickets of tokens that were pruned while Calling, or Settling.
  std::vector<std::pair<Token::State, uint32_t>> take_pruned() { return std::exchange(pruned_, {}); }
  void show(Observer& observer) const;
  void visit(Visitor& visitor);

  Agenda agenda;

 private:
  // In no group yet.
  Token& copy(const Token& token);
  void join(Member& member, Group& group);
  void retire(Token& token);
  void leave(Member& member);
  void prune_members(Group& group);
  void settle(Group& clone, Value value);

  Heap& heap_;
  Observer* observer_;
  Group* goal_ = nullptr;
  uint64_t live_ = 0;
  uint64_t clones_ = 0;
  std::vector<std::pair<Token::State, uint32_t>> pruned_;
};

}  // namespace troth::engine
