#include <charconv>
#include <cmath>

#include "base/bytes.h"
#include "base/text.h"
#include "engine/values/big_number.h"
#include "engine/values/data.h"

namespace troth::engine {
namespace {

constexpr int64_t kMostExponent = 1'000'000'000'000'000;
// More zeros than this are written as an exponent.
constexpr int64_t kMostZeros = 40;

int sign_of(Value number) {
  const auto* big = number.as<Number>();
  return big != nullptr ? sgn(big->exact.digits) : (number.payload() > 0) - (number.payload() < 0);
}

}  // namespace

void Number::visit(Visitor& visitor) {
  if (!visitor.wants_scalars()) return;
  constexpr int kBase = 62;
  std::string text = exact.digits.get_str(kBase);
  visitor.text(text);
  visitor.integer(exact.exponent);
  visitor.scalar(exact.is_decimal);
  if (!visitor.is_filling()) return;
  if (exact.digits.set_str(text, kBase) != 0 || exact.exponent < -kMostExponent ||
      exact.exponent > kMostExponent) {
    throw CorruptData("a checkpoint holds a number that is none");
  }
}

bool is_number(Value value) {
  return value.is(Value::Tag::Integer) || value.is(Value::Tag::Infinity) || value.as<Number>() != nullptr;
}

bool is_integer(Value value) {
  const auto* big = value.as<Number>();
  return value.is(Value::Tag::Integer) || (big != nullptr && !big->exact.is_decimal);
}

Object* make_blank_number(Heap& heap) { return heap.make<Number>(); }

Exact exact_of(Value number) {
  const auto* big = number.as<Number>();
  return big != nullptr ? big->exact : Exact{mpz_class(static_cast<long>(number.payload()))};
}

Value make_number(Heap& heap, Exact exact) {
  if (!exact.is_decimal && exact.digits.fits_slong_p()) return Value::integer(exact.digits.get_si());
  if (std::abs(exact.exponent) > kMostExponent) throw LimitExceeded(heap.limits, &Limits::number_digits);
  afford_digits(heap, static_cast<double>(exact.length() - 1));
  return heap.make<Number>(std::move(exact));
}

void afford_digits(Heap& heap, double digits) {
  if (digits > static_cast<double>(heap.limits.number_digits))
    throw LimitExceeded(heap.limits, &Limits::number_digits);
  heap.spend(static_cast<uint64_t>(std::max(digits, 0.0)) / 16);
}

mpz_class power_of_ten(Heap& heap, int64_t exponent) {
  afford_digits(heap, static_cast<double>(exponent));
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

void align(Heap& heap, Exact& a, Exact& b) {
  if (a.exponent == b.exponent) return;
  Exact& coarser = a.exponent > b.exponent ? a : b;
  const int64_t finer = std::min(a.exponent, b.exponent);
  if (coarser.digits != 0) coarser.digits *= power_of_ten(heap, coarser.exponent - finer);
  coarser.exponent = finer;
}

Value parse_number(Heap& heap, std::string_view text) {
  if (const auto small = parse_integer(text)) return Value::integer(*small);
  const size_t e = text.find_first_of("eE");
  std::string digits(text.substr(0, e));
  Exact exact;
  if (e != std::string_view::npos) {
    const auto exponent = parse_integer(text.substr(e + (text[e + 1] == '+' ? 2 : 1)));
    if (!exponent || *exponent > kMostExponent || *exponent < -kMostExponent) {
      throw LimitExceeded(heap.limits, &Limits::number_digits);
    }
    exact = {0, *exponent, true};
  }
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exact.exponent -= static_cast<int64_t>(digits.size() - point);
    exact.is_decimal = true;
  }
  afford_digits(heap, static_cast<double>(digits.size()) - 1);
  exact.digits.set_str(digits, 10);
  return make_number(heap, std::move(exact));
}

std::string format_number(Heap& heap, Value number) {
  if (number.is(Value::Tag::Integer)) return std::to_string(number.payload());
  const std::string sign = sign_of(number) < 0 ? "-" : "";
  if (number.is(Value::Tag::Infinity)) return sign + "Infinity";
  const Exact& exact = number.as<Number>()->exact;
  heap.spend(exact.length());
  std::string digits = mpz_class(abs(exact.digits)).get_str();
  const int64_t before_point = static_cast<int64_t>(digits.size()) + exact.exponent;
  if (exact.exponent > kMostZeros || before_point < -kMostZeros) {
    if (digits.size() > 1) digits.insert(1, ".");
    return sign + digits + "e" + std::to_string(before_point - 1);
  }
  if (exact.exponent >= 0) return exact.digits == 0 ? "0" : sign + digits.append(exact.exponent, '0');
  if (before_point <= 0) return sign + "0." + std::string(-before_point, '0') + digits;
  return sign + digits.insert(before_point, ".");
}

int compare_numbers(Heap& heap, Value a, Value b) {
  if (a.is(Value::Tag::Integer) && b.is(Value::Tag::Integer)) {
    return (a.payload() > b.payload()) - (a.payload() < b.payload());
  }
  const auto rank = [](Value number) { return sign_of(number) * (number.is(Value::Tag::Infinity) ? 2 : 1); };
  if (rank(a) != rank(b) || std::abs(rank(a)) != 1) return (rank(a) > rank(b)) - (rank(a) < rank(b));
  Exact x = exact_of(a);
  Exact y = exact_of(b);
  // Sizes first, so that 1e999999999 is never written out.
  const int64_t gap = x.length() + x.exponent - y.length() - y.exponent;
  if (std::abs(gap) > 1) return gap > 0 ? rank(a) : -rank(a);
  align(heap, x, y);
  return cmp(x.digits, y.digits);
}

mpz_class divide_rounding(const mpz_class& dividend, const mpz_class& divisor, Rounding rounding) {
  mpz_class quotient = dividend / divisor;
  const mpz_class remainder = dividend - quotient * divisor;
  if (remainder == 0) return quotient;
  const int sign = sgn(dividend) * sgn(divisor);
  const int past_half = cmp(mpz_class(2 * abs(remainder)), mpz_class(abs(divisor)));
  bool away = false;
  switch (rounding) {
    case Rounding::Floor: away = sign < 0; break;
    case Rounding::Ceiling: away = sign > 0; break;
    case Rounding::HalfAway: away = past_half >= 0; break;
    case Rounding::HalfEven: away = past_half > 0 || (past_half == 0 && quotient % 2 != 0); break;
  }
  if (away) quotient += sign;
  return quotient;
}

Value round_number(Heap& heap, Value number, Rounding rounding, std::optional<int64_t> places) {
  if (number.is(Value::Tag::Infinity)) throw SiteError("Infinity cannot be rounded");
  if (!places && number.is(Value::Tag::Integer)) return number.with_keep(nullptr);
  afford_digits(heap, std::abs(static_cast<double>(places.value_or(0))));
  Exact exact = exact_of(number);
  Exact unit{1, -places.value_or(0), places.value_or(0) > 0};
  // Anything this far below the unit rounds as any other such number of its sign.
  if (exact.length() + exact.exponent < unit.exponent - 1) exact = {sgn(exact.digits), unit.exponent - 2};
  Exact rounded = unit;
  align(heap, exact, unit);
  rounded.digits = divide_rounding(exact.digits, unit.digits, rounding);
  if (rounded.exponent > 0) rounded = {rounded.digits * power_of_ten(heap, rounded.exponent)};
  return make_number(heap, std::move(rounded));
}

std::optional<int64_t> to_whole(Heap& heap, Value number) {
  if (number.is(Value::Tag::Integer)) return number.payload();
  if (number.as<Number>() == nullptr || compare_numbers(heap, number, Value::integer(INT64_MAX)) > 0 ||
      compare_numbers(heap, number, Value::integer(INT64_MIN)) < 0) {
    return std::nullopt;
  }
  const Value floor = round_number(heap, number, Rounding::Floor);
  return compare_numbers(heap, floor, number) == 0 ? std::optional(floor.payload()) : std::nullopt;
}

double to_double(Heap& heap, Value number) {
  const std::string text = format_number(heap, number);
  double result = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), result).ec != std::errc()) {
    throw SiteError("the number is out of range for an inexact operation");
  }
  return result;
}

Value from_double(Heap& heap, double number) {
  if (!std::isfinite(number)) throw SiteError("the result is not a finite real number");
  char buffer[32];
  std::string text(buffer, std::to_chars(buffer, buffer + sizeof buffer, number).ptr);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return parse_number(heap, text);
}

}  // namespace troth::engine
