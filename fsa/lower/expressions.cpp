#include "fsa/lower/lowering.h"

namespace troth::fsa {
namespace {

using Kind = Expression::Kind;

std::string call_label(const std::string& callee, const std::vector<Reference>& arguments) {
  constexpr size_t kMostShown = 6;
  if (callee == primitive::kField) {
    const std::string& key = arguments[1].name;
    return arguments[0].name + "." + key.substr(1, key.size() - 2);
  }
  if (arguments.size() == 2 && callee.find_first_not_of("+-*/%:=<>&|") == std::string::npos) {
    return arguments[0].name + " " + callee + " " + arguments[1].name;
  }
  std::string list;
  for (size_t i = 0; i < std::min(arguments.size(), kMostShown); ++i) {
    if (i > 0) list += callee == primitive::kRecord && i % 2 == 1 ? " = " : ", ";
    list += arguments[i].name;
  }
  if (arguments.size() > kMostShown) list += ", …";
  if (callee == primitive::kList) return "[" + list + "]";
  if (callee == primitive::kRecord) return "{. " + list + " .}";
  if (callee == primitive::kPart) return arguments[0].name + "(" + arguments[1].name + ")";
  return (callee == primitive::kTuple ? "" : callee == "0-" ? "-" : callee) + "(" + list + ")";
}

}  // namespace

void Lowering::lower(const Expression& expression, Span span) {
  const auto& parts = expression.parts;
  switch (expression.kind) {
    case Kind::Literal:
    case Kind::Name: return lower_name(expression, span);
    case Kind::Stop:
      return graph_.add_edge(
          {.from = span.from, .to = span.to, .position = expression.position, .label = "stop"}, {});
    case Kind::Call: return lower_call(expression, span);
    case Kind::Operators:
    case Kind::RightOperators: return lower_operators(expression, span);
    case Kind::Parallel:
      for (const Expression& part : parts) lower(part, span);
      return;
    case Kind::Sequence: return lower_sequence(expression, span);
    case Kind::Otherwise: return lower_otherwise(expression, span);
    case Kind::If: return lower_conditional(expression, span);
    case Kind::Prune:
    case Kind::Block: {
      Walk walk = begin_walk(span);
      // `f <x< g <y< h`: y is the outermost, and g sees it.
      for (size_t i = expression.links.size(); i > 0; --i)
        bind(walk, *expression.links[i - 1].pattern, parts[i]);
      for (const Declaration& declaration : expression.declarations) declare(walk, declaration);
      return end_walk(walk, expression.position, [&](Span last) { lower(parts[0], last); });
    }
  }
}

void Lowering::lower_name(const Expression& expression, Span span) {
  Edge edge{.kind = EdgeKind::Value, .from = span.from, .to = span.to, .position = expression.position};
  std::optional<Reference> operand = as_atom(expression);
  if (!operand) {
    const Meaning function = resolve({expression.name, expression.position});
    edge.kind = EdgeKind::Closure;
    edge.target = function.function;
    operand = function.value;
  }
  edge.label = operand->name;
  graph_.add_edge(std::move(edge), {*operand});
}

void Lowering::add_call(const Meaning& callee, std::vector<Reference> arguments, const Position& position,
                        Span span) {
  const bool by_name = callee.function != kNone;
  Edge edge{.kind = by_name ? EdgeKind::CallFunction : EdgeKind::Call,
            .from = span.from,
            .to = span.to,
            .target = by_name ? callee.function : 0,
            .tail = span.tail,
            .position = position,
            .label = call_label(callee.value.name, arguments)};
  arguments.insert(arguments.begin(), callee.value);
  graph_.add_edge(std::move(edge), arguments);
}

void Lowering::lower_call(const Expression& call, Span span) {
  Walk walk = begin_walk(span);
  const Expression& target = call.parts[0];
  const Meaning callee =
      target.kind == Kind::Name ? resolve({target.name, target.position}) : Meaning{evaluate(walk, target)};
  std::vector<Reference> arguments;
  for (size_t i = 1; i < call.parts.size(); ++i) arguments.push_back(evaluate(walk, call.parts[i]));
  end_walk(walk, call.position, [&](Span last) { add_call(callee, arguments, call.position, last); });
}

// `a + b + c` opens a, b, c and `a + b` side by side, so that a long chain nests no deeper than a short one.
void Lowering::lower_operators(const Expression& chain, Span span) {
  Walk walk = begin_walk(span);
  std::vector<Reference> operands;
  operands.reserve(chain.parts.size());
  for (const Expression& part : chain.parts) operands.push_back(evaluate(walk, part));
  const bool from_right = chain.kind == Kind::RightOperators;
  const size_t count = chain.links.size();
  Reference so_far = from_right ? operands.back() : operands.front();
  for (size_t done = 0; done < count; ++done) {
    const size_t i = from_right ? count - 1 - done : done;
    const Name& op = chain.links[i].op;
    const auto arguments =
        from_right ? std::vector{operands[i], so_far} : std::vector{so_far, operands[i + 1]};
    const Body apply = [&](Span where) { add_call(resolve(op), arguments, op.position, where); };
    if (done + 1 == count) return end_walk(walk, op.position, apply);
    so_far = open(walk, "", op.position, apply);
  }
}

void Lowering::lower_sequence(const Expression& chain, Span span) {
  Walk walk = begin_walk(span);
  for (size_t i = 0; i < chain.links.size(); ++i) {
    const Link& link = chain.links[i];
    if (link.op.text == ">*>") {
      lower_iteration(walk, chain.parts[i], link.op.position);
      continue;
    }
    const uint32_t published = graph_.add_node();
    lower(chain.parts[i], {walk.at, published});
    walk.at = published;
    const bool named = link.pattern && link.pattern->kind == Pattern::Kind::Variable;
    const Reference value = graph_.reserve(named ? link.pattern->name : "θ");
    step(walk,
         {.kind = EdgeKind::Then,
          .position = link.op.position,
          .label = named ? ">" + value.name + ">" : ">>"},
         {}, {value});
    names_.bind(kTheta, {value});
    if (link.pattern) match(walk, *link.pattern, value, kNone);
  }
  end_walk(walk, chain.position, [&](Span last) { lower(chain.parts.back(), last); });
}

// Leaves the walk at the node that the cycle passes through, where the right side starts too.
void Lowering::lower_iteration(Walk& walk, const Expression& step_expression, const Position& position) {
  const Reference value = graph_.reserve("θ");
  step(walk, {.kind = EdgeKind::Value, .position = position, .label = "θ"},
       {resolve({kTheta, position}).value});
  step(walk, {.kind = EdgeKind::Bind, .position = position, .label = "start"}, {}, {value});
  names_.bind(kTheta, {value});
  const size_t loop = graph_.mark_loop();
  const uint32_t published = graph_.add_node();
  lower(step_expression, {walk.at, published});
  graph_.add_edge(
      {.kind = EdgeKind::Repeat, .from = published, .to = walk.at, .position = position, .label = ">*>"}, {});
  graph_.close_loop(loop);
}

void Lowering::lower_otherwise(const Expression& chain, Span span) {
  for (size_t i = 0; i + 1 < chain.parts.size(); ++i) {
    const Position& position = chain.parts[i].position;
    const Span attempt{graph_.add_node(), graph_.add_node()};
    const uint32_t fallback = graph_.add_node();
    graph_.add_edge({.kind = EdgeKind::Otherwise,
                     .from = span.from,
                     .to = attempt.from,
                     .alternative = fallback,
                     .position = position,
                     .label = ";"},
                    {});
    lower(chain.parts[i], attempt);
    graph_.add_edge(
        {.kind = EdgeKind::Leave, .from = attempt.to, .to = span.to, .position = position, .label = "leave"},
        {});
    span.from = fallback;
  }
  lower(chain.parts.back(), span);
}

void Lowering::lower_conditional(const Expression& chain, Span span) {
  Walk walk = begin_walk(span);
  for (size_t i = 0; i + 1 < chain.parts.size(); i += 2) {
    const Expression& test = chain.parts[i];
    const Reference condition = evaluate(walk, test);
    const uint32_t scope = graph_.scope();
    const uint32_t otherwise = graph_.add_node();
    step(walk,
         {.kind = EdgeKind::If,
          .alternative = otherwise,
          .position = test.position,
          .label = "if " + condition.name},
         {condition});
    Walk branch = walk;
    end_walk(branch, test.position, [&](Span last) { lower(chain.parts[i + 1], last); });
    graph_.set_scope(scope);
    walk.at = otherwise;
  }
  end_walk(walk, chain.position, [&](Span last) { lower(chain.parts.back(), last); });
}

}  // namespace troth::fsa
