#pragma once

#include "explore/simulation.h"
#include "explore/verify/zone.h"

namespace troth::explore {

// The world that a search assumes.
struct Setting {
  const Subject& subject;
  Scenario scenario;
  // Signals that the program awaits and the scenario lacks; they have been added to it.
  std::set<std::string> assumed_signals;
};

// One thing that the world can do next.
struct Move {
  engine::Event event;
  const Reply* reply = nullptr;
  std::optional<size_t> signal;  // which of the scenario's
  std::optional<Zone::Firing> firing;
};

// What a move did, for whoever rebuilds a trace.
struct Round {
  Move move;
  bool was_running = true;
  std::vector<engine::Action> actions;
  Zone::Timers timers_left;
  std::vector<Millis> new_delays;
  std::optional<txn::Renumbering> renumbering;  // which followed it
};

// A state of the search: the production machine, and what the world around it remembers. The machine's
// clock stands still, and the zone says when its timers can fire.
class Situation {
 public:
  // The run before it starts.
  explicit Situation(const Setting& setting);

  // All that can happen next, less orders that cannot change an outcome. Throws ScenarioError.
  std::vector<Move> moves() const;
  Move start() const;
  // Also plays the moves that it forces. Adds their rounds to `log`, if there is one.
  Situation after(const Move& move, std::vector<Round>* log = nullptr) const;

  // Situations with equal keys have the same futures.
  std::string key() const;
  size_t bytes() const;
  Outcome outcome() const;
  const std::set<std::string>& waits_for() const { return waits_for_; }
  const std::vector<std::string>& awaited_signals() const { return awaited_signals_; }
  bool has_timers() const { return zone_.timers() > 0; }
  // Nothing more happens unless a site answers a call or a signal comes, which may be never.
  bool can_rest() const { return !has_timers() && !owes_answers_; }
  // A settlement is half done, so what stands is about to change.
  bool is_settling() const { return is_settling_; }

 private:
  engine::Machine restore() const;
  bool may_repeat(size_t signal) const;
  void add_signals(std::vector<Move>& moves) const;
  Round play(engine::Machine& machine, const Move& move);
  void note(const txn::Standing& pledge);
  void store(engine::Machine& machine);

  const Setting* setting_;
  std::string checkpoint_;
  Zone zone_;
  std::map<txn::CallNumber, StandingSite> standing_;
  std::multiset<std::string> stranded_;  // which have left the machine's book
  std::set<size_t> signals_sent_;

  // Read from the machine.
  txn::Status status_ = txn::Status::Running;
  std::set<std::string> waits_for_;
  std::vector<std::string> awaited_signals_;
  bool owes_answers_ = false;
  bool is_settling_ = false;
};

}  // namespace troth::explore
