// Works forwards, following each remote call's value through variables, and notes which of them a
// `>>` has put on the path.

#include <algorithm>

#include "fsa/syntax/scope.h"
#include "fsa/warnings/library.h"
#include "fsa/warnings/warnings.h"

namespace troth::fsa {
namespace {

using Kind = Expression::Kind;

constexpr std::string_view kChooseAnArgument[] = {"Min", "Max", "min", "max"};
constexpr std::string_view kChooseAnItem[] = {"minBy", "maxBy",  "minimum", "maximum",
                                              "sort",  "sortBy", "filter"};
constexpr std::string_view kGatherCalls[] = {"map", "collect", "zipWith"};

// The remote calls that a value may rest on. A few are enough to warn by, and keep the work linear.
struct Origins {
  static constexpr size_t kMost = 8;

  std::vector<const Expression*> calls;
  bool is_collection = false;             // of values from several calls
  std::vector<const Expression*> shared;  // those that each of its items rests on
  bool is_site = false;
  bool holds_sites = false;

  void add(const Origins& other) {
    for (const Expression* call : other.calls) {
      if (calls.size() < kMost && !has(call)) calls.push_back(call);
    }
  }
  bool has(const Expression* call) const { return std::ranges::count(calls, call) > 0; }
};

class ChoiceFinder {
 public:
  explicit ChoiceFinder(std::vector<Warning>& warnings) : warnings_(warnings) {}

  Origins visit(const Expression& expression) {
    switch (expression.kind) {
      case Kind::Name: return meaning_of(expression);
      case Kind::Call: return visit_call(expression);
      case Kind::If: return visit_conditional(expression);
      case Kind::Sequence: return visit_sequence(expression);
      case Kind::Prune:
      case Kind::Block: return visit_block(expression);
      default: break;
    }
    Origins all;
    for (const Expression& part : expression.parts) {
      const Origins origins = visit(part);
      const bool compares = !expression.links.empty() && only_looks(expression.links[0].op.text, 0);
      (compares ? looked_at_ : all).add(origins);
    }
    return all;
  }

 private:
  Origins meaning_of(const Expression& name) {
    const Origins* found = names_.find(name.name);
    if (found == nullptr && may_mean_theta(name.name)) found = names_.find(kTheta);
    if (found == nullptr) return {};
    return found->is_site ? Origins{.calls = {&name}, .is_site = true} : *found;
  }

  bool is_builtin(const Expression& callee, const auto& names) {
    return callee.kind == Kind::Name && names_.find(callee.name) == nullptr && among(names, callee.name);
  }

  bool is_kept(const Expression* call) const {
    const auto found = times_on_path_.find(call);
    return found != times_on_path_.end() && found->second > 0;
  }

  // A choice is too late if one candidate rests on a kept call that a rival, also remote, does not.
  void check_choice(const std::vector<Origins>& candidates, const std::string& chooser,
                    const Position& position) {
    const auto first =
        std::ranges::find_if(candidates, [](const Origins& one) { return !one.calls.empty(); });
    const auto loses_nothing = [&](const Origins& loser, const Origins& winner) {
      const bool rivals = std::ranges::any_of(winner.calls, [&](auto* call) { return !loser.has(call); });
      return rivals &&
             std::ranges::any_of(loser.calls, [&](auto* call) { return is_kept(call) && !winner.has(call); });
    };
    for (auto other = first; other != candidates.end(); ++other) {
      if (loses_nothing(*first, *other) || loses_nothing(*other, *first)) return warn(chooser, position);
    }
  }

  void warn(const std::string& chooser, const Position& position) {
    warnings_.push_back(
        {position, "`" + chooser +
                       "` chooses among values that `>>` has already kept, so the loser will be "
                       "committed too; bind them with `val` instead"});
  }

  Origins visit_call(const Expression& call) {
    const Expression& callee = call.parts[0];
    Origins all = visit(callee);
    // Each call of a function is a different set of remote calls.
    if (callee.kind == Kind::Name && !all.calls.empty()) all = {.calls = {&call}};
    std::vector<Origins> arguments;
    size_t remote_arguments = 0;
    for (size_t i = 1; i < call.parts.size(); ++i) {
      const bool looks =
          callee.kind == Kind::Name && names_.find(callee.name) == nullptr && only_looks(callee.name, i - 1);
      arguments.push_back(visit(call.parts[i]));
      (looks ? looked_at_ : all).add(arguments.back());
      remote_arguments += arguments.back().calls.empty() ? 0 : 1;
    }
    if (is_builtin(callee, kChooseAnArgument)) check_choice(arguments, callee.name, call.position);
    if (is_builtin(callee, kChooseAnItem) && !arguments.empty() && arguments.back().is_collection &&
        std::ranges::any_of(arguments.back().calls, [&](auto* one) {
          return is_kept(one) && std::ranges::count(arguments.back().shared, one) == 0;
        })) {
      warn(callee.name, call.position);
    }
    all.holds_sites =
        callee.is_primitive(primitive::kList) && std::ranges::any_of(arguments, &Origins::is_site);
    if (callee.is_primitive(primitive::kList) && remote_arguments > 1) {
      all.is_collection = all.calls.size() > 1;
      // Those stay whichever item is chosen.
      std::ranges::copy_if(all.calls, std::back_inserter(all.shared), [&](const Expression* one) {
        return std::ranges::all_of(arguments, [&](const Origins& item) { return item.has(one); });
      });
    }
    if (is_builtin(callee, kGatherCalls) && !arguments.empty() &&
        (!arguments[0].calls.empty() || arguments.back().holds_sites)) {
      return {.calls = {&call}, .is_collection = true};
    }
    return all;
  }

