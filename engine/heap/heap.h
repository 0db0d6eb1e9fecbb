#pragma once

#include <functional>
#include <memory>

#include "base/limits.h"
#include "engine/heap/object.h"

namespace troth::engine {

// One run's objects, freed by marking and sweeping: cycles need no care, and nothing recurses. It also
// meters the run's memory and work. Collect only between turns, when every live object has a root.
class Heap {
 public:
  using Roots = std::function<void(Visitor&)>;

  explicit Heap(const Limits& limits) : limits(limits) {}
  Heap(const Heap&) = delete;
  ~Heap();

  template <class T, class... Arguments>
  T* make(Arguments&&... arguments) {
    auto* object = new T(std::forward<Arguments>(arguments)...);
    objects_.push_back(object);
    charge(sizeof(T) + object->extra_bytes());
    return object;
  }
  // Counts memory that has been taken. Throws LimitExceeded if one turn alone takes too much.
  void charge(size_t bytes) {
    fresh_bytes_ += bytes;
    require(fresh_bytes_ - turn_start_bytes_);
  }
  // Counts memory that the run takes, or gives back, outside its heap.
  void hold(int64_t bytes) {
    held_bytes_ += bytes;
    if (bytes > 0) charge(bytes);
  }
  // Before making something large.
  void require(size_t bytes) const {
    if (bytes > limits.run_memory) throw LimitExceeded(limits, &Limits::run_memory);
  }

  // A turn is one step. A built-in site adds to it a unit for each item, or 16 bytes, that it goes through.
  static constexpr uint64_t kUnitsPerStep = 8;
  void begin_round() { round_start_work_ = work_; }
  void begin_turn() {
    turn_start_bytes_ = fresh_bytes_;
    spend(kUnitsPerStep);
  }
  void spend(uint64_t units) {
    work_ += units;
    if (steps_in_round() > limits.round_steps) {
      throw LimitExceeded(limits, &Limits::round_steps);
    }
  }
  // For work that is not bounded by memory, such as going through shared data.
  void spend_step() { spend(kUnitsPerStep); }
  void spend_on_bytes(size_t bytes) { spend(bytes / 16); }
  uint64_t steps() const { return work_ / kUnitsPerStep; }
  uint64_t steps_in_round() const { return (work_ - round_start_work_) / kUnitsPerStep; }

  bool wants_collection() const { return fresh_bytes_ > allowance_; }
  // Throws LimitExceeded if too much is left.
  void collect(const Roots& roots);
  // Every object that the roots reach, constants aside.
  static std::vector<Object*> reach(const Roots& roots);

  Limits limits;

 private:
  static constexpr size_t kLeastAllowance = 256 << 10;

  std::vector<Object*> objects_;
  int64_t held_bytes_ = 0;
  size_t fresh_bytes_ = 0;
  size_t turn_start_bytes_ = 0;
  size_t allowance_ = kLeastAllowance;
  uint64_t work_ = 0;
  uint64_t round_start_work_ = 0;
};

}  // namespace troth::engine
