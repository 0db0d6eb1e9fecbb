#include "fsa/lower/lowering.h"

namespace troth::fsa {

void Lowering::declare(Walk& walk, const Declaration& declaration) {
  const std::string& name = declaration.name.text;
  switch (declaration.kind) {
    case Declaration::Kind::Val: return bind(walk, declaration.pattern, declaration.value);
    case Declaration::Kind::Functions: return define(walk, declaration);
    case Declaration::Kind::Constant: return names_.bind(name, {constant(declaration.constant)});
    case Declaration::Kind::Site: {
      const auto index = static_cast<uint32_t>(program_.sites.size());
      program_.sites.push_back({name, declaration.constant.text, declaration.name.position});
      return names_.bind(name, {constant({Constant::Kind::Site, name, index})});
    }
  }
}

// The clone matches each value itself, so one that does not fit is ignored and the rest goes on. It
// publishes the pattern's variables as a tuple, from which each is then taken.
void Lowering::bind(Walk& walk, const Pattern& pattern, const Expression& value) {
  if (pattern.kind == Pattern::Kind::Variable) {
    return names_.bind(pattern.name, {evaluate(walk, value, pattern.name)});
  }
  if (pattern.kind == Pattern::Kind::Wildcard) {
    evaluate(walk, value);
    return;
  }
  const std::vector<Name> variables = pattern.variables();
  const Reference all = open(
      walk, variables.empty() ? "" : variables[0].text + (variables.size() > 1 ? ", …" : ""), value.position,
      [&](Span span) {
        Walk inner = begin_walk(span);
        inner.at = graph_.add_node();
        lower(value, {span.from, inner.at});
        const Reference whole = reserve_temporary();
        step(inner, {.kind = EdgeKind::Bind, .position = pattern.position, .label = whole.name}, {}, {whole});
        match(inner, pattern, whole, kNone);
        std::vector<Reference> parts;
        parts.reserve(variables.size());
        for (const Name& variable : variables) parts.push_back(resolve(variable).value);
        end_walk(inner, pattern.position,
                 [&](Span last) { add_call(primitive(primitive::kTuple), parts, pattern.position, last); });
      });
  for (size_t i = 0; i < variables.size(); ++i) {
    const Name& variable = variables[i];
    names_.bind(variable.text, {open(walk, variable.text, variable.position, [&](Span span) {
                  const Reference index = constant({Constant::Kind::Number, std::to_string(i)});
                  add_call(primitive(primitive::kPart), {all, index}, variable.position, span);
                })});
  }
}

void Lowering::define(Walk& walk, const Declaration& group) {
  if (group.functions.empty()) return;
  const Reference shared = graph_.reserve(group.functions[0].name);
  std::vector<uint32_t> automata;
  for (const Function& function : group.functions) {
    automata.push_back(add_function(function));
    names_.bind(function.name, {{shared.kind, shared.index, function.name}, automata.back()});
  }
  graph_.begin_captures(shared.index);
  for (size_t i = 0; i < automata.size(); ++i) lower_function(group.functions[i], automata[i]);
  const std::vector<Reference> captures = graph_.end_captures();
  if (!captures.empty()) {
    return step(walk,
                {.kind = EdgeKind::Define, .position = group.name.position, .label = "def " + shared.name},
                captures, {shared});
  }
  for (size_t i = 0; i < automata.size(); ++i) {
    names_.bind(group.functions[i].name, closed_function(automata[i], group.functions[i].name));
  }
}

uint32_t Lowering::add_function(const Function& function) {
  const Clause& first = function.clauses[0];
  return graph_.add_automaton({.kind = Automaton::Kind::Function,
                               .name = function.name == kLambda ? "" : function.name,
                               .parameters = static_cast<uint32_t>(first.parameters.size()),
                               .position = first.position});
}

void Lowering::lower_function(const Function& function, uint32_t automaton) {
  const std::vector<Reference> arguments = graph_.enter(automaton);
  Span span{program_.automata[automaton].begin, program_.automata[automaton].end, true};
  for (const Clause& clause : function.clauses) {
    const uint32_t next_clause = &clause == &function.clauses.back() ? kNone : graph_.add_node();
    Walk walk = begin_walk(span);
    std::vector<Reference> strict;
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (clause.parameters[i].is_strict()) strict.push_back(arguments[i]);
    }
    // Any one of them that halts fails the clause, though an earlier one is still to come.
    if (strict.size() > 1) {
      step(walk,
           {.kind = EdgeKind::Await,
            .alternative = next_clause,
            .position = clause.position,
            .label = "await"},
           strict);
    }
    for (size_t i = 0; i < arguments.size(); ++i)
      match(walk, clause.parameters[i], arguments[i], next_clause);
    if (clause.guard) {
      const Reference condition = evaluate(walk, *clause.guard);
      step(walk,
           {.kind = EdgeKind::Guard,
            .alternative = next_clause,
            .position = clause.guard->position,
            .label = "if " + condition.name},
           {condition});
    }
    end_walk(walk, clause.position, [&](Span last) { lower(clause.body, last); });
    span.from = next_clause;
  }
}

}  // namespace troth::fsa
