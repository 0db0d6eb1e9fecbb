#include "http/console/server/automata.h"

namespace troth::http {
namespace {

using fsa::EdgeKind;

std::string_view name_of(EdgeKind kind) {
  switch (kind) {
    case EdgeKind::Value:
    case EdgeKind::Closure: return "value";
    case EdgeKind::Call:
    case EdgeKind::CallFunction: return "call";
    case EdgeKind::Stop: return "stop";
    case EdgeKind::Open: return "open";
    case EdgeKind::Then: return "then";
    case EdgeKind::Bind:
    case EdgeKind::Define: return "bind";
    case EdgeKind::Close: return "close";
    case EdgeKind::Repeat: return "repeat";
    case EdgeKind::Otherwise: return "otherwise";
    case EdgeKind::Leave: return "leave";
    default: return "test";
  }
}

std::string_view name_of(fsa::Automaton::Kind kind) {
  constexpr std::string_view kNames[] = {"goal", "clone", "function"};
  return kNames[static_cast<size_t>(kind)];
}

void write_index(JsonWriter& out, std::string_view key, uint32_t index) {
  index == fsa::kNone ? out.key(key).null() : out.key(key).integer(index);
}

// Null unless it is known before the run.
const fsa::Constant* callee_of(const fsa::Program& program, const fsa::Edge& edge) {
  const bool is_known = edge.kind == EdgeKind::Call && edge.operands[0].kind == fsa::Operand::Kind::Constant;
  return is_known ? &program.constants[edge.operands[0].index] : nullptr;
}

// The automaton that an edge opens or calls.
uint32_t target_of(const fsa::Edge& edge, const fsa::Constant* callee) {
  if (edge.kind == EdgeKind::Open || edge.kind == EdgeKind::CallFunction) return edge.target;
  return callee != nullptr && callee->kind == fsa::Constant::Kind::Function ? callee->index : fsa::kNone;
}

void write_edge(JsonWriter& out, const fsa::Program& program, uint32_t index) {
  const fsa::Edge& edge = program.edges[index];
  out.begin_object().key("id").integer(index).key("kind").string(name_of(edge.kind));
  out.key("from").integer(edge.from).key("to").integer(edge.to);
  write_index(out, "alternative", edge.alternative);
  out.key("label").string(edge.label).key("source").string(fsa::describe(program, edge.position));

  const fsa::Constant* callee = callee_of(program, edge);
  const uint32_t target = target_of(edge, callee);
  const bool is_own = target != fsa::kNone && !in_prelude(program.automata[target].position);
  write_index(out, "automaton", is_own ? target : fsa::kNone);
  const bool is_site = callee != nullptr && callee->kind == fsa::Constant::Kind::Site;
  is_site ? out.key("site").string(callee->text) : out.key("site").null();
  out.key("built_in").boolean(!is_own && !is_site && (callee != nullptr || target != fsa::kNone));
  out.end_object();
}

}  // namespace

void write_automata(JsonWriter& out, const fsa::Program& program) {
  out.key("files").begin_array();
  for (const fsa::SourceFile& file : program.files) {
    out.begin_object().key("name").string(file.name).key("text").string(file.text).end_object();
  }
  std::vector<std::vector<uint32_t>> edges(program.automata.size());
  for (uint32_t edge = 0; edge < program.edges.size(); ++edge) {
    edges[program.nodes[program.edges[edge].from].automaton].push_back(edge);
  }
  out.end_array().key("automata").begin_array();
  for (uint32_t index = 0; index < program.automata.size(); ++index) {
    const fsa::Automaton& automaton = program.automata[index];
    if (in_prelude(automaton.position)) continue;
    out.begin_object().key("id").integer(index).key("kind").string(name_of(automaton.kind));
    automaton.name.empty() ? out.key("name").null() : out.key("name").string(automaton.name);
    out.key("source").string(fsa::describe(program, automaton.position));
    out.key("begin").integer(automaton.begin).key("end").integer(automaton.end).key("edges").begin_array();
    for (const uint32_t edge : edges[index]) write_edge(out, program, edge);
    out.end_array().end_object();
  }
  out.end_array();
}

}  // namespace troth::http
