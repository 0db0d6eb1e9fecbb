#include "http/console/server/tally.h"

#include "http/console/server/automata.h"
#include "runtime/ids.h"

namespace troth::http {

void Tally::opened(uint32_t automaton, uint64_t clone, uint64_t /*parent*/) {
  if (program_.automata[automaton].kind == fsa::Automaton::Kind::Clone) open_clones_[clone] = automaton;
}

void Tally::called(uint32_t edge, uint64_t /*clone*/, txn::CallNumber call) {
  edges_[own(edge)].calls.push_back(call);
}

bool Tally::is_own(uint32_t edge) const { return !in_prelude(program_.edges[edge].position); }

void Tally::write(JsonWriter& out, std::string_view run) const {
  write_edges(out, run);
  write_clones(out);
  out.key("critical_path");
  if (!critical_path_) return void(out.null());
  out.begin_array();
  for (const uint32_t edge : *critical_path_) {
    if (is_own(edge)) out.integer(edge);
  }
  out.end_array();
}

void Tally::write_edges(JsonWriter& out, std::string_view run) const {
  out.key("edges").begin_array();
  for (uint32_t edge = 0; edge < edges_.size(); ++edge) {
    const Counts& counts = edges_[edge];
    if (!is_own(edge) || (counts.crossed + counts.pruned + counts.waiting == 0 && counts.calls.empty()))
      continue;
    out.begin_object().key("edge").integer(edge).key("crossed").integer(counts.crossed);
    out.key("pruned")
        .integer(counts.pruned)
        .key("waiting")
        .integer(counts.waiting)
        .key("calls")
        .begin_array();
    for (const txn::CallNumber call : counts.calls) out.string(runtime::call_id(run, call));
    out.end_array().end_object();
  }
  out.end_array();
}

// By the crossings of `open`, since a clone that is worked out on the spot is never announced.
void Tally::write_clones(JsonWriter& out) const {
  std::vector<int64_t> still_open(program_.automata.size());
  for (const auto& [clone, automaton] : open_clones_) ++still_open[automaton];
  out.key("clones").begin_array();
  for (uint32_t index = 0; index < edges_.size(); ++index) {
    const fsa::Edge& edge = program_.edges[index];
    if (edge.kind != fsa::EdgeKind::Open || !is_own(index) || edges_[index].crossed == 0) continue;
    out.begin_object().key("automaton").integer(edge.target).key("opened").integer(edges_[index].crossed);
    out.key("open").integer(still_open[edge.target]).end_object();
  }
  out.end_array();
}

}  // namespace troth::http
