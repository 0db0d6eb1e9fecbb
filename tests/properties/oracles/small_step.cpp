// Rewrites expressions by the rules of "Orchestration in Orc" (figure 3, and section 5 for rounds), with
// the timed traces' clock and the token semantics' `;`. Rules go by the papers' names. Halting follows
// Orc 2.1: a variable whose expression halts in silence halts each site call that needs it.

#include "tests/properties/oracles/small_step.h"

#include <algorithm>
#include <iterator>

namespace troth::test {
namespace {

using Kind = Term::Kind;

constexpr const char* kHalted = "halted";
constexpr int kMostTermsVisited = 200'000;

struct TooLarge {};

Expression with_left(const Expression& f, Expression left) {
  return make({f->kind, f->name, f->parameters, std::move(left), f->right});
}
Expression with_right(const Expression& f, Expression right) {
  return make({f->kind, f->name, f->parameters, f->left, std::move(right)});
}

bool is_stop(const Expression& f) { return f->kind == Kind::Stop; }
bool is_blocked(const Expression& f) { return std::ranges::any_of(f->parameters, is_variable); }
bool right_runs(const Expression& f) { return f->kind == Kind::Parallel || f->kind == Kind::Where; }
bool left_runs(const Expression& f) {
  return right_runs(f) || f->kind == Kind::Sequence || f->kind == Kind::Otherwise;
}

// The congruence rules: each expression that comes of one use of `rule` on a running part of f.
template <class Rule>
std::vector<Expression> anywhere(const Expression& f, const Rule& rule) {
  std::vector<Expression> results = rule(f);
  if (!left_runs(f)) return results;
  for (const Expression& left : anywhere(f->left, rule)) results.push_back(with_left(f, left));
  if (!right_runs(f)) return results;
  for (const Expression& right : anywhere(f->right, rule)) results.push_back(with_right(f, right));
  return results;
}

struct Publication {
  std::string value;
  Expression rest;
};

// Each transition of f with a label !c.
std::vector<Publication> publications(const Expression& f) {
  if (f->kind == Kind::Local && f->name == "let" && !is_blocked(f))
    return {{tuple_of(f->parameters), stop()}};  // PUB
  std::vector<Publication> all;
  if (!right_runs(f)) return all;
  for (const auto& [value, rest] : publications(f->left))
    all.push_back({value, with_left(f, rest)});  // SYM1, ASYM2
  if (f->kind == Kind::Where) return all;
  for (const auto& [value, rest] : publications(f->right))
    all.push_back({value, with_right(f, rest)});  // SYM2
  return all;
}

// ASYM1V, the only rule whose order matters.
std::vector<Expression> bindings(const Expression& f) {
  std::vector<Expression> all;
  if (f->kind != Kind::Where) return all;
  for (const Publication& first : publications(f->right))
    all.push_back(substitute(f->left, f->name, first.value));
  return all;
}

void find_waiting(const Expression& f, std::vector<const Term*>& found) {
  if (f->kind == Kind::Waiting) found.push_back(f.get());
  if (left_runs(f)) find_waiting(f->left, found);
  if (right_runs(f)) find_waiting(f->right, found);
}

std::vector<const Term*> waiting_in(const Expression& f) {
  std::vector<const Term*> found;
  find_waiting(f, found);
  return found;
}

// A call may be pruned in the round that makes its twin, so each label is followed by its round.
std::multiset<std::string> calls_in(const Expression& f) {
  std::multiset<std::string> calls;
  for (const Term* waiting : waiting_in(f)) {
    if (!waiting->name.empty()) calls.insert(waiting->name + " " + waiting->parameters[1]);
  }
  return calls;
}

// Whether f could yet publish something else in this round.
bool may_offer_more(const Expression& f) {
  if (left_runs(f))
    return !bindings(f).empty() || may_offer_more(f->left) || (right_runs(f) && may_offer_more(f->right));
  return is_blocked(f);
}

// Where there is no choice now or later, binding at once loses no trace and saves trying every order.
std::vector<Expression> unrivalled_binding(const Expression& f) {
  std::vector<Expression> all = bindings(f);
  if (all.size() != 1 || may_offer_more(f->right)) all.clear();
  return all;
}

class Search {
 public:
  explicit Search(const Sites& sites) : sites_(sites) {}

  std::set<Trace> run(const Expression& goal) {
    const Expression start = substitute(goal, kTheta, "signal");
    for (states_ = {{start}}; !states_.empty();) {
      State state = std::move(states_.back());
      states_.pop_back();
      go_on(std::move(state));
    }
    return traces_;
  }

 private:
  struct State {
    Expression f;
    Millis now = 0;
    int round = 0;
    Trace trace;
    std::multiset<std::string> calls_before_round;
  };

  Expression call(const Expression& f, const State& state) const {
    const Millis now = state.now;
    const Parameters& values = f->parameters;
    if (std::ranges::count(values, kHalted) > 0) return stop();
    if (is_blocked(f) || f->name == "let") return nullptr;
    if (f->name == "fst") return let({values[0]});
    if (f->name == "Min") return let({std::stoi(values[1]) < std::stoi(values[0]) ? values[1] : values[0]});
    if (f->kind == Kind::Timer) {
      return f->time == 0 ? let(values)
                          : make({Kind::Waiting, "", {tuple_of(values)}, {}, {}, now + f->time});
    }
    SiteCall made{f->name, {}, now};  // SITECALL
    std::ranges::transform(values, std::back_inserter(made.args), json_of);
    const Response response = sites_.respond(made);
    const Parameters value_and_round{response.value.value_or(kHalted), std::to_string(state.round)};
    return make({Kind::Waiting, made.label(), value_and_round, {}, {}, response.due});
  }

