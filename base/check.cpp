#include "base/check.h"

#include <cstdio>
#include <cstdlib>

namespace troth {

void broken_invariant(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "troth: broken invariant at %s:%d: %s\n", file, line, condition);
  std::abort();
}

}  // namespace troth
