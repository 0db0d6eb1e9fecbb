#include "engine/sites/builtin.h"
#include "engine/values/number.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

template <Arithmetic kOperation>
Value arithmetic(Invocation& call) {
  const Value left = call.number(0);
  return call.derived(calculate(call.heap, kOperation, left, call.number(1)));
}

Value concatenate(Invocation& call) {
  const auto* left = call.arguments[0].as<Text>();
  const auto* right = call.arguments[1].as<Text>();
  if (left != nullptr && right != nullptr) {
    call.heap.require(left->text.size() + right->text.size());
    std::string both;
    both.reserve(left->text.size() + right->text.size());
    return call.derived(make_text(call.heap, std::move(both.append(left->text).append(right->text))));
  }
  std::string text = to_plain_text(call.heap, call.arguments[0]);
  return call.derived(
      make_text(call.heap, std::move(text.append(to_plain_text(call.heap, call.arguments[1])))));
}

Value plus(Invocation& call) {
  const Value a = call.arguments[0];
  const Value b = call.arguments[1];
  if (a.as<Text>() != nullptr || b.as<Text>() != nullptr) return concatenate(call);
  if (is_list(a)) return append_lists(call.heap, a, call.list(1));
  if (a.as<Record>() == nullptr) return arithmetic<Arithmetic::Add>(call);
  auto entries = entries_of(call.heap, a);
  for (const auto& entry : entries_of(call.heap, call.record(1))) entries.push_back(entry);
  const Value extended = make_record(call.heap, entries);
  // The whole keeps both operands, even one whose every field was replaced; a part keeps only its own.
  extended.as<Record>()->parts_keep = whole_keep(call.heap, call.arguments);
  return extended;
}

Value negated(Invocation& call) {
  return calculate(call.heap, Arithmetic::Subtract, Value::integer(0), call.number(0));
}

int sign_of(Invocation& call) {
  const int relation = compare_numbers(call.heap, call.number(0), Value::integer(0));
  return (relation > 0 ? 1 : 0) - (relation < 0 ? 1 : 0);
}

template <Rounding kRounding>
Value rounded(Invocation& call) {
  const auto places = call.arguments.size() > 1 ? std::optional(call.integer(1)) : std::nullopt;
  return call.derived(round_number(call.heap, call.number(0), kRounding, places));
}

template <int64_t kMillis>
Value duration(Invocation& call) {
  const Value millis = calculate(call.heap, Arithmetic::Multiply, call.number(0), Value::integer(kMillis));
  const auto whole = to_whole(call.heap, millis);
  return call.derived(whole ? Value::integer(*whole) : millis);
}

constexpr Builtin kNumberSites[] = {
    {"+", 2, 2, kPure, plus},
    {"-", 2, 2, kPure, arithmetic<Arithmetic::Subtract>},
    {"*", 2, 2, kPure, arithmetic<Arithmetic::Multiply>},
    {"/", 2, 2, kPure, arithmetic<Arithmetic::Divide>},
    {"%", 2, 2, kPure, arithmetic<Arithmetic::Remainder>},
    {"**", 2, 2, kPure, arithmetic<Arithmetic::Power>},
    {"0-", 1, 1, kPure, [](Invocation& call) { return call.derived(negated(call)); }},
    {"abs", 1, 1, kPure,
     [](Invocation& call) { return call.derived(sign_of(call) < 0 ? negated(call) : call.number(0)); }},
    {"signum", 1, 1, kPure, [](Invocation& call) { return call.derived(Value::integer(sign_of(call))); }},
    {"sqrt", 1, 1, kPure,
     [](Invocation& call) { return call.derived(square_root(call.heap, call.number(0))); }},
    {"Floor", 1, 2, kPure, rounded<Rounding::Floor>},
    {"Ceil", 1, 2, kPure, rounded<Rounding::Ceiling>},
    {"round", 1, 2, kPure, rounded<Rounding::HalfAway>},
    {"roundEven", 1, 2, kPure, rounded<Rounding::HalfEven>},
    {"seconds", 1, 1, kPure, duration<1000>},
    {"minutes", 1, 1, kPure, duration<60'000>},
    {"hours", 1, 1, kPure, duration<3'600'000>},
    {"days", 1, 1, kPure, duration<86'400'000>},
};

}  // namespace

Builtins number_sites() { return kNumberSites; }

}  // namespace troth::engine
