// Works backwards from each use to each definition, asking what can become of a value. Where it
// cannot tell, it assumes the best, so that a warning is never wrong.

#include <algorithm>
#include <deque>
#include <unordered_set>

#include "fsa/syntax/scope.h"
#include "fsa/warnings/library.h"
#include "fsa/warnings/warnings.h"

namespace troth::fsa {
namespace {

using Kind = Expression::Kind;

struct Fate {
  bool used = false;
  bool kept = false;
  bool called = false;

  Fate operator|(const Fate& other) const {
    return {used || other.used, kept || other.kept, called || other.called};
  }
};

constexpr Fate kLookedAt{true, false, false};
constexpr Fate kAnything{true, true, true};

constexpr std::string_view kCompute[] = {"+",   "-",     "0-",      "*",       "/",     "%",   "**",
                                         "&&",  "||",    "~",       "abs",     "Min",   "Max", "min",
                                         "max", "round", "seconds", "minutes", "hours", "days"};
constexpr std::string_view kPassOn[] = {"let", "Let", "Some", ":", "field", "head", "snd", "sum"};
constexpr std::string_view kBareInThePapers[] = {"Signal", "Fail", "random"};

void add_names(const Expression& expression, std::unordered_set<std::string>& names);

void add_names(const std::vector<Function>& functions, std::unordered_set<std::string>& names) {
  for (const Function& function : functions) {
    for (const Clause& clause : function.clauses) {
      if (clause.guard) add_names(*clause.guard, names);
      add_names(clause.body, names);
    }
  }
}

void add_names(const Expression& expression, std::unordered_set<std::string>& names) {
  if (expression.kind == Kind::Name) names.insert(expression.name);
  for (const Expression& part : expression.parts) add_names(part, names);
  for (const Declaration& declaration : expression.declarations) {
    add_names(declaration.value, names);
    add_names(declaration.functions, names);
  }
}

class FateFinder {
 public:
  explicit FateFinder(std::vector<Warning>& warnings) : warnings_(warnings) {}

  void visit(const Expression& expression, Fate fate) {
    const auto& parts = expression.parts;
    switch (expression.kind) {
      case Kind::Literal:
      case Kind::Stop: return;
      case Kind::Name: return visit_name(expression, fate);
      case Kind::Call: return visit_call(expression, fate);
      case Kind::Operators:
      case Kind::RightOperators:
        for (size_t i = 0; i < parts.size(); ++i) {
          visit(parts[i], fate_of_argument(expression.links[i == 0 ? 0 : i - 1].op.text, i, fate));
        }
        return;
      case Kind::Parallel:
      case Kind::Otherwise:
        for (const Expression& part : parts) visit(part, fate);
        return;
      case Kind::If:
        for (size_t i = 0; i < parts.size(); ++i) {
          visit(parts[i], i % 2 == 0 && i + 1 < parts.size() ? kLookedAt : fate);
        }
        return;
      case Kind::Sequence: return visit_sequence(expression, fate);
      case Kind::Prune:
      case Kind::Block: return visit_block(expression, fate);
    }
  }

 private:
  struct Binding {
    Fate fate;
    bool is_site = false;
    bool is_function = false;  // so `fate` is that of its results
  };

  // One definition, waiting until its uses have been seen.
  struct Pending {
    size_t outer_names;
    const Binding* binding;
    const Expression* value;
    const std::vector<Function>* functions = nullptr;  // in place of a value
  };

  Binding& add(const std::string& name) {
    names_.bind(name, &bindings_.emplace_back());
    return bindings_.back();
  }

  Binding& add(const Pattern& pattern) {
    Binding& shared = bindings_.emplace_back();
    for (const Name& variable : pattern.variables()) names_.bind(variable.text, &shared);
    if (pattern.is_strict()) shared.fate = kLookedAt;
    return shared;
  }

  Binding* find(const std::string& name) {
    Binding** found = names_.find(name);
    return found != nullptr ? *found : may_mean_theta(name) ? find(kTheta) : nullptr;
  }

  void visit_name(const Expression& name, Fate fate, bool is_callee = false) {
    Binding* binding = find(name.name);
    // A function that is passed on may be called anywhere.
    if (binding != nullptr)
      binding->fate = binding->is_function && !is_callee ? kAnything : binding->fate | fate;
    if (!fate.called && (binding != nullptr ? binding->is_site : among(kBareInThePapers, name.name))) {
      warn_uncalled(name.name, name.position);
    }
  }

  void warn_uncalled(const std::string& site, const Position& position) {
    warnings_.push_back(
        {position, "the site `" + site + "` is named but not called: write `" + site + "()`"});
  }

  bool is_interrupt_method(const Expression& call) {
    return call.parts[0].is_primitive(primitive::kField) && call.parts[1].name == "Interrupt" &&
           find("Interrupt") == nullptr;
  }

