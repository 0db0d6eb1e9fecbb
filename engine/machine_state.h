#pragma once

#include "engine/machine.h"
#include "engine/tokens/walker.h"
#include "engine/world.h"

namespace troth::engine {

struct Machine::State {
  State(std::shared_ptr<const Executable> program, const Limits& limits, Observer* observer)
      : executable(std::move(program)),
        observer(observer),
        heap(limits),
        tokens(heap, observer),
        world(*executable, heap, tokens, coordinator, observer),
        walker(*executable, heap, tokens, world, observer) {}

  // rounds.cpp
  void begin(Millis now, const Event& event);
  bool advance(uint64_t steps);
  void handle(const Event& event);
  void conclude();
  void abandon(txn::Status status, std::optional<std::string> error);
  void fail(const std::string& error);
  void release_unkeepable();
  void end_round();

  // machine.cpp
  void visit(Visitor& visitor);
  Heap::Roots roots() {
    return [this](Visitor& visitor) { visit(visitor); };
  }
  bool is_running() const { return coordinator.status() == txn::Status::Running; }
  std::optional<action::Report> report() const;

  std::shared_ptr<const Executable> executable;
  Observer* observer;
  txn::Coordinator coordinator;
  Heap heap;
  Tokens tokens;
  World world;
  Walker walker;

  bool started = false;
  bool paused = false;
  bool reported = false;  // to its parent
  std::optional<std::string> result;
  // Objects searched for pledges that nothing can keep, and not yet paid for in rounds or time.
  uint32_t search_debt = 0;

  // Not checkpointed.
  bool in_round = false;
  txn::Status status_before = txn::Status::Running;
  bool had_report = false;
};

}  // namespace troth::engine
