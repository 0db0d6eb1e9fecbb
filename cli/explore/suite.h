#pragma once

#include <string>
#include <vector>

#include "base/limits.h"

namespace troth::cli {

struct TestResult {
  // Skipped: it ran, but expects nothing. Broken: it could not be run.
  enum class Verdict : uint8_t { Passed, Failed, Skipped, Broken };

  std::string file;
  std::string program;
  Verdict verdict = Verdict::Passed;
  std::string details;  // lines, each ended by a newline
};

// Runs the scenario at `path`, or each one below that folder, in order of name. Throws UsageError.
std::vector<TestResult> run_suite(const std::string& path, const Limits& limits);

size_t count_that_are(const std::vector<TestResult>& results, TestResult::Verdict verdict);
std::string to_junit(const std::vector<TestResult>& results);

}  // namespace troth::cli
