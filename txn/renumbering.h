#pragma once

#include <map>

#include "txn/pledge.h"

namespace troth::txn {

// New numbers, from 1, for the calls that are in flight or in the book.
struct Renumbering {
  std::map<CallNumber, CallNumber> live;

  // The others share one number: all that is ever asked of them is whether they are in the book.
  CallNumber gone() const { return live.size() + 1; }
  CallNumber operator()(CallNumber call) const { return live.contains(call) ? live.at(call) : gone(); }
};

}  // namespace troth::txn
