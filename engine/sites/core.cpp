// Comparisons, logic, tuples and choices.

#include "engine/sites/builtin.h"
#include "engine/tokens/token.h"
#include "engine/values/compare.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

int order_of(Invocation& call) { return order(call.heap, call.arguments[0], call.arguments[1]); }
bool are_equal(Invocation& call) { return equal(call.heap, call.arguments[0], call.arguments[1]); }
Value signal_if(bool condition) { return condition ? Value() : Value::halted(); }
Value let(Invocation& call) { return make_let(call.heap, call.arguments); }

template <bool kDecisive>
Value logic(Invocation& call) {
  const bool a = call.boolean(0);
  const bool b = call.boolean(1);
  return call.derived(Value::boolean(a == kDecisive ? a : b));
}

// Of one tuple, a component; of several arguments, one of them.
template <size_t kIndex>
Value pick(Invocation& call) {
  const Value first = call.arguments[0];
  if (const Tuple* tuple = as_plain_tuple(first); tuple != nullptr && call.arguments.size() == 1) {
    return part_of(call.heap, first, tuple->parts[kIndex]);
  }
  if (call.arguments.size() <= kIndex) call.refuse(first, "a tuple");
  return call.arguments[kIndex];
}

template <int kSign>
Value choose(Invocation& call) {
  const bool of_list = call.arguments.size() == 1 && is_list(call.arguments[0]);
  if (!of_list) return extreme_of(call.heap, call.arguments, kSign);
  if (call.arguments[0].is(Value::Tag::EmptyList)) call.refuse(call.arguments[0], "something to choose from");
  return extreme_of(call.heap, items_of(call.heap, call.arguments[0]), kSign);
}

Value make_site(Invocation& call) {
  auto* function = call.arguments[0].as<Closure>();
  if (function == nullptr) call.refuse(call.arguments[0], "a function");
  auto* site = call.heap.make<MadeSite>();
  site->function = function;
  return call.derived(site);
}

Value unapply(Invocation& call) {
  const auto* tuple = call.arguments[0].as<Tuple>();
  if (tuple == nullptr || tuple->constructor == nullptr ||
      !tuple->constructor->same_as(*call.self.as<Constructor>())) {
    return Value::halted();
  }
  return part_of(call.heap, call.arguments[0], make_let(call.heap, tuple->parts));
}

constexpr Builtin kCoreSites[] = {
    {"=", 2, 2, kPure, [](Invocation& call) { return Value::boolean(are_equal(call)); }},
    {"/=", 2, 2, kPure, [](Invocation& call) { return Value::boolean(!are_equal(call)); }},
    {"<:", 2, 2, kPure, [](Invocation& call) { return Value::boolean(order_of(call) < 0); }},
    {":>", 2, 2, kPure, [](Invocation& call) { return Value::boolean(order_of(call) > 0); }},
    {"<=", 2, 2, kPure, [](Invocation& call) { return Value::boolean(order_of(call) <= 0); }},
    {">=", 2, 2, kPure, [](Invocation& call) { return Value::boolean(order_of(call) >= 0); }},
    {"&&", 2, 2, kPure, logic<false>},
    {"||", 2, 2, kPure, logic<true>},
    {"~", 1, 1, kPure, [](Invocation& call) { return call.derived(Value::boolean(!call.boolean(0))); }},
    {"let", 0, kAnyNumber, kPure, let},
    {"Let", 0, kAnyNumber, kPure, let},
    {"Signal", 0, 0, kPure, let},
    {"Fail", 0, 0, kPure, [](Invocation&) { return Value::halted(); }},
    {"Ift", 1, 1, kPure, [](Invocation& call) { return signal_if(call.boolean(0)); }},
    {"Iff", 1, 1, kPure, [](Invocation& call) { return signal_if(!call.boolean(0)); }},
    {"Error", 1, 1, kPure,
     [](Invocation& call) -> Value { throw SiteError(to_plain_text(call.heap, call.arguments[0])); }},
    {"fst", 1, kAnyNumber, kPure, pick<0>},
    {"snd", 1, kAnyNumber, kPure, pick<1>},
    {"Min", 1, kAnyNumber, kPure, choose<-1>},
    {"Max", 1, kAnyNumber, kPure, choose<1>},
    {"min", 1, kAnyNumber, kPure, choose<-1>},
    {"max", 1, kAnyNumber, kPure, choose<1>},
    {"MakeSite", 1, 1, kPure, make_site},
    // The walker makes the call; only the count of arguments is checked here.
    {"Apply", 1, kAnyNumber, kEffect, nullptr},
    {"_keeping", 2, 2, kPure, [](Invocation& call) { return call.derived(call.arguments[0]); }},
    {"_look", 1, kAnyNumber, kPure, [](Invocation&) { return Value(); }},
    {"_withPath", 1, 1, kEffect,
     [](Invocation& call) { return keeping(call.heap, call.arguments[0], call.token.path); }},
    {"_backTo", 1, 1, kEffect,
     [](Invocation& call) {
       call.token.path = call.arguments[0].keep();
       return Value();
     }},
    {"_tuple", 0, kAnyNumber, kPure, [](Invocation& call) { return tuple_of(call.heap, call.arguments); }},
    {"_part", 2, 2, kPure,
     [](Invocation& call) {
       return part_of(call.heap, call.arguments[0], call.arguments[0].as<Tuple>()->parts[call.count(1)]);
     }},
};

constexpr Builtin kConstructorMethods[] = {{"unapply", 1, 1, kPure, unapply}};

}  // namespace

Value extreme_of(Heap& heap, std::span<const Value> items, int sign) {
  Value best = items[0];
  for (const Value item : items.subspan(1)) {
    const int relation = order(heap, item, best);
    if (sign < 0 ? relation < 0 : relation > 0) best = item;
  }
  return best;
}

Builtins core_sites() { return kCoreSites; }
Builtins constructor_methods() { return kConstructorMethods; }

}  // namespace troth::engine