  Fate fate_of_argument(const std::string& callee, size_t index, Fate result) {
    if (Binding* own = find(callee)) {
      // An operator of the program's own is called here, though no Name says so.
      if (own->is_function && std::isalpha(static_cast<unsigned char>(callee[0])) == 0) own->fate = kAnything;
      return kAnything;
    }
    // Sites can be compared and printed.
    if (only_looks(callee, index)) return {true, false, callee.ends_with('=') || callee.starts_with("Print")};
    if (callee == "timer" || callee == "fst") return result;
    if (among(kCompute, callee)) return {true, result.kept, false};
    return among(kPassOn, callee) ? result | kLookedAt : kAnything;
  }

  void visit_call(const Expression& call, Fate fate) {
    const Expression& callee = call.parts[0];
    const Binding* named = callee.kind == Kind::Name ? find(callee.name) : nullptr;
    if (named != nullptr && named->is_function) {
      visit_name(callee, fate | Fate{true, false, true}, true);
    } else {
      visit(callee, kAnything);
    }
    if (!fate.called && is_interrupt_method(call))
      warn_uncalled("Interrupt." + call.parts[2].literal.text, call.parts[1].position);
    if (named != nullptr && named->is_site && !fate.kept) {
      warnings_.push_back({call.position, "the value of this call to `" + callee.name +
                                              (fate.used ? "` is only ever looked at" : "` is never used") +
                                              ", so its pledge can never be committed; to keep it, put it "
                                              "before `>>` or use it in the result"});
    }
    for (size_t i = 1; i < call.parts.size(); ++i) {
      Fate argument = kAnything;
      if (callee.kind == Kind::Name) argument = fate_of_argument(callee.name, i - 1, fate);
      // Tuples, lists, records and fields pass on what they are given; but a method may store it.
      if (callee.kind == Kind::Literal) argument = fate | kLookedAt;
      if (callee.is_primitive(primitive::kField) && call.parts[i].kind == Kind::Name) {
        const Binding* owner = find(call.parts[i].name);
        if (owner != nullptr && owner->is_site) argument.called = false;
      }
      visit(call.parts[i], argument);
    }
  }

  void visit_sequence(const Expression& chain, Fate fate) {
    std::vector<Pending> steps;
    for (size_t i = 0; i < chain.links.size(); ++i) {
      const size_t outer = names_.mark();
      Binding& published = chain.links[i].pattern ? add(*chain.links[i].pattern) : bindings_.emplace_back();
      names_.bind(kTheta, &published);
      if (chain.links[i].op.text == ">*>") published.fate = kAnything;
      // The path keeps it, if anything keeps the path.
      published.fate = published.fate | Fate{true, fate.kept, false};
      steps.push_back({outer, &published, &chain.parts[i]});
    }
    visit(chain.parts.back(), fate);
    finish(steps);
  }

  void visit_block(const Expression& block, Fate fate) {
    const size_t outer = names_.mark();
    std::vector<Pending> values;
    const auto bind = [&](const Pattern& pattern, const Expression& value) {
      const size_t before = names_.mark();
      values.push_back({before, &add(pattern), &value});
    };
    for (size_t i = block.links.size(); i > 0; --i) bind(*block.links[i - 1].pattern, block.parts[i]);
    for (const Declaration& declaration : block.declarations) {
      if (declaration.kind == Declaration::Kind::Val) {
        bind(declaration.pattern, declaration.value);
      } else if (declaration.kind == Declaration::Kind::Functions) {
        for (const Function& function : declaration.functions) add(function.name).is_function = true;
        values.push_back({names_.mark(), nullptr, nullptr, &declaration.functions});
      } else {
        add(declaration.name.text).is_site = declaration.kind == Declaration::Kind::Site;
      }
    }
    visit(block.parts[0], fate);
    finish(values);
    names_.unwind(outer);
  }

  void visit_functions(const std::vector<Function>& functions) {
    std::unordered_set<std::string> named_inside;
    add_names(functions, named_inside);
    for (const Function& function : functions) {
      const Fate outside = find(function.name)->fate;
      const Fate fate = outside.used && !named_inside.contains(function.name) ? outside : kAnything;
      for (const Clause& clause : function.clauses) {
        const size_t outer = names_.mark();
        for (const Pattern& parameter : clause.parameters) add(parameter);
        if (clause.guard) visit(*clause.guard, kLookedAt);
        visit(clause.body, fate);
        names_.unwind(outer);
      }
    }
  }

  void finish(const std::vector<Pending>& definitions) {
    for (auto definition = definitions.rbegin(); definition != definitions.rend(); ++definition) {
      names_.unwind(definition->outer_names);
      if (definition->functions != nullptr) {
        visit_functions(*definition->functions);
      } else {
        visit(*definition->value, definition->binding->fate);
      }
    }
  }

  std::vector<Warning>& warnings_;
  std::deque<Binding> bindings_;
  Scope<Binding*> names_;
};

}  // namespace

void find_unkept_calls(const Expression& goal, std::vector<Warning>& warnings) {
  FateFinder(warnings).visit(goal, {true, true, false});
}

}  // namespace troth::fsa
