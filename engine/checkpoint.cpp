#include "engine/checkpoint.h"

#include "engine/sites/builtin.h"
#include "engine/sites/objects.h"
#include "engine/values/number.h"

// A pointer is 0 for null; 1 and a kind for a new object; 2 and an index for a constant; or 3 more
// than the number of an object met before.

namespace troth::engine {
namespace {

enum Pointer : uint8_t { kNull, kNew, kConstant, kFirstKnown };

class Writer final : public Visitor {
 public:
  explicit Writer(ByteWriter& out) : out_(out) {}

  void run(const Heap::Roots& roots) {
    roots(*this);
    // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile
    for (size_t i = 0; i < met_.size(); ++i) met_[i]->visit(*this);
    for (Object* object : met_) object->marked = false;
  }

  void value(Value& value) override {
    out_.natural(static_cast<uint64_t>(value.tag()) * 2 + (value.keep() != nullptr ? 1 : 0));
    if (value.is(Value::Tag::Object)) pointer(value.object());
    if (value.is(Value::Tag::Boolean) || value.is(Value::Tag::Integer) || value.is(Value::Tag::Infinity)) {
      out_.integer(value.payload());
    }
    if (value.keep() != nullptr) pointer(value.keep());
  }
  void object(Object*& object, Admits /*admits*/, bool /*required*/) override { pointer(object); }
  void natural(uint64_t& number, uint64_t /*most*/) override { out_.natural(number); }
  void integer(int64_t& number) override { out_.integer(number); }
  void text(std::string& text) override { out_.text(text); }
  size_t count(size_t present) override {
    out_.natural(present);
    return present;
  }

 private:
  void pointer(Object* object) {
    if (object == nullptr) return out_.natural(kNull);
    if (object->is_constant) {
      out_.natural(kConstant);
      return out_.natural(object->number);
    }
    if (object->marked) return out_.natural(kFirstKnown + uint64_t{object->number});
    object->marked = true;
    object->number = met_.size();
    met_.push_back(object);
    out_.natural(kNew);
    out_.natural(static_cast<uint64_t>(object->kind));
  }

  ByteWriter& out_;
  std::vector<Object*> met_;
};

void require(bool condition) {
  if (!condition) throw CorruptData("a checkpoint does not fit its program");
}

template <class... Types>
Object* make_blank(Heap& heap, Kind kind) {
  Object* object = kind == Kind::Number ? make_blank_number(heap) : nullptr;
  ((object = kind == Types::kKind ? heap.make<Types>() : object), ...);
  require(object != nullptr);
  return object;
}

class Reader final : public Visitor {
 public:
  Reader(ByteReader& in, const Executable& executable, Heap& heap)
      : in_(in), executable_(executable), heap_(heap) {}

  void run(const Heap::Roots& roots) {
    roots(*this);
    // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile
    for (size_t i = 0; i < met_.size(); ++i) met_[i]->visit(*this);
    for (Object* object : met_) check(object);
  }

  void value(Value& value) override {
    const uint64_t header = in_.natural_up_to(static_cast<uint64_t>(Value::Tag::Halted) * 2 + 1);
    const auto tag = static_cast<Value::Tag>(header / 2);
    const bool has_payload =
        tag == Value::Tag::Boolean || tag == Value::Tag::Integer || tag == Value::Tag::Infinity;
    value = Value(tag, has_payload ? in_.integer() : 0);
    if (tag == Value::Tag::Object) {
      Object* held = nullptr;
      object(
          held,
          [](Kind kind) { return kind != Kind::Keep && kind != Kind::Token && kind != Kind::Continuation; },
          true);
      value = held;
    }
    if (header % 2 == 0) return;
    Keep* keep = nullptr;
    required(keep);
    value = value.with_keep(keep);
  }
  void object(Object*& object, Admits admits, bool required) override {
    object = pointer();
    require(object == nullptr ? !required : admits(object->kind));
  }
  void natural(uint64_t& number, uint64_t most) override { number = in_.natural_up_to(most); }
  void integer(int64_t& number) override { number = in_.integer(); }
  void text(std::string& text) override { text = in_.text(); }
  size_t count(size_t /*present*/) override { return in_.count(); }
  bool is_filling() const override { return true; }

 private:
  Object* pointer() {
    const uint64_t code = in_.natural_up_to(kFirstKnown + met_.size() - 1);
    if (code == kNull) return nullptr;
    if (code >= kFirstKnown) return met_[code - kFirstKnown];
    if (code == kConstant) {
      const uint64_t index = in_.natural();
      require(index < executable_.constants.size() && executable_.constants[index].object() != nullptr);
      return executable_.constants[index].object();
    }
    const auto kind = static_cast<Kind>(in_.natural_up_to(static_cast<uint64_t>(Kind::Group)));
    return met_.emplace_back(
        make_blank<Keep, Text, Cons, Tuple, Record, Closure, RemoteSite, Constructor, Method, MadeSite, Ref,
                   Semaphore, Channel, Counter, Dictionary, Array, Captures, Continuation, Token, Group>(
            heap_, kind));
  }

  // What would otherwise be read out of bounds. Whoever stores a checkpoint guards the rest with a hash.
  void check(Value object) const {
    const fsa::Program& program = executable_.program;
    const auto is_edge = [&](uint32_t index) { return index < program.edges.size(); };
    if (const auto* token = object.as<Token>()) {
      const bool at_node = token->state == Token::State::AtNode;
      require(at_node ? token->place < program.nodes.size() : is_edge(token->place));
      require(token->slots.size() ==
              executable_.slots_at(at_node ? token->place : program.edges[token->place].from));
      require(token->origin == fsa::kNone || is_edge(token->origin));
      require(token->via == fsa::kNone || token->via < program.automata.size());
    } else if (const auto* caller = object.as<Continuation>()) {
      require(is_edge(caller->edge) &&
              caller->slots.size() == executable_.slots_at(program.edges[caller->edge].to));
      require(caller->origin == fsa::kNone || is_edge(caller->origin));
    } else if (const auto* closure = object.as<Closure>()) {
      require(closure->automaton < program.automata.size());
    } else if (const auto* method = object.as<Method>()) {
      require(find_method(method->receiver, method->name) != nullptr);
    } else if (const auto* cons = object.as<Cons>()) {
      require(is_list(cons->tail));
    } else if (const auto* keep = object.as<Keep>(); keep != nullptr && keep->branch != 0) {
      require(keep->low->branch < keep->branch && keep->high->branch < keep->branch);
    }
  }

  ByteReader& in_;
  const Executable& executable_;
  Heap& heap_;
  std::vector<Object*> met_;
};

}  // namespace

void write_heap(ByteWriter& out, const Heap::Roots& roots) { Writer(out).run(roots); }

void read_heap(ByteReader& in, const Executable& executable, Heap& heap, const Heap::Roots& roots) {
  Reader(in, executable, heap).run(roots);
}

}  // namespace troth::engine
