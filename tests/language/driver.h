#pragma once

#include <filesystem>

#include "engine/machine.h"

namespace troth::test {

// What a program did, in virtual time, against sites that answer at once.
struct Observed {
  std::vector<std::string> output;    // publications and printed lines
  std::vector<std::string> errors;    // "line:column: message", warnings too
  std::vector<std::string> standing;  // the calls whose pledges were committed, sorted
  txn::Status status = txn::Status::Running;
  size_t largest_checkpoint = 0;
};

struct Drive {
  engine::Mode mode = engine::Mode::Stream;
  bool restores = false;  // from a checkpoint, after every round
  Limits limits;
};

// The sites A, B, C and D answer 3, 1, 2 and 4; Q(x) answers x; Look(x) too, but with no pledge.
Observed drive(const std::string& source, const Drive& how = {});

std::shared_ptr<const engine::Executable> executable_of(const std::string& source);
std::string read_whole(const std::filesystem::path& path);
std::vector<std::string> lines_of(const std::string& text);

}  // namespace troth::test
