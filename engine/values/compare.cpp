#include "engine/values/compare.h"

#include "engine/values/callables.h"
#include "engine/values/data.h"
#include "engine/values/number.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

class Comparison {
 public:
  Comparison(Heap& heap, bool ordered) : heap_(heap), ordered_(ordered) {}

  int run(Value a, Value b) {
    int result = compare_surface(a, b);
    while (result == 0 && !pending_.empty()) {
      const auto [x, y] = pending_.back();
      pending_.pop_back();
      heap_.spend_step();
      result = compare_surface(x, y);
    }
    return result;
  }

 private:
  // Zero if they are alike as far as it looks; their parts are then pending.
  int compare_surface(Value a, Value b) {
    if (is_number(a) && is_number(b)) return compare_numbers(heap_, a, b);
    if (const Text *x = a.as<Text>(), *y = b.as<Text>(); x != nullptr && y != nullptr) {
      heap_.spend_on_bytes(std::min(x->text.size(), y->text.size()));
      return x->text.compare(y->text);
    }
    if (a.is(Value::Tag::Boolean) && b.is(Value::Tag::Boolean))
      return static_cast<int>(a.payload() - b.payload());
    if (!ordered_ && a.tag() == b.tag() && a.object() == b.object()) return 0;
    if (is_list(a) && is_list(b)) return compare_lists(a.as<Cons>(), b.as<Cons>());
    if (const Tuple *x = a.as<Tuple>(), *y = b.as<Tuple>();
        x != nullptr && y != nullptr && same_shape(*x, *y)) {
      for (size_t i = x->parts.size(); i > 0; --i) pending_.emplace_back(x->parts[i - 1], y->parts[i - 1]);
      return 0;
    }
    if (ordered_)
      throw SiteError("cannot order " + describe_value(heap_, a) + " and " + describe_value(heap_, b));
    if (const Record *x = a.as<Record>(), *y = b.as<Record>(); x != nullptr && y != nullptr) {
      return compare_records(*x, *y);
    }
    const RemoteSite* x = a.as<RemoteSite>();
    const RemoteSite* y = b.as<RemoteSite>();
    return x != nullptr && y != nullptr && x->name == y->name && x->url == y->url ? 0 : 1;
  }

  int compare_lists(const Cons* a, const Cons* b) {
    if (a == nullptr || b == nullptr) return (a != nullptr ? 1 : 0) - (b != nullptr ? 1 : 0);
    pending_.emplace_back(a->tail, b->tail);
    pending_.emplace_back(a->head, b->head);
    return 0;
  }

  int compare_records(const Record& a, const Record& b) {
    if (a.keys.size() != b.keys.size()) return 1;
    for (size_t i = 0; i < a.keys.size(); ++i) {
      const Value* other = b.find(a.keys[i]->text);
      if (other == nullptr) return 1;
      pending_.emplace_back(a.values[i], *other);
    }
    return 0;
  }

  static bool same_shape(const Tuple& a, const Tuple& b) {
    if (a.constructor == nullptr || b.constructor == nullptr) {
      return a.constructor == b.constructor && a.parts.size() == b.parts.size();
    }
    return a.constructor->same_as(*b.constructor);
  }

  Heap& heap_;
  bool ordered_;
  std::vector<std::pair<Value, Value>> pending_;
};

bool both_small(Value a, Value b) { return a.is(Value::Tag::Integer) && b.is(Value::Tag::Integer); }

}  // namespace

bool equal(Heap& heap, Value a, Value b) {
  return both_small(a, b) ? a.payload() == b.payload() : Comparison(heap, false).run(a, b) == 0;
}

int order(Heap& heap, Value a, Value b) {
  return both_small(a, b) ? (a.payload() > b.payload()) - (a.payload() < b.payload())
                          : Comparison(heap, true).run(a, b);
}

}  // namespace troth::engine
