#include "fsa/syntax/tree.h"

namespace troth::fsa {
namespace {

void add_variables(const Pattern& pattern, std::vector<Name>& names) {
  for (const Pattern& part : pattern.parts) add_variables(part, names);
  if (pattern.kind == Pattern::Kind::Variable || pattern.kind == Pattern::Kind::As) {
    names.push_back({pattern.name, pattern.position});
  }
}

}  // namespace

std::vector<Name> Pattern::variables() const {
  std::vector<Name> names;
  add_variables(*this, names);
  return names;
}

Expression literal_expression(Constant constant, const Position& position) {
  return {.kind = Expression::Kind::Literal, .position = position, .literal = std::move(constant)};
}

Expression name_expression(const Name& name) {
  return {.kind = Expression::Kind::Name, .position = name.position, .name = name.text};
}

Expression call_expression(Expression callee, std::vector<Expression> arguments) {
  Expression call{.kind = Expression::Kind::Call, .position = callee.position, .parts = std::move(arguments)};
  call.parts.insert(call.parts.begin(), std::move(callee));
  return call;
}

Expression primitive_call(const char* primitive, const Position& position,
                          std::vector<Expression> arguments) {
  return call_expression(literal_expression({Constant::Kind::Primitive, primitive}, position),
                         std::move(arguments));
}

Expression lambda_expression(Clause clause) {
  Expression block{.kind = Expression::Kind::Block, .position = clause.position};
  block.parts.push_back(name_expression({kLambda, clause.position}));
  Declaration& group = block.declarations.emplace_back();
  group.kind = Declaration::Kind::Functions;
  group.name.position = clause.position;
  group.functions.push_back({kLambda});
  group.functions[0].clauses.push_back(std::move(clause));
  return block;
}

}  // namespace troth::fsa
