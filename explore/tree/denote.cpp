#include <algorithm>
#include <deque>
#include <utility>

#include "base/json.h"
#include "explore/same_json.h"
#include "explore/tree/constants.h"
#include "explore/tree/tree.h"
#include "fsa/prelude/prelude.h"
#include "fsa/syntax/parse.h"

namespace troth::explore {
namespace {

using fsa::Expression;
using fsa::Pattern;
using fsa::Position;
using Kind = Expression::Kind;

constexpr uint64_t kMostSteps = 1'000'000;
constexpr uint32_t kMostNesting = 1000;

struct Binding;

struct Meaning {
  enum class Kind : uint8_t { Constant, Site, Variable, Theta, Definition };

  Kind kind = Kind::Constant;
  std::string text;
  uint32_t node = 0;  // a variable's root, or the node whose value this θ is
  const fsa::Function* function = nullptr;
  const Binding* scope = nullptr;  // of that function
};

// A scope is its innermost binding.
struct Binding {
  std::string name;
  Meaning meaning;
  const Binding* outer = nullptr;
};

[[noreturn]] void refuse(const Position& position, const std::string& what) {
  throw fsa::SourceError(position, "the tree semantics does not cover " + what);
}

std::string text_of(const fsa::Constant& constant, const Position& position) {
  using enum fsa::Constant::Kind;
  switch (constant.kind) {
    case Signal: return "signal";
    case Null: return "null";
    case True: return "true";
    case False: return "false";
    case Number: return constant.text;
    case String: return json_string(constant.text);
    default: refuse(position, "tuples, lists, records, fields or classes");
  }
}

// Builds each expression's tree in place, at the node where it starts: to build two at one node is to
// join them, and to build one at each node where another publishes is to graft it.
class Builder {
 public:
  explicit Builder(uint32_t depth) : depth_(depth) {}

  Tree build_goal(const Expression& goal) {
    tree_.nodes.emplace_back();
    levels_.push_back(0);
    build_whole(goal, bind(nullptr, fsa::kTheta, {Meaning::Kind::Theta}), 0);
    return std::move(tree_);
  }

 private:
  using Scope = const Binding*;
  // Where an expression publishes; a node is there once for each time.
  using Ends = std::vector<uint32_t>;

  void build_whole(const Expression& expression, Scope scope, uint32_t root) {
    for (const uint32_t end : build(expression, scope, root)) ++tree_.nodes[end].size;
  }

  Ends build(const Expression& expression, Scope scope, uint32_t at) {
    if (++steps_ > kMostSteps || ++nesting_ > kMostNesting) {
      throw fsa::SourceError(expression.position,
                             "the tree is too large (over " + std::to_string(kMostSteps) + " terms, or " +
                                 std::to_string(kMostNesting) + " levels of nesting); try a lower --depth");
    }
    Ends ends = build_kind(expression, scope, at);
    --nesting_;
    return ends;
  }

  Ends build_kind(const Expression& expression, Scope scope, uint32_t at) {
    const std::vector<Expression>& parts = expression.parts;
    Ends ends;
    switch (expression.kind) {
      case Kind::Stop: return {};
      case Kind::Literal:
      case Kind::Name: return call_site("let", {atom(expression, scope)}, at, expression.position);
      case Kind::Call: return call(expression, scope, at);
      case Kind::Parallel:
        for (const Expression& part : parts) std::ranges::copy(build(part, scope, at), back_inserter(ends));
        return ends;
      case Kind::Sequence: return sequence(expression, scope, at);
      case Kind::Prune:
        for (size_t i = parts.size() - 1; i > 0; --i)
          scope = declare(*expression.links[i - 1].pattern, parts[i], scope, at);
        return build(parts[0], scope, at);
      case Kind::Block:
        for (const fsa::Declaration& declaration : expression.declarations)
          scope = declare(declaration, scope, at);
        return build(parts[0], scope, at);
      case Kind::If: return build(chosen_branch(expression, scope), scope, at);
      case Kind::Otherwise: refuse(expression.position, "`;`");
      default: refuse(expression.position, "operators");
    }
  }

  Ends sequence(const Expression& chain, Scope outer, uint32_t at) {
    std::vector<std::pair<uint32_t, Scope>> starts = {{at, outer}};
    Ends ends;
    for (size_t i = 0; i < chain.parts.size(); ++i) {
      const fsa::Link* link = i < chain.links.size() ? &chain.links[i] : nullptr;
      if (link != nullptr && link->op.text != ">>") refuse(link->op.position, "`>*>`; write it as a `def`");
      for (const auto& [start, scope] : std::exchange(starts, {})) {
        for (const uint32_t end : build(chain.parts[i], scope, start)) {
          if (link == nullptr) {
            ends.push_back(end);
          } else {
            starts.emplace_back(end, follow(*link, scope, end));
          }
        }
      }
    }
    return ends;
  }

