#include "explore/verify/verify.h"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "explore/verify/cycles.h"
#include "explore/verify/trace.h"

namespace troth::explore {
namespace {

constexpr size_t kMostFrontierBytes = size_t{1} << 30;
constexpr uint32_t kStatesPerReport = 128;

// The search gives these one answer each, out of many.
std::set<std::string> gaps_in(const fsa::Program& program) {
  std::set<std::string> gaps;
  for (const auto& [kind, name, index] : program.constants) {
    if (kind != fsa::Constant::Kind::Primitive) continue;
    if (name == "now" || name == "Rtime")
      gaps.insert("the program reads the clock with " + name + "(), and only one reading was tried");
    if (name == "random" || name == "Random" || name == "URandom")
      gaps.insert("the program draws with " + name + "(), and only one seed was tried");
  }
  return gaps;
}

// A search sees only the signals that a token is left waiting for, not one that `Receive("x") | 0` polls.
std::set<std::string> signals_named_in(const fsa::Program& program) {
  using enum fsa::Constant::Kind;
  std::set<std::string> names;
  for (const fsa::Edge& edge : program.edges) {
    const auto text_of = [&](size_t i, fsa::Constant::Kind kind) -> std::optional<std::string> {
      if (i >= edge.operands.size() || edge.operands[i].kind != fsa::Operand::Kind::Constant) return {};
      const fsa::Constant& constant = program.constants[edge.operands[i].index];
      return constant.kind == kind ? std::optional(constant.text) : std::nullopt;
    };
    if (text_of(0, Primitive) == "Receive" && text_of(1, String)) names.insert(*text_of(1, String));
    if (text_of(1, Primitive) == "Interrupt") names.insert("Interrupt");
  }
  return names;
}

void assume_signal(Setting& setting, const std::string& name) {
  if (std::ranges::count(setting.scenario.signals, name, &Signal::name) > 0) return;
  setting.scenario.signals.push_back({name, Reply{}.text});
  setting.assumed_signals.insert(name);
}

// Breadth first, so states are numbered in order of their distance from the start.
class Search {
 public:
  Search(const Setting& setting, const SearchOptions& options) : setting_(setting), options_(options) {}

  // Stops early with the name of a signal that the program awaits and the setting lacks.
  std::optional<std::string> explore() {
    const Situation unborn(setting_);
    reach(unborn.after(unborn.start()), {});
    for (uint32_t state = 0; !frontier_.empty(); ++state) {
      const Situation situation = std::move(frontier_.front());
      frontier_.pop_front();
      frontier_bytes_ -= situation.bytes();
      for (const std::string& name : situation.awaited_signals()) {
        if (std::ranges::count(setting_.scenario.signals, name, &Signal::name) == 0) return name;
      }
      if (!expand(state, situation)) break;
      if (state % kStatesPerReport == 0 && options_.on_progress)
        options_.on_progress({states_.size(), frontier_.size(), states_[state].depth});
    }
    return std::nullopt;
  }

  Verification conclude() {
    found_.states = states_.size();
    found_.transitions = transitions_.size();
    found_.assumed_signals = setting_.assumed_signals;
    found_.gaps.merge(gaps_in(engine::program_of(*setting_.subject.executable)));
    find_cycles();
    if (first_breach_) confirm_breach(*first_breach_);
    return std::move(found_);
  }

 private:
  struct State {
    uint32_t parent = 0;
    uint32_t choice = 0;
    uint32_t depth = 0;
    bool is_settling = false;
    const Outcome* outcome = nullptr;  // if the run went no further
  };

  // False if the search must stop.
  bool expand(uint32_t state, const Situation& situation) {
    const std::vector<Move> moves = situation.moves();
    const uint32_t depth = states_[state].depth;
    for (uint32_t choice = 0; choice < moves.size(); ++choice) {
      const Situation next = situation.after(moves[choice]);
      const std::optional<uint32_t> reached = reach(next, {state, choice, depth + 1});
      if (!reached) return false;
      transitions_.push_back({state, *reached, moves[choice].firing || !situation.has_timers()});
    }
    return true;
  }