  Origins visit_conditional(const Expression& chain) {
    Origins all;
    Origins compared;
    std::vector<Origins> candidates;
    for (size_t i = 0; i < chain.parts.size(); ++i) {
      const bool is_condition = i % 2 == 0 && i + 1 < chain.parts.size();
      if (is_condition) looked_at_ = {};
      Origins origins = visit(chain.parts[i]);
      if (is_condition) {
        compared.add(looked_at_);
        continue;
      }
      all.add(origins);
      // A branch that goes on with a value is a choice only among what the condition compared.
      if (!is_picked(chain.parts[i]))
        std::erase_if(origins.calls, [&](auto* call) { return !compared.has(call); });
      candidates.push_back(std::move(origins));
    }
    check_choice(candidates, "if", chain.position);
    return all;
  }

  // A branch that only hands over a value, or a part of one, rather than doing the next step.
  static bool is_picked(const Expression& branch) {
    if (branch.kind == Kind::Call && branch.parts[0].is_primitive(primitive::kField))
      return is_picked(branch.parts[1]);
    return branch.kind == Kind::Name;
  }

  Origins visit_sequence(const Expression& chain) {
    const size_t outer = names_.mark();
    std::vector<const Expression*> path;
    for (size_t i = 0; i < chain.links.size(); ++i) {
      Origins published = visit(chain.parts[i]);
      for (const Expression* call : published.calls) {
        path.push_back(call);
        ++times_on_path_[call];
      }
      published.is_site = false;
      if (chain.links[i].pattern) bind(*chain.links[i].pattern, published);
      names_.bind(kTheta, std::move(published));
    }
    Origins last = visit(chain.parts.back());
    for (const Expression* call : path) --times_on_path_[call];
    last.add({.calls = path});
    names_.unwind(outer);
    return last;
  }

  void bind(const Pattern& pattern, const Origins& origins) {
    const std::vector<Name> variables = pattern.variables();
    // `(A(), B()) >(a, b)>` gives each variable a call of its own.
    const bool one_each = variables.size() > 1 && variables.size() == origins.calls.size();
    for (size_t i = 0; i < variables.size(); ++i) {
      names_.bind(variables[i].text, one_each ? Origins{.calls = {origins.calls[i]}} : origins);
    }
  }

  Origins visit_block(const Expression& block) {
    const size_t outer = names_.mark();
    for (size_t i = block.links.size(); i > 0; --i) bind(*block.links[i - 1].pattern, visit(block.parts[i]));
    for (const Declaration& declaration : block.declarations) {
      if (declaration.kind == Declaration::Kind::Val) {
        bind(declaration.pattern, visit(declaration.value));
      } else if (declaration.kind == Declaration::Kind::Functions) {
        visit_functions(declaration.functions);
      } else {
        names_.bind(declaration.name.text, {.is_site = declaration.kind == Declaration::Kind::Site});
      }
    }
    Origins result = visit(block.parts[0]);
    names_.unwind(outer);
    return result;
  }

  // A function that makes remote calls counts as a site.
  void visit_functions(const std::vector<Function>& functions) {
    for (const Function& function : functions) names_.bind(function.name, {});
    for (const Function& function : functions) {
      bool is_remote = false;
      for (const Clause& clause : function.clauses) {
        const size_t outer = names_.mark();
        for (const Pattern& parameter : clause.parameters) bind(parameter, {});
        const auto written_inside = [&](const Expression* call) {
          const Position& at = call->position;
          return std::pair(at.line, at.column) > std::pair(clause.position.line, clause.position.column);
        };
        is_remote = std::ranges::any_of(visit(clause.body).calls, written_inside) || is_remote;
        names_.unwind(outer);
      }
      names_.find(function.name)->is_site = is_remote;
    }
  }

  std::vector<Warning>& warnings_;
  Scope<Origins> names_;
  std::unordered_map<const Expression*, int> times_on_path_;
  Origins looked_at_;  // since the last condition began
};

}  // namespace

void find_late_choices(const Expression& goal, std::vector<Warning>& warnings) {
  ChoiceFinder(warnings).visit(goal);
}

}  // namespace troth::fsa
