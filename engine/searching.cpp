// What a search of every outcome needs, to tell that two runs have the same future.

#include <algorithm>
#include <tuple>

#include "base/check.h"
#include "engine/heap/keep.h"
#include "engine/machine_state.h"

namespace troth::engine {
namespace {

// Rebuilds each set of pledges that it is shown. Equal sets become one object.
class KeepRenumberer final : public Visitor {
 public:
  KeepRenumberer(Heap& heap, const txn::Renumbering& numbers) : heap_(heap), numbers_(numbers) {}

  void value(Value& value) override {
    if (value.keep() != nullptr) value = value.with_keep(rebuilt(value.keep()));
  }
  void object(Object*& object, Admits /*admits*/, bool /*required*/) override {
    if (object != nullptr && object->kind == Kind::Keep) object = rebuilt(static_cast<Keep*>(object));
  }

 private:
  Keep* rebuilt(const Keep* old) {
    std::set<uint32_t> members;
    for (const uint32_t member : members_of(old)) members.insert(numbers_(member));
    Keep*& keep = made_[members];
    if (keep != nullptr) return keep;
    for (const uint32_t member : members) keep = unite(heap_, keep, keep_only(heap_, member));
    return keep;
  }

  Heap& heap_;
  const txn::Renumbering& numbers_;
  std::map<std::set<uint32_t>, Keep*> made_;
};

}  // namespace

std::vector<Millis> World::timers() const {
  std::erase_if(timers_, [](const auto& timer) { return timer.second->state == Token::State::Dead; });
  std::vector<Millis> dues;
  for (const auto& timer : timers_) dues.push_back(timer.first);
  return dues;
}

void World::reschedule(const std::vector<Millis>& dues) {
  TROTH_CHECK(dues.size() == timers().size());
  auto due = dues.begin();
  for (const auto& timer : std::exchange(timers_, {})) timers_.emplace(*due++, timer.second);
}

void World::renumber(const txn::Renumbering& numbers) {
  for (auto& [old_number, pending] : std::exchange(calls_, {})) {
    const txn::CallNumber number = numbers(old_number);
    pending.call.number = pending.token->ticket = number;
    calls_.emplace(number, std::move(pending));
  }
  last_announced_ = last_call_ = numbers.gone();
  if (requests_.empty() && !coordinator_.is_settling()) last_request_ = 0;
}

std::vector<Millis> Machine::timers() const { return state_->world.timers(); }
void Machine::reschedule(const std::vector<Millis>& dues) { state_->world.reschedule(dues); }

txn::Renumbering Machine::renumber() {
  State& run = *state_;
  TROTH_CHECK(!run.in_round && run.observer == nullptr);
  std::vector<const txn::Call*> calls;
  for (const auto& [number, pending] : run.world.calls()) calls.push_back(&pending.call);
  for (const auto& [number, pledge] : run.coordinator.book().all()) calls.push_back(&pledge.call);
  std::ranges::sort(calls, {}, [](const txn::Call* call) {
    return std::tie(call->source, call->site, call->args, call->number);
  });
  txn::Renumbering numbers;
  for (const txn::Call* call : calls) numbers.live.emplace(call->number, numbers.gone());

  // This is no part of any round, so it must not use up the last one's allowance.
  const Limits limits = std::exchange(run.heap.limits, widest_limits());
  const std::vector<Object*> objects = Heap::reach(run.roots());
  KeepRenumberer renumberer(run.heap, numbers);
  run.visit(renumberer);
  for (Object* object : objects) {
    if (object->kind != Kind::Keep) object->visit(renumberer);
  }
  run.heap.limits = limits;
  run.world.renumber(numbers);
  run.coordinator.renumber(numbers);
  return numbers;
}

}  // namespace troth::engine
