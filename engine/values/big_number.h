#pragma once

// For the number files alone: GMP stays out of the rest.

#include <gmpxx.h>

#include "engine/values/number.h"

namespace troth::engine {

// digits × 10^exponent. An integer has exponent 0.
struct Exact {
  mpz_class digits;
  int64_t exponent = 0;
  bool is_decimal = false;

  // How many digits; GMP may say one too many.
  int64_t length() const { return static_cast<int64_t>(mpz_sizeinbase(digits.get_mpz_t(), 10)); }
};

// A decimal, or an integer that does not fit a Value.
struct Number final : ObjectOf<Number, Kind::Number> {
  explicit Number(Exact exact = {}) : exact(std::move(exact)) {}
  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return mpz_size(exact.digits.get_mpz_t()) * sizeof(mp_limb_t); }

  Exact exact;
};

// `number` is finite.
Exact exact_of(Value number);
Value make_number(Heap& heap, Exact exact);
// Refuses a result of that many digits, or pays for it.
void afford_digits(Heap& heap, double digits);
mpz_class power_of_ten(Heap& heap, int64_t exponent);
// Brings both to the smaller exponent.
void align(Heap& heap, Exact& a, Exact& b);
mpz_class divide_rounding(const mpz_class& dividend, const mpz_class& divisor, Rounding rounding);
double to_double(Heap& heap, Value number);
Value from_double(Heap& heap, double number);

}  // namespace troth::engine
