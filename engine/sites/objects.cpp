#include "engine/sites/objects.h"

#include "engine/sites/builtin.h"
#include "engine/values/number.h"

namespace troth::engine {
namespace {

// A method that ends in D halts where its twin would wait.
template <bool kWaits>
Token* patient(Invocation& call) {
  return kWaits ? &call.token : nullptr;
}

template <bool kIsCell>
Value make_ref(Invocation& call) {
  auto* ref = call.heap.make<Ref>();
  ref->is_cell = kIsCell;
  if (!call.arguments.empty()) ref->value = call.arguments[0];
  return ref;
}

Value read_now(Invocation& call) {
  const Value value = call.self.as<Ref>()->value;
  return value.is(Value::Tag::Unbound) ? Value::halted() : value;
}

Value write(Invocation& call) {
  Ref& ref = *call.self.as<Ref>();
  if (ref.is_cell && !ref.value.is(Value::Tag::Unbound)) return Value::halted();
  ref.write(call.tokens, call.arguments[0]);
  return {};
}

Value make_semaphore(Invocation& call) {
  auto* semaphore = call.heap.make<Semaphore>();
  semaphore->permits = call.count(0);
  return semaphore;
}

template <bool kWaits>
Value acquire(Invocation& call) {
  Semaphore& semaphore = *call.self.as<Semaphore>();
  if (semaphore.permits > 0) {
    --semaphore.permits;
    return {};
  }
  if (kWaits) resume_all(call.tokens, semaphore.snoopers);
  return wait_in(semaphore.acquirers, patient<kWaits>(call));
}

Value release(Invocation& call) {
  Semaphore& semaphore = *call.self.as<Semaphore>();
  if (Token* next = semaphore.acquirers.pop()) {
    call.tokens.resume(*next, {});
  } else {
    ++semaphore.permits;
  }
  return {};
}

template <bool kWaits>
Value snoop(Invocation& call) {
  Semaphore& semaphore = *call.self.as<Semaphore>();
  return semaphore.acquirers.any() ? Value() : wait_in(semaphore.snoopers, patient<kWaits>(call));
}

Value make_counter(Invocation& call) {
  auto* counter = call.heap.make<Counter>();
  counter->count = call.arguments.empty() ? 0 : call.count(0);
  return counter;
}

Value increment(Invocation& call) {
  ++call.self.as<Counter>()->count;
  return {};
}

Value decrement(Invocation& call) {
  Counter& counter = *call.self.as<Counter>();
  if (counter.count == 0) return Value::halted();
  if (--counter.count == 0) resume_all(call.tokens, counter.awaiting_zero);
  return {};
}

Value on_zero(Invocation& call) {
  Counter& counter = *call.self.as<Counter>();
  return counter.count == 0 ? Value() : wait_in(counter.awaiting_zero, &call.token);
}

Ref* make_element(Heap& heap, Value value) {
  auto* element = heap.make<Ref>();
  element->value = value;
  return element;
}

// Orc's second argument names a Java type, whose zero fills the array.
Value make_array(Invocation& call) {
  call.heap.require(std::min<size_t>(call.count(0), SIZE_MAX / 16) * sizeof(void*));
  call.heap.spend(call.count(0));
  auto* array = call.heap.make<Array>(call.count(0));
  if (call.arguments.size() == 1) return array;
  const std::string& type = call.text(1);
  Value zero = Value::integer(0);
  if (type == "boolean") zero = Value::boolean(false);
  if (type == "double" || type == "float") zero = parse_number(call.heap, "0.0");
  for (Ref*& element : array->elements) element = make_element(call.heap, zero);
  return array;
}

constexpr Builtin kObjectSites[] = {
    {"Ref", 0, 1, kPure, make_ref<false>},
    {"Cell", 0, 0, kPure, make_ref<true>},
    {"Semaphore", 1, 1, kPure, make_semaphore},
    {"Counter", 0, 1, kPure, make_counter},
    {"Dictionary", 0, 0, kPure, [](Invocation& call) -> Value { return call.heap.make<Dictionary>(); }},
    {"Array", 1, 2, kPure, make_array},
    {"listToArray", 1, 1, kPure, [](Invocation& call) { return make_array_of(call.heap, call.list(0)); }},
};

constexpr Builtin kRefMethods[] = {
    {"read", 0, 0, kEffect, [](Invocation& call) { return call.self.as<Ref>()->read(call.token); }},
    {"readD", 0, 0, kEffect, read_now},
    {"write", 1, 1, kEffect, write},
};

constexpr Builtin kSemaphoreMethods[] = {
    {"acquire", 0, 0, kEffect, acquire<true>}, {"acquireD", 0, 0, kEffect, acquire<false>},
    {"release", 0, 0, kEffect, release},       {"snoop", 0, 0, kEffect, snoop<true>},
    {"snoopD", 0, 0, kEffect, snoop<false>},
};

constexpr Builtin kCounterMethods[] = {
    {"inc", 0, 0, kEffect, increment},
    {"dec", 0, 0, kEffect, decrement},
    {"onZero", 0, 0, kEffect, on_zero},
    {"value", 0, 0, kEffect,
     [](Invocation& call) { return Value::integer(static_cast<int64_t>(call.self.as<Counter>()->count)); }},
};

}  // namespace

void Ref::visit(Visitor& visitor) {
  visitor.scalar(is_cell);
  visitor.value(value);
  readers.visit(visitor);
}

Value Ref::read(Token& token) { return value.is(Value::Tag::Unbound) ? wait_in(readers, &token) : value; }

void Ref::write(Tokens& tokens, Value written) {
  value = written;
  resume_all(tokens, readers, written);
}

void Semaphore::visit(Visitor& visitor) {
  visitor.natural(permits, UINT64_MAX);
  acquirers.visit(visitor);
  snoopers.visit(visitor);
}

void Counter::visit(Visitor& visitor) {
  visitor.natural(count, UINT64_MAX);
  awaiting_zero.visit(visitor);
}

void Dictionary::visit(Visitor& visitor) {
  visitor.natural(key_bytes, UINT64_MAX);
  visitor.entries(fields, [&](std::string& key, Ref*& field) {
    visitor.text(key);
    visitor.required(field);
  });
}

Ref& Dictionary::at(Heap& heap, const std::string& key) {
  constexpr size_t kBytesPerEntry = 80;
  if (const auto found = fields.find(key); found != fields.end()) return *found->second;
  key_bytes += kBytesPerEntry + key.size();
  heap.charge(kBytesPerEntry + key.size());
  return *fields.emplace(key, heap.make<Ref>()).first->second;
}

void Array::visit(Visitor& visitor) {
  elements.resize(visitor.count(elements.size()));
  for (Ref*& element : elements) visitor.optional(element);
}

Value make_array_of(Heap& heap, Value list) {
  const std::vector<Value> items = items_of(heap, list);
  auto* array = heap.make<Array>(items.size());
  for (size_t i = 0; i < items.size(); ++i) array->elements[i] = make_element(heap, items[i]);
  return array;
}

Value array_element(Invocation& call) {
  call.name = "an array";
  call.expect_arguments(1, 1);
  std::vector<Ref*>& elements = call.self.as<Array>()->elements;
  Ref*& element = elements[call.index(0, elements.size())];
  if (element == nullptr) element = make_element(call.heap, Value(Value::Tag::Null));
  return part_of(call.heap, call.self, element);
}

Builtins object_sites() { return kObjectSites; }

Builtins object_methods(Kind kind) {
  switch (kind) {
    case Kind::Ref: return kRefMethods;
    case Kind::Semaphore: return kSemaphoreMethods;
    case Kind::Counter: return kCounterMethods;
    default: return {};
  }
}

}  // namespace troth::engine
