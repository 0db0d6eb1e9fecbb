#pragma once

#include <deque>

#include "engine/tokens/token.h"

namespace troth::engine {

// The order of turns inside a round. It is a stack, so that exploration goes deep before wide and
// few tokens are live. For fairness a cursor sweeps down the stack, giving one turn in 64 to the
// token under it; what that turn wakes takes the token's place, so priorities never invert.
//
// The order decides races and call numbers, and so is part of what a journal replays.
class Agenda {
 public:
  // Of those added during one turn, the last runs first.
  void add(Token& token) { added_.push_back(&token); }
  // Those added between rounds run in the order that they came.
  void begin_round();
  // Null when the round is over.
  Token* next();
  void clear() { *this = {}; }
  void visit(Visitor& visitor);

 private:
  std::vector<Token*> added_;
  std::vector<Token*> below_;  // the cursor is at its top
  std::deque<Token*> above_;
  uint64_t turns_ = 0;
  bool at_cursor_ = false;
};

}  // namespace troth::engine
