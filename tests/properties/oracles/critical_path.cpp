// The lectures' "fsa exploration" and "Pledges to be Committed, Revoked", word for word, but for one
// reading: pertinent arguments count for every response, not only for deferred pledges.

#include "tests/properties/oracles/critical_path.h"

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <utility>

namespace troth::test {
namespace {

using Kind = Term::Kind;
using Pledges = std::set<std::string>;

constexpr size_t kMostTokens = 2000;

struct Undecided {};
struct Clone;

// A step of computation that has had its response.
struct Token {
  const Token* parent = nullptr;  // in the same clone
  std::string value;
  std::string call;
  txn::PledgeKind pledge = txn::PledgeKind::Unknown;
  std::vector<const Clone*> pertinent;
};

struct Clone {
  const Clone* opener = nullptr;
  std::vector<const Clone*> child;
  std::vector<const Token*> tokens;
  const Token* terminal = nullptr;  // gave the variable its value, and ends the critical path
  std::vector<std::function<void()>> waiters;

  bool has_ceased() const { return terminal != nullptr || (opener != nullptr && opener->has_ceased()); }
};

// θ and the names of `>x>` have values; a `where` variable is a reference to its clone.
struct State {
  std::map<std::string, std::string> values;
  std::map<std::string, Clone*> references;
};

std::vector<const Token*> critical_path(const Clone& c) {
  std::vector<const Token*> path;
  for (const Token* token = c.terminal; token != nullptr; token = token->parent) path.push_back(token);
  return path;
}

std::set<const Clone*> pert(const Clone& c) {
  std::set<const Clone*> clones;
  for (const Token* token : critical_path(c)) clones.insert(token->pertinent.begin(), token->pertinent.end());
  return clones;
}

Pledges received(const std::vector<const Token*>& tokens, txn::PledgeKind kind) {
  Pledges pledges;
  for (const Token* token : tokens) {
    if (token->pledge == kind) pledges.insert(token->call);
  }
  return pledges;
}

// all_instant(c) and all_deferred(c)
Pledges all(const Clone& c, txn::PledgeKind kind) {
  Pledges pledges = received(c.tokens, kind);
  for (const Clone* d : c.child) pledges.merge(all(*d, kind));
  return pledges;
}

// all_instant⁺(c) and all_deferred⁺(c)
Pledges all_plus(const Clone& c, txn::PledgeKind kind) {
  Pledges pledges = received(critical_path(c), kind);
  for (const Clone* d : pert(c)) pledges.merge(all_plus(*d, kind));
  return pledges;
}

Pledges minus(Pledges pledges, const Pledges& others) {
  for (const std::string& other : others) pledges.erase(other);
  return pledges;
}

class Exploration {
 public:
  explicit Exploration(const Sites& sites) : sites_(sites) {}

  Plan run(const Expression& goal) {
    const Clone& c = open(goal, nullptr, {{{kTheta, "signal"}}});
    while (c.terminal == nullptr && !agenda_.empty() && agenda_.begin()->first.first <= sites_.horizon) {
      const auto due = agenda_.extract(agenda_.begin());
      now_ = due.key().first;
      // A clone ceases only between rounds, so that a rival to its first value shows itself.
      std::vector<std::function<void()>> round;
      for (const auto& [clone, respond] : due.mapped()) {
        if (!clone->has_ceased()) round.push_back(respond);
      }
      ceased_.clear();
      for (const Clone& clone : clones_) {
        if (clone.has_ceased()) ceased_.insert(&clone);
      }
      for (const auto& respond : round) respond();
    }
    using enum txn::PledgeKind;
    Plan plan{.pos = all_plus(c, Deferred), .neg = minus(all(c, Instant), all_plus(c, Instant))};
    plan.released = minus(all(c, Deferred), plan.pos);
    if (c.terminal != nullptr) plan.result = json_of(c.terminal->value);
    return plan;
  }

 private:
  // Where a token stands, and the edges that follow.
  struct Place {
    Clone* clone;
    const Token* parent;
    State state;
    std::function<void(const Token*)> next;
  };

