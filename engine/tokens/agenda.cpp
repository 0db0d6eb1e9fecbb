#include "engine/tokens/agenda.h"

#include <algorithm>

namespace troth::engine {
namespace {

// A short round is purely depth first, which reads as left to right.
constexpr uint64_t kFirstFairTurn = 1024;
constexpr uint64_t kFairTurnEvery = 64;

template <class Tokens>
Token* pop(Tokens& tokens) {
  while (!tokens.empty()) {
    Token* token = tokens.back();
    tokens.pop_back();
    if (!is_dead(token)) return token;
  }
  return nullptr;
}

}  // namespace

void Agenda::begin_round() {
  std::ranges::reverse(added_);
  turns_ = 0;
  at_cursor_ = false;
}

Token* Agenda::next() {
  if (at_cursor_) {
    above_.insert(above_.begin(), added_.begin(), added_.end());
  } else {
    for (Token* token : added_) above_.push_back(token);
  }
  added_.clear();
  ++turns_;
  at_cursor_ = turns_ >= kFirstFairTurn && turns_ % kFairTurnEvery == 0;
  Token* token = at_cursor_ ? pop(below_) : pop(above_);
  if (token != nullptr) return token;
  if (at_cursor_) {
    below_.assign(above_.begin(), above_.end());
    above_.clear();
  }
  return pop(below_);
}

// Between rounds only `added_` holds any.
void Agenda::visit(Visitor& visitor) {
  std::erase_if(added_, is_dead);
  visitor.all(added_);
  if (visitor.wants_scalars()) return;
  std::erase_if(below_, is_dead);
  std::erase_if(above_, is_dead);
  for (Token*& token : below_) visitor.required(token);
  for (Token*& token : above_) visitor.required(token);
}

}  // namespace troth::engine
