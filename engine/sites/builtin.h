#pragma once

#include <span>

#include "engine/values/data.h"

namespace troth::engine {

class Tokens;
class World;
struct Token;

// One call of a built-in site, with every argument bound. The readers throw SiteError.
struct Invocation {
  Heap& heap;
  Tokens& tokens;
  World& world;
  Token& token;
  uint32_t origin;  // the edge to blame
  std::string_view name;
  Value self;  // a method's receiver
  std::span<const Value> arguments;

  void expect_arguments(size_t least, size_t most) const {
    if (arguments.size() < least || arguments.size() > most) refuse_arguments(least, most);
  }
  [[noreturn]] void refuse_arguments(size_t least, size_t most) const;
  [[noreturn]] void refuse(Value found, std::string_view wanted) const;

  bool boolean(size_t i) const;
  Value number(size_t i) const;
  int64_t integer(size_t i) const;
  size_t count(size_t i) const;
  // Below `size`.
  size_t index(size_t i, size_t size) const;
  const std::string& text(size_t i) const;
  Value list(size_t i) const;
  Value record(size_t i) const;

  // A value made from the operands, which keeps all that they do.
  Value derived(Value result) const;
};

inline constexpr size_t kAnyNumber = SIZE_MAX;
inline constexpr bool kPure = true;
inline constexpr bool kEffect = false;

// Stored automata call these by name, so a name's meaning never changes.
struct Builtin {
  std::string_view name;
  size_t least_arguments;
  size_t most_arguments;
  // It answers at once and leaves the token alone, so a clone that calls only such sites needs no token.
  bool is_pure;
  // Returns the value to publish; Halted; or Unbound, once it has arranged for the token to be woken.
  Value (*run)(Invocation& call);
};

using Builtins = std::span<const Builtin>;

const Builtin* find_builtin(std::string_view name);
Builtins methods_of(Value receiver);
const Builtin* find_method(Value receiver, std::string_view name);
std::string describe_arity(std::string_view name, size_t least, size_t most, size_t given);

// A file each.
Builtins core_sites();
Builtins number_sites();
Builtins list_sites();
Builtins record_sites();
Builtins text_sites();
Builtins text_methods();
Builtins constructor_methods();
Builtins world_sites();
Builtins interrupt_methods();
Builtins object_sites();
Builtins object_methods(Kind kind);
Builtins channel_sites();
Builtins channel_methods();

// Shared between those files.
Value array_element(Invocation& call);
Value make_array_of(Heap& heap, Value list);
// The string that a method was called on. Reading it counts as work.
std::string_view receiver(Invocation& call);
Value matches_whole(Invocation& call);
Value replace_first_match(Invocation& call);
Value replace_every_match(Invocation& call);
Value split_at_matches(Invocation& call);
Value append_lists(Heap& heap, Value front, Value back);
// The first that no other beats; `sign` is -1 for the least and 1 for the greatest.
Value extreme_of(Heap& heap, std::span<const Value> items, int sign);

}  // namespace troth::engine
