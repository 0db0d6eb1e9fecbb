#pragma once

#include <string>

#include "tests/properties/generators/random.h"

namespace troth::test {

// Source that compiles, drawn from the whole language. It calls the sites A, B and C, which should
// answer with numbers, and reads the signals "go" and "Interrupt". It may raise errors or never end.
std::string random_program(Random& random);

}  // namespace troth::test
