#pragma once

#include <unordered_map>

#include "fsa/syntax/tree.h"

namespace troth::fsa {

// The standard library, parsed once. Its names all see one another, in any file.
struct Prelude {
  std::unordered_map<std::string, Function> functions;
  std::unordered_map<std::string, Constant> constants;
  std::vector<std::string> public_names;  // sorted
};

const Prelude& prelude();

}  // namespace troth::fsa
