#include "engine/heap/heap.h"

#include <algorithm>
#include <utility>

#include "engine/heap/keep.h"

namespace troth::engine {
namespace {

class Marker final : public Visitor {
 public:
  // Leaves what it returns marked.
  std::vector<Object*> run(const Heap::Roots& roots) && {
    roots(*this);
    // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile
    for (size_t i = 0; i < reached_.size(); ++i) reached_[i]->visit(*this);
    return std::move(reached_);
  }

  void value(Value& value) override {
    mark(value.object());
    mark(value.keep());
  }
  void object(Object*& object, Admits /*admits*/, bool /*required*/) override { mark(object); }
  bool wants_scalars() const override { return false; }

 private:
  void mark(Object* object) {
    if (object == nullptr || object->is_constant || object->marked) return;
    object->marked = true;
    reached_.push_back(object);
  }

  std::vector<Object*> reached_;
};

}  // namespace

Heap::~Heap() {
  for (const Object* object : objects_) delete object;
}

std::vector<Object*> Heap::reach(const Roots& roots) {
  std::vector<Object*> reached = Marker().run(roots);
  for (Object* object : reached) object->marked = false;
  return reached;
}

void Heap::collect(const Roots& roots) {
  Marker().run(roots);
  size_t live = held_bytes_;
  std::erase_if(objects_, [&](Object* object) {
    if (!std::exchange(object->marked, false)) {
      delete object;
      return true;
    }
    live += object->bytes();
    return false;
  });
  if (objects_.capacity() > 8 * objects_.size() + kLeastAllowance) objects_.shrink_to_fit();
  fresh_bytes_ = turn_start_bytes_ = 0;
  // Near the limit it collects sooner, so that garbage adds a quarter at most.
  const size_t room = limits.run_memory - std::min<size_t>(live, limits.run_memory) + limits.run_memory / 4;
  allowance_ = std::min(std::max(live, kLeastAllowance), room);
  require(live);
}

}  // namespace troth::engine
