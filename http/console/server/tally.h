#pragma once

#include <unordered_map>

#include "base/json.h"
#include "engine/observer.h"
#include "fsa/program.h"

namespace troth::http {

// Counts what a machine's tokens do on each edge. What waits or calls inside the prelude counts for
// the program's own call that led there. The program must outlive it.
class Tally final : public engine::Observer {
 public:
  explicit Tally(const fsa::Program& program) : program_(program), edges_(program.edges.size()) {}

  void crossed(uint32_t edge, uint64_t /*clone*/) override { ++edges_[edge].crossed; }
  void pruned(uint32_t edge, uint64_t /*clone*/) override { ++edges_[edge].pruned; }
  void opened(uint32_t automaton, uint64_t clone, uint64_t /*parent*/) override;
  void closed(uint64_t clone, bool /*bound*/) override { open_clones_.erase(clone); }
  void called(uint32_t edge, uint64_t /*clone*/, txn::CallNumber call) override;
  void critical_path(const std::vector<uint32_t>& edges) override { critical_path_ = edges; }
  void waiting(uint32_t edge, uint64_t /*clone*/) override { ++edges_[own(edge)].waiting; }
  void origin(uint32_t edge) override { origin_ = edge; }

  // A run that fails drops its clones without a word.
  void close_all() { open_clones_.clear(); }
  // The members `edges`, `clones` and `critical_path`.
  void write(JsonWriter& out, std::string_view run) const;

 private:
  struct Counts {
    int64_t crossed = 0;
    int64_t pruned = 0;
    int64_t waiting = 0;
    std::vector<txn::CallNumber> calls;
  };

  bool is_own(uint32_t edge) const;
  uint32_t own(uint32_t edge) const { return is_own(edge) || origin_ == fsa::kNone ? edge : origin_; }
  void write_edges(JsonWriter& out, std::string_view run) const;
  void write_clones(JsonWriter& out) const;

  const fsa::Program& program_;
  std::vector<Counts> edges_;
  std::unordered_map<uint64_t, uint32_t> open_clones_;  // each one's automaton
  std::optional<std::vector<uint32_t>> critical_path_;
  uint32_t origin_ = fsa::kNone;
};

}  // namespace troth::http