  // The paper's rule for tags: f >x> g is f >> {g where x :∈ 1}.
  Scope follow(const fsa::Link& link, Scope scope, uint32_t at) {
    scope = bind(scope, fsa::kTheta, {Meaning::Kind::Theta, "", at});
    if (!link.pattern || link.pattern->kind == Pattern::Kind::Wildcard) return scope;
    return declare(*link.pattern, fsa::name_expression({fsa::kTheta, link.op.position}), scope, at);
  }

  Scope declare(const Pattern& pattern, const Expression& value, Scope scope, uint32_t at) {
    if (pattern.kind != Pattern::Kind::Variable && pattern.kind != Pattern::Kind::Wildcard)
      refuse(pattern.position, "patterns");
    // As in the paper, every variable gets a name of its own.
    std::string name = pattern.kind == Pattern::Kind::Variable ? pattern.name : "_";
    if (const uint32_t uses = ++uses_of_name_[name]; uses > 1) name += "#" + std::to_string(uses);
    const uint32_t root = add_node({.parent = at, .is_declared = true, .name = name});
    build_whole(value, scope, root);
    return bind(scope, pattern.name, {Meaning::Kind::Variable, name, root});
  }

  Scope declare(const fsa::Declaration& declaration, Scope scope, uint32_t at) {
    using enum fsa::Declaration::Kind;
    const std::string& name = declaration.name.text;
    if (declaration.kind == Val) return declare(declaration.pattern, declaration.value, scope, at);
    if (declaration.kind == Site) return bind(scope, name, {Meaning::Kind::Site, name});
    if (declaration.kind == Constant) refuse(declaration.name.position, "datatypes");
    const size_t first = bindings_.size();
    for (const fsa::Function& function : declaration.functions) {
      if (function.name == fsa::kLambda) refuse(function.clauses[0].position, "`lambda`");
      scope = bind(scope, function.name, {Meaning::Kind::Definition, function.name, 0, &function});
    }
    for (size_t i = first; i < bindings_.size(); ++i) bindings_[i].meaning.scope = scope;
    return scope;
  }

  Ends call(const Expression& expression, Scope scope, uint32_t at) {
    const Meaning callee = atom(expression.parts[0], scope);
    std::vector<Meaning> arguments;
    for (size_t i = 1; i < expression.parts.size(); ++i)
      arguments.push_back(atom(expression.parts[i], scope));
    if (callee.kind == Meaning::Kind::Site) return call_site(callee.text, arguments, at, expression.position);
    if (callee.kind != Meaning::Kind::Definition) refuse(expression.position, "calling a value");
    const auto is_this = [&](const auto& active) { return active.first == callee.function; };
    const std::pair here(callee.function, at);
    const bool is_deep = tree_.nodes[at].depth >= depth_ && std::ranges::any_of(unrolling_, is_this);
    const auto [clause, inner] = chosen_clause(callee, arguments, expression.position);
    if (clause == nullptr || clause->body.kind == Kind::Stop) return {};
    if (is_deep || std::ranges::count(unrolling_, here) >= depth_) {
      tree_.nodes[at].is_cut = true;
      return {};
    }
    unrolling_.push_back(here);
    Ends ends = build(clause->body, inner, at);
    unrolling_.pop_back();
    return ends;
  }

  // Actual parameters replace the formal ones. Null if no clause fits, and the call halts.
  std::pair<const fsa::Clause*, Scope> chosen_clause(const Meaning& callee,
                                                     const std::vector<Meaning>& arguments,
                                                     const Position& position) {
    for (const fsa::Clause& clause : callee.function->clauses) {
      if (clause.parameters.size() != arguments.size())
        throw fsa::SourceError(position, "`" + callee.text + "` takes another number of arguments");
      Scope scope = callee.scope;
      bool fits = true;
      for (size_t i = 0; i < arguments.size(); ++i) {
        const Pattern& parameter = clause.parameters[i];
        if (parameter.kind == Pattern::Kind::Variable) scope = bind(scope, parameter.name, arguments[i]);
        if (parameter.is_strict()) fits = matches(parameter, arguments[i]) && fits;
      }
      if (fits && (!clause.guard || holds(*clause.guard, scope))) return {&clause, scope};
    }
    return {};
  }

  static bool matches(const Pattern& pattern, const Meaning& value) {
    if (pattern.kind != Pattern::Kind::Literal) refuse(pattern.position, "patterns");
    if (value.kind != Meaning::Kind::Constant || value.text == "input")
      refuse(pattern.position, "cases on a value that is known only at run time");
    const std::string literal = text_of(pattern.literal, pattern.position);
    try {
      return same_json(literal, value.text);
    } catch (const JsonError&) {
      return literal == value.text;
    }
  }

