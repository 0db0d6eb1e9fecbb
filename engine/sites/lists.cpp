// Each keeps only the items that it returns. As in Orc, one that runs out of items halts in silence.

#include <algorithm>
#include <array>

#include "engine/sites/builtin.h"
#include "engine/values/compare.h"
#include "engine/values/number.h"

namespace troth::engine {
namespace {

std::vector<Value> items(Invocation& call, size_t i = 0) { return items_of(call.heap, call.list(i)); }

template <Value Cons::* kPart>
Value part(Invocation& call) {
  const auto* cons = call.list(0).as<Cons>();
  return cons != nullptr ? part_of(call.heap, call.arguments[0], cons->*kPart) : Value::halted();
}

Value init(Invocation& call) {
  const std::vector<Value> all = items(call);
  return all.empty() ? Value::halted() : make_list(call.heap, std::span(all).first(all.size() - 1));
}

Value last(Invocation& call) {
  const std::vector<Value> all = items(call);
  return all.empty() ? Value::halted() : all.back();
}

Value item_at(Invocation& call) {
  Value rest = call.list(0);
  const std::vector<Value> front = take_items(call.heap, rest, call.count(1) + 1);
  return front.size() > call.count(1) ? front.back() : Value::halted();
}

template <bool kFront>
Value cut(Invocation& call) {
  Value rest = call.list(1);
  const std::vector<Value> front = take_items(call.heap, rest, call.count(0));
  return front.size() < call.count(0) ? Value::halted() : kFront ? make_list(call.heap, front) : rest;
}

size_t length_of(Invocation& call) {
  size_t length = 0;
  for (const auto* cons = call.list(0).as<Cons>(); cons != nullptr; cons = cons->tail.as<Cons>()) ++length;
  call.heap.spend(length);
  return length;
}

Value halves(Invocation& call) {
  Value rest = call.list(0);
  const Value front = make_list(call.heap, take_items(call.heap, rest, length_of(call) / 2));
  return tuple_of(call.heap, std::array{front, rest});
}

Value reverse_onto(Invocation& call) {
  if (call.arguments.size() == 1 && call.list(0).is(Value::Tag::EmptyList)) return call.arguments[0];
  Value result = call.arguments.size() > 1 ? call.list(1) : Value::empty_list();
  for (const Value item : items(call)) result = make_cons(call.heap, item, result);
  return result;
}

Value concat(Invocation& call) {
  const std::vector<Value> lists = items(call);
  Value result = Value::empty_list();
  for (auto list = lists.rbegin(); list != lists.rend(); ++list) {
    if (!is_list(*list)) call.refuse(*list, "a list of lists");
    result = append_lists(call.heap, *list, result);
  }
  return result;
}

Value member(Invocation& call) {
  return Value::boolean(std::ranges::any_of(
      items(call, 1), [&](Value item) { return equal(call.heap, item, call.arguments[0]); }));
}

Value zip(Invocation& call) {
  std::vector<Value> pairs = items(call, 0);
  const std::vector<Value> seconds = items(call, 1);
  pairs.resize(std::min(pairs.size(), seconds.size()));
  for (size_t i = 0; i < pairs.size(); ++i) pairs[i] = tuple_of(call.heap, std::array{pairs[i], seconds[i]});
  return make_list(call.heap, pairs);
}

Value unzip(Invocation& call) {
  std::array<std::vector<Value>, 2> sides;
  for (const Value item : items(call)) {
    const Tuple* pair = as_plain_tuple(item);
    if (pair == nullptr || pair->parts.size() != 2) call.refuse(item, "a list of pairs");
    for (size_t side = 0; side < 2; ++side)
      sides[side].push_back(part_of(call.heap, item, pair->parts[side]));
  }
  return tuple_of(call.heap, std::array{make_list(call.heap, sides[0]), make_list(call.heap, sides[1])});
}

Value range(Invocation& call) {
  const Value step = call.arguments.size() > 2 ? call.number(2) : Value::integer(1);
  const Value high = call.number(1);
  std::vector<Value> numbers;
  for (Value next = call.number(0); compare_numbers(call.heap, next, high) < 0;
       next = calculate(call.heap, Arithmetic::Add, next, step)) {
    if (compare_numbers(call.heap, step, Value::integer(0)) <= 0) call.refuse(step, "a step above zero");
    call.heap.require(numbers.size() * sizeof(Cons));
    numbers.push_back(next.with_keep(nullptr));
  }
  return make_list(call.heap, numbers);
}

Value sort(Invocation& call) {
  if (call.list(0).is(Value::Tag::EmptyList)) return call.arguments[0];
  std::vector<Value> all = items(call);
  std::ranges::stable_sort(all, [&](Value a, Value b) {
    call.heap.spend(1);
    return order(call.heap, a, b) < 0;
  });
  return make_list(call.heap, all);
}

template <int kSign>
Value extreme(Invocation& call) {
  const std::vector<Value> all = items(call);
  return all.empty() ? Value::halted() : extreme_of(call.heap, all, kSign);
}

constexpr Builtin kListSites[] = {
    {"_list", 0, kAnyNumber, kPure, [](Invocation& call) { return make_list(call.heap, call.arguments); }},
    {":", 2, 2, kPure,
     [](Invocation& call) { return make_cons(call.heap, call.arguments[0], call.list(1)); }},
    {"_aList", 2, 2, kPure,
     [](Invocation& call) {
       call.name = call.text(0);
       return call.list(1);
     }},
    {"head", 1, 1, kPure, part<&Cons::head>},
    {"tail", 1, 1, kPure, part<&Cons::tail>},
    {"init", 1, 1, kPure, init},
    {"last", 1, 1, kPure, last},
    {"empty", 1, 1, kPure,
     [](Invocation& call) { return Value::boolean(call.list(0).is(Value::Tag::EmptyList)); }},
    {"length", 1, 1, kPure,
     [](Invocation& call) { return Value::integer(static_cast<int64_t>(length_of(call))); }},
    {"index", 2, 2, kPure, item_at},
    {"take", 2, 2, kPure, cut<true>},
    {"drop", 2, 2, kPure, cut<false>},
    {"_halves", 1, 1, kPure, halves},
    {"append", 2, 2, kPure,
     [](Invocation& call) { return append_lists(call.heap, call.list(0), call.list(1)); }},
    {"concat", 1, 1, kPure, concat},
    {"reverse", 1, 1, kPure, reverse_onto},
    {"_reverseOnto", 2, 2, kPure, reverse_onto},
    {"member", 2, 2, kPure, member},
    {"zip", 2, 2, kPure, zip},
    {"unzip", 1, 1, kPure, unzip},
    {"range", 2, 2, kPure, range},
    {"rangeBy", 3, 3, kPure, range},
    {"sort", 1, 1, kPure, sort},
    {"minimum", 1, 1, kPure, extreme<-1>},
    {"maximum", 1, 1, kPure, extreme<1>},
};

}  // namespace

Value append_lists(Heap& heap, Value front, Value back) {
  if (!front.is(Value::Tag::EmptyList)) return make_list(heap, items_of(heap, front), back);
  const auto* first = back.as<Cons>();
  if (first == nullptr || front.keep() == nullptr) return keeping(heap, back, front.keep());
  // The whole keeps both operands, though no item comes from the first.
  const Value copy = make_cons(heap, first->head, first->tail);
  copy.as<Cons>()->parts_keep = unite(heap, first->parts_keep, front.keep());
  return copy.with_keep(back.keep());
}

Builtins list_sites() { return kListSites; }

}  // namespace troth::engine
