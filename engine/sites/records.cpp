#include <array>

#include "base/text.h"
#include "engine/sites/builtin.h"
#include "engine/sites/objects.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

[[noreturn]] void refuse_field(Heap& heap, Value owner, const std::string& key) {
  std::vector<std::string> known;
  if (const auto* record = owner.as<Record>()) {
    for (const Text* other : record->keys) known.push_back(other->text);
  }
  for (const Builtin& method : methods_of(owner)) known.emplace_back(method.name);
  heap.spend(known.size() * 16);
  std::string message = describe_value(heap, owner) + " has no field `" + abbreviate(key, 60) + "`";
  if (const auto near = closest_name(key, known)) message += "; did you mean `" + *near + "`?";
  if (const auto* site = owner.as<RemoteSite>()) message += "; to call it, write `" + site->name + "()`";
  throw SiteError(message);
}

Value field(Invocation& call) {
  const Value owner = call.arguments[0];
  const std::string& key = call.text(1);
  if (const auto* record = owner.as<Record>()) {
    if (const Value* found = record->find(key)) return part_of(call.heap, owner, *found);
  } else if (auto* dictionary = owner.as<Dictionary>()) {
    return part_of(call.heap, owner, &dictionary->at(call.heap, key));
  } else if (const auto* array = owner.as<Array>(); array != nullptr && key == "length") {
    auto* length = call.heap.make<Ref>();
    length->is_cell = true;
    length->value = Value::integer(static_cast<int64_t>(array->elements.size()));
    return length;
  } else if (find_method(owner, key) != nullptr) {
    auto* method = call.heap.make<Method>();
    method->receiver = owner;
    method->name = key;
    return method;
  }
  refuse_field(call.heap, owner, key);
}

template <Value (*kMake)(Heap&, Value key, Value value)>
Value list_entries(Invocation& call) {
  const Value record = call.record(0);
  std::vector<Value> items;
  for (const auto& [key, value] : entries_of(call.heap, record))
    items.push_back(kMake(call.heap, part_of(call.heap, record, key), value));
  return items.empty() ? part_of(call.heap, record, Value::empty_list()) : make_list(call.heap, items);
}

Value key_only(Heap& /*heap*/, Value key, Value /*value*/) { return key; }
Value value_only(Heap& /*heap*/, Value /*key*/, Value value) { return value; }
Value both(Heap& heap, Value key, Value value) { return tuple_of(heap, std::array{key, value}); }

Value from_entries(Invocation& call) {
  std::vector<std::pair<Text*, Value>> entries;
  for (const Value item : items_of(call.heap, call.list(0))) {
    const Tuple* pair = as_plain_tuple(item);
    if (pair == nullptr || pair->parts.size() != 2 || pair->parts[0].as<Text>() == nullptr) {
      call.refuse(item, "a list of (string, value) pairs");
    }
    entries.emplace_back(pair->parts[0].as<Text>(), part_of(call.heap, item, pair->parts[1]));
  }
  const Value record = make_record(call.heap, entries);
  record.as<Record>()->parts_keep = whole_keep(call.heap, call.arguments);
  return record;
}

constexpr Builtin kRecordSites[] = {
    {"_record", 0, kAnyNumber, kPure,
     [](Invocation& call) { return make_record_in_turn(call.heap, call.arguments); }},
    {"_field", 2, 2, kPure, field},
    {"field", 2, 2, kPure, field},
    {"hasField", 2, 2, kPure,
     [](Invocation& call) {
       return Value::boolean(call.record(0).as<Record>()->find(call.text(1)) != nullptr);
     }},
    {"keys", 1, 1, kPure, list_entries<key_only>},
    {"values", 1, 1, kPure, list_entries<value_only>},
    {"entries", 1, 1, kPure, list_entries<both>},
    {"fromEntries", 1, 1, kPure, from_entries},
};

}  // namespace

Builtins record_sites() { return kRecordSites; }

}  // namespace troth::engine
