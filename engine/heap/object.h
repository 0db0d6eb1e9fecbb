#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace troth::engine {

class Visitor;
struct Keep;

// Stored in checkpoints: only append.
enum class Kind : uint8_t {
  Keep,
  // What a program can hold.
  Text,
  Number,
  Cons,
  Tuple,
  Record,
  Closure,
  Primitive,
  RemoteSite,
  Constructor,
  Method,
  MadeSite,
  Ref,
  Semaphore,
  Channel,
  Counter,
  Dictionary,
  Array,
  // What only the engine sees.
  Captures,
  Continuation,
  Token,
  Group,
};

// Everything in a run's heap. Objects point at one another freely, and own no other object.
struct Object {
  explicit Object(Kind kind) : kind(kind) {}
  Object(const Object& other) : kind(other.kind) {}
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  // Shows each field to the visitor. Marking, encoding and decoding all go through this, so the order
  // of the fields is the checkpoint's format.
  virtual void visit(Visitor& visitor) = 0;
  virtual size_t bytes() const = 0;

  const Kind kind;
  bool is_constant = false;  // it belongs to the Executable, and `number` is its index there
  bool marked = false;
  uint32_t number = 0;  // while a checkpoint is being written
};

template <class Self, Kind kKindOfSelf, class Base = Object>
struct ObjectOf : Base {
  static constexpr Kind kKind = kKindOfSelf;
  static constexpr bool admits(Kind kind) { return kind == kKind; }

  size_t bytes() const override { return sizeof(Self) + static_cast<const Self*>(this)->extra_bytes(); }
  size_t extra_bytes() const { return 0; }

 private:
  friend Self;
  ObjectOf() : Base(kKind) {}
};

// A value, and the pledges that it and every part of it keep. Two words, freely copied.
class Value {
 public:
  // Stored in checkpoints. Unbound and Halted are states of a variable, which no program can hold.
  enum class Tag : uint8_t { Signal, Null, Boolean, Integer, Infinity, EmptyList, Object, Unbound, Halted };

  Value() = default;
  explicit Value(Tag tag, int64_t payload = 0) : integer_(payload), word_(static_cast<uintptr_t>(tag)) {}
  // NOLINTNEXTLINE(google-explicit-constructor): every object is a value
  Value(Object* object) : object_(object), word_(static_cast<uintptr_t>(Tag::Object)) {}

  static Value boolean(bool truth) { return Value(Tag::Boolean, truth ? 1 : 0); }
  static Value integer(int64_t number) { return Value(Tag::Integer, number); }
  static Value empty_list() { return Value(Tag::EmptyList); }
  static Value unbound() { return Value(Tag::Unbound); }
  static Value halted() { return Value(Tag::Halted); }

  Tag tag() const { return static_cast<Tag>(word_ & kTagMask); }
  bool is(Tag wanted) const { return tag() == wanted; }
  // An integer, a boolean as 0 or 1, or an infinity's sign.
  int64_t payload() const { return integer_; }
  Object* object() const { return is(Tag::Object) ? object_ : nullptr; }
  template <class T>
  T* as() const {
    return is(Tag::Object) && object_->kind == T::kKind ? static_cast<T*>(object_) : nullptr;
  }

  // NOLINTNEXTLINE(performance-no-int-to-ptr): the tag shares its word
  Keep* keep() const { return reinterpret_cast<Keep*>(word_ & ~kTagMask); }
  Value with_keep(Keep* keep) const {
    Value copy = *this;
    copy.word_ = reinterpret_cast<uintptr_t>(keep) | (word_ & kTagMask);
    return copy;
  }

 private:
  static constexpr uintptr_t kTagMask = 15;

  union {
    int64_t integer_ = 0;
    Object* object_;
  };
  uintptr_t word_ = 0;
};

// Reads an object's fields, or fills them in.
class Visitor {
 public:
  using Admits = bool (*)(Kind);

  virtual ~Visitor() = default;

  virtual void value(Value& value) = 0;
  virtual void object(Object*& object, Admits admits, bool required) = 0;
  virtual void natural(uint64_t& /*number*/, uint64_t /*most*/) {}
  virtual void integer(int64_t& /*number*/) {}
  virtual void text(std::string& /*text*/) {}
  // The length that a sequence has, or is to have.
  virtual size_t count(size_t present) { return present; }
  // False when marking, which needs pointers alone.
  virtual bool wants_scalars() const { return true; }
  virtual bool is_filling() const { return false; }

  template <class T>
  void optional(T*& pointer, bool required = false) {
    Object* general = pointer;
    object(general, T::admits, required);
    pointer = static_cast<T*>(general);
  }
  template <class T>
  void required(T*& pointer) {
    optional(pointer, true);
  }
  template <class T>
  void scalar(T& field, uint64_t most) {
    auto wide = static_cast<uint64_t>(field);
    natural(wide, most);
    field = static_cast<T>(wide);
  }
  void scalar(bool& field) { scalar(field, 1); }
  void scalar(uint32_t& field) { scalar(field, UINT32_MAX); }
  // An index that may be UINT32_MAX, for none.
  void index(uint32_t& field) {
    uint32_t shifted = field + 1;
    scalar(shifted);
    field = shifted - 1;
  }
  // `fields` visits a key and its value.
  template <class Map, class Fields>
  void entries(Map& map, Fields fields) {
    size_t left = count(map.size());
    for (auto& [key, value] : map) {
      auto same_key = key;
      fields(same_key, value);
      --left;
    }
    for (; left > 0; --left) {
      typename Map::key_type key{};
      typename Map::mapped_type value{};
      fields(key, value);
      map.emplace_hint(map.end(), std::move(key), std::move(value));
    }
  }
  template <class T>
  void all(std::vector<T>& items) {
    items.resize(count(items.size()));
    for (T& item : items) {
      if constexpr (std::is_same_v<T, Value>) {
        value(item);
      } else {
        required(item);
      }
    }
  }
};

}  // namespace troth::engine
