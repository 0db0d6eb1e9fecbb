// The paper unfolds a program into a tree and gives each node a state. Here a tree is a clone, and a node
// has a state once a token of that clone has reached it.

#include "tests/simulation/checks/healthiness.h"

#include <algorithm>
#include <set>
#include <utility>

#include "engine/observer.h"
#include "runtime/replay.h"
#include "tests/simulation/programs.h"

namespace troth::simulation {
namespace {

namespace action = engine::action;
namespace event = engine::event;
using fsa::EdgeKind;

class Examiner final : public engine::Observer {
 public:
  explicit Examiner(const fsa::Program& program) : program_(program), edges_from_(program.nodes.size()) {
    for (const fsa::Edge& edge : program.edges) edges_from_[edge.from].push_back(&edge);
    add_clone(0, 0, 0);
  }

  void crossed(uint32_t index, uint64_t number) override {
    Clone& clone = moving(number);
    const fsa::Edge& edge = program_.edges[index];
    const fsa::Automaton& automaton = program_.automata[program_.nodes[edge.from].automaton];
    require(clone.reached[edge.from], "edge condition: an edge was crossed from a node with no state");
    const auto replies = clone.replies.find(index);
    if (replies != clone.replies.end())
      require(replies->second-- > 0, "edge condition: a site call published before its response");
    const bool may_enter_function = replies == clone.replies.end() && enter_functions(clone, edge);
    clone.is_at_an_end = edge.to == automaton.end;
    clone.has_published = clone.has_published || (edge.to == clone.end && !may_enter_function);
    reach(clone, edge.to);
  }

  void opened(uint32_t automaton, uint64_t number, uint64_t parent) override {
    require(moving(parent).reached[program_.automata[automaton].begin],
            "subordinate root condition: a clone started where its variable is not declared");
    add_clone(number, parent, automaton);
  }

  void closed(uint64_t number, bool bound) override {
    Clone& clone = clones_.at(number);
    require(open_.erase(number) == 1, "subordinate assignment condition: a variable was assigned twice");
    require(bound ? clone.is_at_an_end : !clone.has_published,
            "subordinate assignment condition: a variable is defined if and only if its clone publishes");
  }

  void called(uint32_t edge, uint64_t number, txn::CallNumber call) override {
    Clone& clone = moving(number);
    require(clone.reached[program_.edges[edge].from],
            "edge condition: a site was called from a node with no state");
    clone.replies.try_emplace(edge, 0);
    calls_.emplace(call, Call{edge, number});
  }

  void before_round(const runtime::Entry& entry) {
    const auto* started = as<event::Started>(entry);
    require(std::exchange(has_started_, true) == (started == nullptr) && entry.time >= 0,
            "goal root condition: a run starts once, first, and at a time that is not negative");
    if (started != nullptr) defined_.merge(names_in(started->input));
    if (const auto* signal = as<event::Signalled>(entry)) defined_.merge(names_in(signal->value));
    if (const auto* silence = as<event::Silenced>(entry)) calls_.erase(silence->call);
    if (const auto* failure = as<event::CallFailed>(entry)) calls_.erase(failure->call);
    if (const auto* reply = as<event::Replied>(entry)) {
      const auto call = calls_.extract(reply->call);
      require(!call.empty(), "edge condition: a response came to no call");
      if (call) ++clones_.at(call.mapped().clone).replies[call.mapped().edge];
      defined_.merge(names_in(reply->value));
    }
    if (as<event::Paused>(entry) != nullptr) is_paused_ = true;
    if (as<event::Resumed>(entry) != nullptr) is_paused_ = false;
  }

  void after_round(const engine::Machine& machine, std::span<const runtime::Entry> round) {
    require(machine.time() >= std::exchange(time_, machine.time()), "edge condition: time ran backwards");
    for (const runtime::Entry& entry : round) {
      if (const auto* drop = as<action::DropCall>(entry)) calls_.erase(drop->call);
      const auto* made = as<action::CallSite>(entry);
      if (made == nullptr) continue;
      const auto call = calls_.find(made->call.number);
      require(call != calls_.end() && made->call.time == time_,
              "edge condition: a call left that no token made");
      if (call != calls_.end()) call->second.has_left = true;
      require(std::ranges::includes(defined_, names_in(made->call.args)),
              "edge condition: a site was called before its parameters were defined");
    }
    if (machine.in_round()) return;
    if (machine.status() != txn::Status::Running) open_.erase(0);
    for (const uint64_t number : open_) {
      const Clone& clone = clones_.at(number);
      require(!clone.has_published, "subordinate assignment condition: a clone published and was not closed");
      require(open_.contains(clone.parent), "subordinate termination condition: a clone outlived its parent");
    }
    std::erase_if(calls_, [](const auto& call) { return !call.second.has_left; });
    for (const auto& [number, call] : calls_)
      require(open_.contains(call.clone), "subordinate termination condition: a call outlived its clone");
  }