  // Absent if it is new and past a bound.
  std::optional<uint32_t> reach(const Situation& situation, State state) {
    std::string key = situation.key();
    if (const auto known = numbers_.find(key); known != numbers_.end()) return known->second;
    if (const auto bound = bound_passed(state.depth)) {
      found_.gaps.insert("the search stopped at its bound of " + *bound);
      return std::nullopt;
    }
    const auto number = static_cast<uint32_t>(states_.size());
    numbers_.emplace(std::move(key), number);
    state.is_settling = situation.is_settling();
    state.outcome = &*distinct_.insert(situation.outcome()).first;
    states_.push_back(state);
    if (situation.can_rest())
      record(number).waits_for.insert(situation.waits_for().begin(), situation.waits_for().end());
    frontier_bytes_ += frontier_.emplace_back(situation).bytes();
    return number;
  }

  std::optional<std::string> bound_passed(uint32_t depth) const {
    if (states_.size() >= options_.most_states)
      return std::to_string(options_.most_states) + " states (--max-states)";
    if (depth > options_.most_depth)
      return std::to_string(options_.most_depth) + " events in one run (--max-depth)";
    if (frontier_bytes_ > kMostFrontierBytes) return "1 GiB of unexplored states";
    return std::nullopt;
  }

  Endlessness& record(uint32_t state) {
    const Outcome& outcome = *states_[state].outcome;
    if (broken_by(outcome) != nullptr) first_breach_ = std::min(state, first_breach_.value_or(state));
    return found_.outcomes[outcome];
  }

  const Demand* broken_by(const Outcome& outcome) const {
    const auto broken = std::ranges::find_if(
        options_.demands, [&](const Demand& demand) { return !demand.is_met_by(outcome); });
    return broken == options_.demands.end() ? nullptr : &*broken;
  }

  // A run that goes round for ever leaves standing whatever stands all the way round. Votes time out and
  // finals are answered in the end, so it cannot stay for ever in the middle of a settlement.
  void find_cycles() {
    const auto count = static_cast<uint32_t>(states_.size());
    const std::vector<bool> on_any = states_on_cycles(count, transitions_);
    found_.can_loop = std::find(on_any.begin(), on_any.end(), true) != on_any.end();
    if (!found_.can_loop) return;
    std::erase_if(transitions_, [&](const Transition& transition) {
      return states_[transition.from].outcome != states_[transition.to].outcome;
    });
    const std::vector<bool> on_steady = states_on_cycles(count, transitions_);
    for (uint32_t state = 0; state < count; ++state) {
      if (on_steady[state] && !states_[state].is_settling) record(state).loops = true;
    }
  }

  // A breach counts only if a simulation, with a real clock and the real call numbers, comes to it too.
  void confirm_breach(uint32_t last) {
    std::vector<uint32_t> choices;
    for (uint32_t state = last; state != 0; state = states_[state].parent)
      choices.push_back(states_[state].choice);
    std::ranges::reverse(choices);
    const Outcome& outcome = *states_[last].outcome;
    Scenario trace = trace_of(setting_, choices);
    if (leads_to(trace, outcome)) {
      found_.breach = {*broken_by(outcome), outcome, std::move(trace)};
    } else {
      found_.gaps.insert("an outcome breaks a demand, but its trace went another way when it was replayed");
    }
  }

  bool leads_to(const Scenario& trace, const Outcome& outcome) const {
    try {
      return simulate(setting_.subject, trace).outcome == outcome;
    } catch (const ScenarioError&) {
      return false;
    }
  }

  const Setting& setting_;
  const SearchOptions& options_;
  std::unordered_map<std::string, uint32_t> numbers_;
  std::vector<State> states_;
  std::vector<Transition> transitions_;
  std::set<Outcome> distinct_;
  std::deque<Situation> frontier_;
  size_t frontier_bytes_ = 0;
  std::optional<uint32_t> first_breach_;
  Verification found_;
};

}  // namespace

Verification verify(const Subject& subject, const Scenario& scenario, const SearchOptions& options) {
  constexpr size_t kMostAssumedSignals = 32;
  Setting setting{subject, scenario};
  for (const std::string& name : signals_named_in(engine::program_of(*subject.executable)))
    assume_signal(setting, name);
  while (true) {
    Search search(setting, options);
    const std::optional<std::string> signal = search.explore();
    if (!signal) return search.conclude();
    if (setting.assumed_signals.size() >= kMostAssumedSignals) {
      Verification partial = search.conclude();
      partial.gaps.insert("the program awaits over " + std::to_string(kMostAssumedSignals) +
                          " signals that the scenario lacks");
      return partial;
    }
    // It could have come at any earlier time as well, so the search starts again.
    assume_signal(setting, *signal);
  }
}

}  // namespace troth::explore
