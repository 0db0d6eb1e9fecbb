#pragma once

// Immutable data. A Value's own keep applies to every part of it; a container also records what its
// parts keep, so that a part taken out keeps nothing of its siblings, and the whole is never walked.

#include <span>
#include <stdexcept>

#include "engine/heap/keep.h"

namespace troth::engine {

// A call went wrong: the error is recorded, and that call halts.
class SiteError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Text final : ObjectOf<Text, Kind::Text> {
  explicit Text(std::string text = {}) : text(std::move(text)) {}
  void visit(Visitor& visitor) override { visitor.text(text); }
  size_t extra_bytes() const { return text.size(); }

  std::string text;  // UTF-8
};

struct Cons final : ObjectOf<Cons, Kind::Cons> {
  void visit(Visitor& visitor) override;

  Value head;
  Value tail;  // a list
  Keep* parts_keep = nullptr;
};

struct Constructor final : ObjectOf<Constructor, Kind::Constructor> {
  void visit(Visitor& visitor) override;
  bool same_as(const Constructor& other) const { return name == other.name && fields == other.fields; }

  std::string name;
  uint32_t fields = 0;
};

// With a constructor, a value of a datatype.
struct Tuple final : ObjectOf<Tuple, Kind::Tuple> {
  explicit Tuple(std::span<const Value> parts = {}) : parts(parts.begin(), parts.end()) {}
  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return parts.size() * sizeof(Value); }

  std::vector<Value> parts;
  Constructor* constructor = nullptr;
  Keep* parts_keep = nullptr;
};

struct Record final : ObjectOf<Record, Kind::Record> {
  void visit(Visitor& visitor) override;
  size_t extra_bytes() const { return keys.size() * (sizeof(Text*) + sizeof(Value)); }
  const Value* find(std::string_view key) const;

  std::vector<Text*> keys;  // distinct, in the order written
  std::vector<Value> values;
  Keep* parts_keep = nullptr;

 private:
  mutable std::vector<uint32_t> sorted_;  // of a large record, once it has been searched
};

// All that the value keeps, its parts included.
Keep* whole_keep(Heap& heap, Value value);
Keep* whole_keep(Heap& heap, std::span<const Value> values);
// A part as it leaves its container.
inline Value part_of(Heap& heap, Value whole, Value part) { return keeping(heap, part, whole.keep()); }

Value make_text(Heap& heap, std::string text);
Value make_cons(Heap& heap, Value head, Value tail);
Value make_list(Heap& heap, std::span<const Value> items, Value tail = Value::empty_list());
Value tuple_of(Heap& heap, std::span<const Value> parts, Constructor* constructor = nullptr);
// What `let` makes: a signal of none, the value of one, or a tuple.
Value make_let(Heap& heap, std::span<const Value> parts);
// A repeated key has its first place and its last value.
Value make_record(Heap& heap, const std::vector<std::pair<Text*, Value>>& entries);
// From key, value, key, value, ...
Value make_record_in_turn(Heap& heap, std::span<const Value> keys_and_values);
std::vector<std::pair<Text*, Value>> entries_of(Heap& heap, Value record);

inline bool is_list(Value value) { return value.is(Value::Tag::EmptyList) || value.as<Cons>() != nullptr; }
inline Tuple* as_plain_tuple(Value value) {
  auto* tuple = value.as<Tuple>();
  return tuple != nullptr && tuple->constructor == nullptr ? tuple : nullptr;
}
// Takes up to `most` items off the front of `list`, which is left as the rest.
std::vector<Value> take_items(Heap& heap, Value& list, size_t most);
inline std::vector<Value> items_of(Heap& heap, Value list) { return take_items(heap, list, SIZE_MAX); }

}  // namespace troth::engine