  std::optional<std::string> broken;

 private:
  struct Clone {
    uint64_t parent = 0;
    uint32_t end = 0;
    std::vector<bool> reached;
    std::map<uint32_t, int64_t> replies;  // by the edge of a remote call: those not yet published
    bool is_at_an_end = false;            // of its automaton, or of a function
    bool has_published = false;
  };
  struct Call {
    uint32_t edge = 0;
    uint64_t clone = 0;
    bool has_left = false;
  };

  void require(bool holds, const char* condition) {
    if (!holds && !broken) broken = condition;
  }

  void add_clone(uint64_t number, uint64_t parent, uint32_t automaton) {
    const fsa::Automaton& graph = program_.automata[automaton];
    Clone& clone = clones_[number] = {parent, graph.end, std::vector<bool>(program_.nodes.size())};
    open_.insert(number);
    reach(clone, graph.begin);
  }

  Clone& moving(uint64_t number) {
    require(open_.contains(number), "subordinate termination condition: a clone moved after it had ceased");
    require(!is_paused_, "a paused run moved");
    return clones_.at(number);
  }

  // Which function a variable stands for is not observed, so a call of one may enter any.
  bool enter_functions(Clone& clone, const fsa::Edge& edge) {
    if (edge.kind == EdgeKind::CallFunction) reach(clone, program_.automata[edge.target].begin);
    if (edge.kind != EdgeKind::Call) return edge.kind == EdgeKind::CallFunction;
    const fsa::Operand callee = edge.operands[0];
    if (callee.kind == fsa::Operand::Kind::Constant &&
        program_.constants[callee.index].kind != fsa::Constant::Kind::Function)
      return false;
    for (const fsa::Automaton& automaton : program_.automata) {
      if (automaton.kind == fsa::Automaton::Kind::Function) reach(clone, automaton.begin);
    }
    return true;
  }

  // With where a failed test leads, and the roots of the clones that it opens: a simple one is worked out in
  // place.
  void reach(Clone& clone, uint32_t first) {
    if (clone.reached[first]) return;
    for (std::vector<uint32_t> pending{first}; !pending.empty();) {
      const uint32_t node = pending.back();
      pending.pop_back();
      if (clone.reached[node]) continue;
      clone.reached[node] = true;
      for (const fsa::Edge* edge : edges_from_[node]) {
        if (edge->alternative != fsa::kNone) pending.push_back(edge->alternative);
        if (edge->kind == EdgeKind::Open) pending.push_back(program_.automata[edge->target].begin);
      }
    }
  }

  const fsa::Program& program_;
  std::vector<std::vector<const fsa::Edge*>> edges_from_;
  std::map<uint64_t, Clone> clones_;
  std::set<uint64_t> open_;
  std::map<txn::CallNumber, Call> calls_;  // unanswered
  std::set<std::string> defined_;          // every name that has come into the run
  Millis time_ = 0;
  bool has_started_ = false;
  bool is_paused_ = false;
};

bool is_event(const runtime::Entry& entry) { return std::holds_alternative<engine::Event>(entry.what); }

}  // namespace

std::optional<std::string> check_healthiness(std::shared_ptr<const engine::Executable> executable,
                                             const runtime::RunRecord& run, const Journal& journal) {
  Examiner examiner(engine::program_of(*executable));
  engine::Machine machine(executable, Limits(), &examiner);
  const auto hits_limit = [&](const runtime::Entry& entry) {
    const auto* error = as<action::ErrorRaised>(entry);
    return error != nullptr && run.status == txn::Status::Failed && run.error->ends_with(error->message);
  };
  for (auto begin = journal.begin(); begin != journal.end() && !examiner.broken;) {
    const auto end = std::find_if(begin + 1, journal.end(), is_event);
    const std::span round(begin, end);
    // Where a round hits a limit cannot be replayed.
    if (std::ranges::any_of(round, hits_limit)) return std::nullopt;
    examiner.before_round(*begin);
    runtime::replay(machine, round);
    const auto* cancel = end != journal.end() ? as<event::Cancelled>(*end) : nullptr;
    if (cancel == nullptr || !cancel->interrupted_after) machine.advance(UINT64_MAX);
    examiner.after_round(machine, round);
    begin = end;
  }
  if (!examiner.broken && (machine.status() != run.status || machine.result() != run.result))
    return "its whole journal replays to another end than its checkpoints led to";
  return examiner.broken;
}

}  // namespace troth::simulation
