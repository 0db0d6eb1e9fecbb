#include <cmath>

#include "engine/values/big_number.h"
#include "engine/values/data.h"

namespace troth::engine {
namespace {

// Of a quotient that does not terminate, as in IEEE 754 decimal128.
constexpr int64_t kQuotientDigits = 34;

std::optional<int64_t> calculate_small(Arithmetic operation, int64_t a, int64_t b) {
  int64_t result = 0;
  switch (operation) {
    case Arithmetic::Add: return __builtin_add_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Arithmetic::Subtract:
      return __builtin_sub_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Arithmetic::Multiply:
      return __builtin_mul_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Arithmetic::Divide: return b > 0 ? std::optional(a / b) : std::nullopt;
    case Arithmetic::Remainder: return b > 0 ? std::optional(a % b) : std::nullopt;
    case Arithmetic::Power: break;
  }
  return std::nullopt;
}

Value calculate_infinite(Heap& heap, Arithmetic operation, Value a, Value b) {
  const auto stand_in = [&](Value number) {
    const double sign = compare_numbers(heap, number, Value::integer(0));
    return number.is(Value::Tag::Infinity) ? sign * INFINITY : sign;
  };
  const double x = stand_in(a);
  const double y = stand_in(b);
  double result = NAN;
  if (operation == Arithmetic::Add) result = x + y;
  if (operation == Arithmetic::Subtract) result = x - y;
  if (operation == Arithmetic::Multiply) result = x * y;
  if (operation == Arithmetic::Divide && y != 0) result = x / y;
  if (std::isnan(result)) throw SiteError("this arithmetic on Infinity has no value");
  return result == 0 ? Value::integer(0) : Value(Value::Tag::Infinity, result > 0 ? 1 : -1);
}

Exact divide_decimals(Heap& heap, Exact a, Exact b) {
  const mpz_class common = gcd(a.digits, b.digits) * sgn(b.digits);
  Exact quotient{a.digits / common, a.exponent - b.exponent, true};
  const Exact divisor{b.digits / common};
  mpz_class rest;
  const auto twos = mpz_remove(rest.get_mpz_t(), divisor.digits.get_mpz_t(), mpz_class(2).get_mpz_t());
  const auto fives = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(5).get_mpz_t());
  if (rest == 1) {
    const auto places = static_cast<int64_t>(std::max(twos, fives));
    return {quotient.digits * power_of_ten(heap, places) / divisor.digits, quotient.exponent - places, true};
  }
  // Enough places for certain; then the surplus goes into the divisor, so that it is rounded once.
  const int64_t places = std::max<int64_t>(0, kQuotientDigits + 2 + divisor.length() - quotient.length());
  const mpz_class scaled = quotient.digits * power_of_ten(heap, places);
  const auto length = static_cast<int64_t>(mpz_class(abs(scaled / divisor.digits)).get_str().size());
  const int64_t surplus = length - kQuotientDigits;
  return {divide_rounding(scaled, divisor.digits * power_of_ten(heap, surplus), Rounding::HalfEven),
          quotient.exponent - places + surplus, true};
}

Value raise(Heap& heap, Value base, Value exponent) {
  const Exact x = exact_of(base);
  const bool is_unit = x.exponent == 0 && abs(x.digits) <= 1;
  std::optional<int64_t> whole = to_whole(heap, exponent);
  if (!whole && is_integer(exponent)) {
    if (!is_unit) throw LimitExceeded(heap.limits, &Limits::number_digits);
    const mpz_class huge = exact_of(exponent).digits;
    whole = sgn(huge) * (huge % 2 == 0 ? 2 : 1);
  }
  if (!whole) return from_double(heap, std::pow(to_double(heap, base), to_double(heap, exponent)));
  const double times = std::abs(static_cast<double>(*whole));
  if (!is_unit) {
    long bits = 0;
    const double fraction = std::abs(mpz_get_d_2exp(&bits, x.digits.get_mpz_t()));
    if (x.digits != 0)
      afford_digits(heap, (std::log2(fraction) + static_cast<double>(bits)) * std::log10(2.0) * times);
    if (std::abs(static_cast<double>(x.exponent)) * times > 1e15)
      throw LimitExceeded(heap.limits, &Limits::number_digits);
  }
  const uint64_t count = *whole < 0 ? 0 - static_cast<uint64_t>(*whole) : *whole;
  Exact power{0, x.exponent * static_cast<int64_t>(count), x.is_decimal || !is_integer(exponent)};
  mpz_pow_ui(power.digits.get_mpz_t(), x.digits.get_mpz_t(), count);
  if (*whole >= 0) return make_number(heap, std::move(power));
  if (power.digits == 0) throw SiteError("division by zero");
  return make_number(heap, divide_decimals(heap, {1}, std::move(power)));
}

}  // namespace

Value calculate(Heap& heap, Arithmetic operation, Value a, Value b) {
  if (a.is(Value::Tag::Integer) && b.is(Value::Tag::Integer)) {
    if (const auto small = calculate_small(operation, a.payload(), b.payload()))
      return Value::integer(*small);
  }
  if (a.is(Value::Tag::Infinity) || b.is(Value::Tag::Infinity))
    return calculate_infinite(heap, operation, a, b);
  if (operation == Arithmetic::Power) return raise(heap, a, b);
  Exact x = exact_of(a);
  Exact y = exact_of(b);
  const bool is_decimal = x.is_decimal || y.is_decimal;
  if (operation == Arithmetic::Multiply) {
    afford_digits(heap, static_cast<double>(x.length() + y.length() - 3));
    return make_number(heap, {x.digits * y.digits, x.exponent + y.exponent, is_decimal});
  }
  if ((operation == Arithmetic::Divide || operation == Arithmetic::Remainder) && y.digits == 0) {
    throw SiteError("division by zero");
  }
  heap.spend((x.length() + y.length()) / 16);
  if (operation == Arithmetic::Divide) {
    return make_number(
        heap, is_decimal ? divide_decimals(heap, std::move(x), std::move(y)) : Exact{x.digits / y.digits});
  }
  align(heap, x, y);
  if (operation == Arithmetic::Add) x.digits += y.digits;
  if (operation == Arithmetic::Subtract) x.digits -= y.digits;
  if (operation == Arithmetic::Remainder) x.digits %= y.digits;
  x.is_decimal = is_decimal;
  return make_number(heap, std::move(x));
}

Value square_root(Heap& heap, Value number) {
  if (compare_numbers(heap, number, Value::integer(0)) < 0)
    throw SiteError("sqrt needs a number that is not negative");
  return from_double(heap, std::sqrt(to_double(heap, number)));
}

}  // namespace troth::engine
