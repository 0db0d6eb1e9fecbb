#pragma once

namespace troth {

[[noreturn]] void broken_invariant(const char* condition, const char* file, int line);

// A visitor made of lambdas, for std::visit.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace troth

// Stops the process, in release builds too: going on could settle the wrong pledge.
#define TROTH_CHECK(condition) \
  ((condition) ? void() : ::troth::broken_invariant(#condition, __FILE__, __LINE__))