  Clone& open(const Expression& f, Clone* opener, const State& state) {
    Clone& clone = clones_.emplace_back(Clone{opener});
    if (opener != nullptr) opener->child.push_back(&clone);
    explore(f, {&clone, nullptr, state, [&clone](const Token* token) {
                  if (clone.terminal != nullptr) throw Undecided{};
                  clone.terminal = token;
                  for (const auto& waiter : std::exchange(clone.waiters, {})) waiter();
                }});
    return clone;
  }

  // Explores f, and then g from each of its responses.
  void pipe(const Expression& f, const std::string& x, const Expression& g, const Place& at) {
    explore(f, {at.clone, at.parent, at.state, [=, this](const Token* token) {
                  Place after = at;
                  after.parent = token;
                  after.state.values[kTheta] = after.state.values[x] = token->value;
                  explore(g, after);
                }});
  }

  void explore(const Expression& f, Place at) {
    switch (f->kind) {
      case Kind::Stop: return;
      case Kind::Parallel: explore(f->left, at); return explore(f->right, at);
      case Kind::Sequence: return pipe(f->left, f->name, f->right, at);
      case Kind::Star: explore(f->right, at); return pipe(f->left, "", f, at);
      case Kind::Where: {
        Clone& clone = open(f->right, at.clone, at.state);
        at.state.references[f->name] = &clone;
        return explore(f->left, at);
      }
      default: return call(f, at);
    }
  }

  void call(const Expression& f, const Place& at) {
    if (ceased_.contains(at.clone)) return;
    Parameters values;
    std::vector<const Clone*> clones;  // null for θ and for a global
    for (const std::string& parameter : f->parameters) {
      Clone* clone = at.state.references.contains(parameter) ? at.state.references.at(parameter) : nullptr;
      if (clone != nullptr && clone->terminal == nullptr)
        return clone->waiters.push_back([=, this] { call(f, at); });
      clones.push_back(clone);
      values.push_back(clone != nullptr         ? clone->terminal->value
                       : is_variable(parameter) ? at.state.values.at(parameter)
                                                : parameter);
    }

    Token token{at.parent, tuple_of(values)};
    std::optional<std::vector<uint32_t>> pertinent;
    Millis due = now_ + f->time;
    if (f->name == "fst" || f->name == "Min") {
      const uint32_t chosen = f->name == "Min" && std::stoi(values[1]) < std::stoi(values[0]) ? 1 : 0;
      token.value = values[chosen];
      pertinent = {chosen};
    } else if (f->kind == Kind::Remote) {
      SiteCall made{f->name, {}, now_};
      for (const std::string& value : values) made.args.push_back(json_of(value));
      token.call = made.label();
      if (!labels_.insert(token.call).second) throw Undecided{};
      const Response response = sites_.respond(made);
      if (!response.value) return;
      due = response.due;
      token.value = *response.value;
      token.pledge = response.pledge.value_or(txn::Terms{}).kind;
      pertinent = response.pledge.value_or(txn::Terms{}).pertinent;
    }
    for (uint32_t i = 0; i < clones.size(); ++i) {
      if (clones[i] != nullptr && (!pertinent || std::ranges::count(*pertinent, i) > 0))
        token.pertinent.push_back(clones[i]);
    }

    const auto respond = [=, this] {
      if (tokens_.size() == kMostTokens) throw Undecided{};
      at.next(at.clone->tokens.emplace_back(&tokens_.emplace_back(token)));
    };
    if (due == now_) return respond();
    agenda_[{due, token.call}].emplace_back(at.clone, respond);
  }

  const Sites& sites_;
  Millis now_ = 0;
  std::deque<Clone> clones_;
  std::deque<Token> tokens_;
  std::set<const Clone*> ceased_;
  std::set<std::string> labels_;
  std::map<std::pair<Millis, std::string>, std::vector<std::pair<const Clone*, std::function<void()>>>>
      agenda_;
};

}  // namespace

std::optional<Plan> lectures_plan(const Expression& goal, const Sites& sites) {
  try {
    return Exploration(sites).run(goal);
  } catch (const Undecided&) {
    return std::nullopt;
  }
}

}  // namespace troth::test
