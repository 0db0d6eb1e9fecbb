#pragma once

// Exact numbers: integers of any size, and decimals that remember their places, so that 1.50 stays
// 1.50. Results keep no pledges. Functions throw SiteError, or LimitExceeded before they take long.

#include <optional>

#include "engine/heap/heap.h"

namespace troth::engine {

// Infinity is one too.
bool is_number(Value value);
bool is_integer(Value value);

// `text` is a number as Orc or JSON writes it.
Value parse_number(Heap& heap, std::string_view text);
std::string format_number(Heap& heap, Value number);
// For decoding.
Object* make_blank_number(Heap& heap);

enum class Arithmetic : uint8_t { Add, Subtract, Multiply, Divide, Remainder, Power };
Value calculate(Heap& heap, Arithmetic operation, Value a, Value b);
int compare_numbers(Heap& heap, Value a, Value b);
Value square_root(Heap& heap, Value number);

enum class Rounding : uint8_t { Floor, Ceiling, HalfAway, HalfEven };
// With no `places`, to an integer.
Value round_number(Heap& heap, Value number, Rounding rounding, std::optional<int64_t> places = {});
// If it is whole and fits.
std::optional<int64_t> to_whole(Heap& heap, Value number);

}  // namespace troth::engine
