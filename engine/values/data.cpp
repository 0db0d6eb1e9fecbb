#include "engine/values/data.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace troth::engine {
namespace {

// Up to this many keys, a search from the start beats an index.
constexpr size_t kFewKeys = 16;

}  // namespace

void Cons::visit(Visitor& visitor) {
  visitor.value(head);
  visitor.value(tail);
  visitor.optional(parts_keep);
}

void Constructor::visit(Visitor& visitor) {
  visitor.text(name);
  visitor.scalar(fields);
}

void Tuple::visit(Visitor& visitor) {
  visitor.all(parts);
  visitor.optional(constructor);
  visitor.optional(parts_keep);
}

void Record::visit(Visitor& visitor) {
  visitor.all(keys);
  values.resize(keys.size());
  for (Value& value : values) visitor.value(value);
  visitor.optional(parts_keep);
}

const Value* Record::find(std::string_view key) const {
  const auto key_at = [&](uint32_t i) -> std::string_view { return keys[i]->text; };
  if (keys.size() <= kFewKeys) {
    for (uint32_t i = 0; i < keys.size(); ++i) {
      if (key_at(i) == key) return &values[i];
    }
    return nullptr;
  }
  if (sorted_.empty()) {
    sorted_.resize(keys.size());
    std::iota(sorted_.begin(), sorted_.end(), 0);
    std::ranges::sort(sorted_, {}, key_at);
  }
  const auto found = std::ranges::lower_bound(sorted_, key, {}, key_at);
  return found != sorted_.end() && key_at(*found) == key ? &values[*found] : nullptr;
}

Keep* whole_keep(Heap& heap, Value value) {
  if (const auto* cons = value.as<Cons>()) return unite(heap, value.keep(), cons->parts_keep);
  if (const auto* tuple = value.as<Tuple>()) return unite(heap, value.keep(), tuple->parts_keep);
  if (const auto* record = value.as<Record>()) return unite(heap, value.keep(), record->parts_keep);
  return value.keep();
}

Keep* whole_keep(Heap& heap, std::span<const Value> values) {
  Keep* all = nullptr;
  for (const Value value : values) all = unite(heap, all, whole_keep(heap, value));
  return all;
}

Value make_text(Heap& heap, std::string text) {
  heap.spend_on_bytes(text.size());
  return heap.make<Text>(std::move(text));
}

Value make_cons(Heap& heap, Value head, Value tail) {
  auto* cons = heap.make<Cons>();
  cons->head = head;
  cons->tail = tail;
  cons->parts_keep = unite(heap, whole_keep(heap, tail), whole_keep(heap, head));
  return cons;
}

Value make_list(Heap& heap, std::span<const Value> items, Value tail) {
  heap.spend(items.size());
  for (size_t i = items.size(); i > 0; --i) tail = make_cons(heap, items[i - 1], tail);
  return tail;
}

Value tuple_of(Heap& heap, std::span<const Value> parts, Constructor* constructor) {
  auto* tuple = heap.make<Tuple>(parts);
  tuple->constructor = constructor;
  tuple->parts_keep = whole_keep(heap, parts);
  return tuple;
}

Value make_let(Heap& heap, std::span<const Value> parts) {
  return parts.empty() ? Value() : parts.size() == 1 ? parts[0] : tuple_of(heap, parts);
}

Value make_record(Heap& heap, const std::vector<std::pair<Text*, Value>>& entries) {
  heap.spend(entries.size());
  auto* record = heap.make<Record>();
  record->keys.reserve(entries.size());
  record->values.reserve(entries.size());
  std::unordered_map<std::string_view, size_t> places;
  for (const auto& [key, value] : entries) {
    const size_t place = entries.size() > kFewKeys
                             ? places.emplace(key->text, record->keys.size()).first->second
                             : std::ranges::find(record->keys, key->text, &Text::text) - record->keys.begin();
    if (place == record->keys.size()) {
      record->keys.push_back(key);
      record->values.emplace_back();
    }
    record->values[place] = value;
  }
  heap.charge(record->extra_bytes());
  record->parts_keep = whole_keep(heap, record->values);
  return record;
}

Value make_record_in_turn(Heap& heap, std::span<const Value> keys_and_values) {
  std::vector<std::pair<Text*, Value>> entries;
  entries.reserve(keys_and_values.size() / 2);
  for (size_t i = 0; i + 1 < keys_and_values.size(); i += 2) {
    entries.emplace_back(keys_and_values[i].as<Text>(), keys_and_values[i + 1]);
  }
  return make_record(heap, entries);
}

std::vector<std::pair<Text*, Value>> entries_of(Heap& heap, Value record) {
  const Record& fields = *record.as<Record>();
  std::vector<std::pair<Text*, Value>> entries;
  entries.reserve(fields.keys.size());
  for (size_t i = 0; i < fields.keys.size(); ++i) {
    entries.emplace_back(fields.keys[i], part_of(heap, record, fields.values[i]));
  }
  return entries;
}

std::vector<Value> take_items(Heap& heap, Value& list, size_t most) {
  std::vector<Value> items;
  for (const auto* cons = list.as<Cons>(); cons != nullptr && items.size() < most; cons = list.as<Cons>()) {
    items.push_back(part_of(heap, list, cons->head));
    list = part_of(heap, list, cons->tail);
  }
  heap.spend(items.size());
  return items;
}

}  // namespace troth::engine