  // One internal step other than ASYM1V, or null. A publication is offered only once none is left.
  Expression step(const Expression& f, const State& state) {
    spend(1);
    if (left_runs(f)) {
      if (const Expression left = step(f->left, state)) return with_left(f, left);  // SYM1, SEQ1N, ASYM2
      if (const Expression right = right_runs(f) ? step(f->right, state) : nullptr)
        return with_right(f, right);  // SYM2, ASYM1N
    }
    switch (f->kind) {
      case Kind::Local:
      case Kind::Timer:
      case Kind::Remote: return call(f, state);
      case Kind::Defined:
        return substitute(substitute(f->left, kTheta, "signal"), "x", f->parameters[0]);  // DEF
      case Kind::Star:
        return substitute(par(f->right, seq(f->left, star(f->left, f->right))), kTheta, f->parameters[0]);
      case Kind::Parallel: return is_stop(f->left) ? f->right : is_stop(f->right) ? f->left : nullptr;
      case Kind::Where: return is_stop(f->right) ? substitute(f->left, f->name, kHalted) : nullptr;
      case Kind::Otherwise:  // OTHERWISE-NOPUB, OTHERWISE-PUBL
        return is_stop(f->left) ? f->right : publications(f->left).empty() ? nullptr : f->left;
      case Kind::Sequence: {
        if (is_stop(f->left)) return f->left;
        const std::vector<Publication> offered = publications(f->left);
        if (offered.empty()) return nullptr;
        const auto& [value, rest] = offered.front();  // SEQ1V
        return par(with_left(f, rest), substitute(substitute(f->right, kTheta, value), f->name, value));
      }
      default: return nullptr;
    }
  }

  // Takes every step that leaves no choice.
  void hurry(State& state) {
    while (true) {
      if (const Expression next = step(state.f, state)) {
        state.f = next;
      } else if (const auto offered = publications(state.f); !offered.empty()) {
        state.trace.push_back(trace_line(state.now, "publish " + offered[0].value));
        state.f = offered[0].rest;
      } else if (const auto bound = anywhere(state.f, unrivalled_binding); !bound.empty()) {
        state.f = bound[0];
      } else {
        return;
      }
    }
  }

  void go_on(State state) {
    hurry(state);
    std::ranges::sort(state.trace);
    std::string key = text_of(state.f) + std::to_string(state.now);
    for (const std::string& line : state.trace) key += line;
    for (const std::string& call : state.calls_before_round) key += call;
    spend(static_cast<int>(key.size() / 20));
    if (!seen_.insert(key).second) return;

    const std::vector<Expression> choices = anywhere(state.f, bindings);
    for (const Expression& f : choices)
      states_.push_back({f, state.now, state.round, state.trace, state.calls_before_round});
    if (choices.empty()) end_round(std::move(state));
  }

  // Sites hear only of the calls that outlive their round.
  void end_round(State state) {
    const std::multiset<std::string> calls = calls_in(state.f);
    const auto note = [&](const auto& in, const auto& not_in, const std::string& what) {
      std::vector<std::string> labels;
      std::ranges::set_difference(in, not_in, std::back_inserter(labels));
      for (const std::string& label : labels)
        state.trace.push_back(trace_line(state.now, what + label.substr(0, label.find(' '))));
    };
    note(calls, state.calls_before_round, "call ");
    note(state.calls_before_round, calls, "prune ");
    if (is_stop(state.f)) state.trace.push_back(trace_line(state.now, "halt"));

    const std::vector<const Term*> waiting = waiting_in(state.f);
    const auto next =
        std::ranges::min_element(waiting, {}, [](const Term* t) { return std::tie(t->time, t->name); });
    if (next == waiting.end() || (*next)->time > sites_.horizon) {
      std::ranges::sort(state.trace);
      traces_.insert(state.trace);
      return;
    }
    const Term& due = **next;
    const auto returns = [&](const Expression& f) {  // SITERET
      const bool is_due = f->kind == Kind::Waiting && f->name == due.name && f->time == due.time;
      return is_due ? std::vector{let({f->parameters[0]})} : std::vector<Expression>{};
    };
    std::vector<Expression> starts = anywhere(state.f, returns);
    while (due.name.empty() && starts.size() > 1) starts = anywhere(starts[0], returns);
    for (const Expression& f : starts)
      states_.push_back({f, due.time, state.round + 1, state.trace, calls_in(f)});
  }

  void spend(int terms) {
    visited_ += terms;
    if (visited_ > kMostTermsVisited) throw TooLarge{};
  }

  const Sites& sites_;
  std::vector<State> states_;
  std::set<std::string> seen_;
  std::set<Trace> traces_;
  int visited_ = 0;
};

}  // namespace

std::set<Trace> allowed_traces(const Expression& goal, const Sites& sites) {
  try {
    return Search(sites).run(goal);
  } catch (const TooLarge&) {
    return {};
  }
}

}  // namespace troth::test
