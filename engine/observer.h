#pragma once

#include <cstdint>
#include <vector>

#include "txn/pledge.h"

namespace troth::engine {

// Watches a machine's tokens, for drawings and checks; it cannot change what the run does. Edges and
// automata are indices into the fsa::Program. Clones are numbered from 1 as they open; 0 is the goal.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void crossed(uint32_t /*edge*/, uint64_t /*clone*/) {}
  virtual void pruned(uint32_t /*edge*/, uint64_t /*clone*/) {}
  virtual void opened(uint32_t /*automaton*/, uint64_t /*clone*/, uint64_t /*parent*/) {}
  // The clone has given its variable a value, or has halted.
  virtual void closed(uint64_t /*clone*/, bool /*bound*/) {}
  virtual void called(uint32_t /*edge*/, uint64_t /*clone*/, txn::CallNumber /*call*/) {}
  // The edges that the result rests on, by the rules that keep pledges.
  virtual void critical_path(const std::vector<uint32_t>& /*edges*/) {}
  // From Machine::show_tokens().
  virtual void waiting(uint32_t /*edge*/, uint64_t /*clone*/) {}
  // Just before called() and waiting(). If their edge is the prelude's, this is the program's own call
  // that led there.
  virtual void origin(uint32_t /*edge*/) {}
};

}  // namespace troth::engine