  // Only as a way to write a definition by cases.
  const Expression& chosen_branch(const Expression& chain, Scope scope) {
    if (unrolling_.empty()) refuse(chain.position, "`if`");
    size_t i = 0;
    while (i + 1 < chain.parts.size() && !holds(chain.parts[i], scope)) i += 2;
    return chain.parts[std::min(i + 1, chain.parts.size() - 1)];
  }

  bool holds(const Expression& condition, Scope scope) {
    const Meaning truth = atom(condition, scope);
    if (truth.kind != Meaning::Kind::Constant || (truth.text != "true" && truth.text != "false"))
      refuse(condition.position, "a condition that is known only at run time");
    return truth.text == "true";
  }

  Ends call_site(const std::string& site, const std::vector<Meaning>& arguments, uint32_t at,
                 const Position& position) {
    Tree::Node node{.parent = at, .name = site};
    for (const Meaning& argument : arguments) {
      if (argument.kind == Meaning::Kind::Definition) refuse(position, "a function as a value");
      if (argument.kind != Meaning::Kind::Theta) {
        node.arguments.push_back({argument.text, argument.node});
        continue;
      }
      // A definition may use a θ from further up the path.
      const uint32_t calls_ago = levels_[at] - levels_[argument.node];
      if (calls_ago == 0 && site == "let" && arguments.size() == 1) return {at};  // the paper's 1
      node.arguments.push_back({"θ" + (calls_ago == 0 ? "" : "↑" + std::to_string(calls_ago))});
    }
    return {add_node(std::move(node))};
  }

  Meaning atom(const Expression& expression, Scope scope) {
    const Position& position = expression.position;
    if (expression.kind == Kind::Literal) return {.text = text_of(expression.literal, position)};
    if (expression.kind == Kind::Name) return resolve(expression.name, scope, position);
    if (expression.kind == Kind::Block) refuse(position, "`lambda` or declarations in a call");
    if (expression.kind != Kind::Operators)
      refuse(position, "an expression as an argument or a condition; name it with `val` or `where`");
    std::optional<std::string> value;
    for (size_t i = 0; i < expression.parts.size(); ++i) {
      const std::string operand = atom(expression.parts[i], scope).text;
      const std::string op = i == 0 ? "" : expression.links[i - 1].op.text;
      value = i == 0 ? operand : find(op, scope) == nullptr ? fold(*value, op, operand) : std::nullopt;
      if (!value) refuse(position, "operators, except + - * and comparisons of integer constants");
    }
    return {.text = *value};
  }

  const Meaning* find(const std::string& name, Scope scope) {
    while (scope != nullptr && scope->name != name) scope = scope->outer;
    return scope == nullptr ? nullptr : &scope->meaning;
  }

  Meaning resolve(const std::string& name, Scope scope, const Position& position) {
    if (const Meaning* meaning = find(name, scope)) return *meaning;
    if (fsa::may_mean_theta(name)) return *find(fsa::kTheta, scope);
    if (name == "input") return {.text = name};
    if (!fsa::prelude().constants.contains(name)) refuse(position, "the library's function `" + name + "`");
    return {Meaning::Kind::Site, name == "Let" ? "let" : name};
  }

  Scope bind(Scope outer, const std::string& name, Meaning meaning) {
    return &bindings_.emplace_back(Binding{name, std::move(meaning), outer});
  }

  uint32_t add_node(Tree::Node node) {
    const auto number = static_cast<uint32_t>(tree_.nodes.size());
    node.depth = tree_.nodes[node.parent].depth + 1;
    levels_.push_back(levels_[node.parent] + (node.is_declared ? 0 : 1));
    tree_.nodes[node.parent].children.push_back(number);
    tree_.nodes.push_back(std::move(node));
    return number;
  }

  uint32_t depth_;
  Tree tree_;
  std::vector<uint32_t> levels_;  // how many site calls lead to each node
  std::deque<Binding> bindings_;
  std::unordered_map<std::string, uint32_t> uses_of_name_;
  std::vector<std::pair<const fsa::Function*, uint32_t>> unrolling_;
  uint64_t steps_ = 0;
  uint32_t nesting_ = 0;
};

}  // namespace

Denotation denote(const std::string& file_name, std::string_view bytes, uint32_t depth,
                  const fsa::CompileOptions& options) {
  // What compiles is well formed: it has no free variables.
  fsa::Compilation compilation = fsa::compile(file_name, bytes, options);
  if (!compilation.program) return {.error = std::move(compilation.diagnostics.back())};
  fsa::Sources sources(options);
  try {
    return {.tree = Builder(depth).build_goal(sources.parse_program(file_name, bytes)),
            .warnings = std::move(compilation.diagnostics)};
  } catch (const fsa::SourceError& error) {
    return {.error = fsa::diagnose(sources.files(), error.position, error.what())};
  }
}

}  // namespace troth::explore
