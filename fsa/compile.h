#pragma once

#include <functional>
#include <optional>

#include "base/limits.h"
#include "fsa/diagnostic.h"
#include "fsa/program.h"

namespace troth::fsa {

struct CompileOptions {
  Limits limits;
  // Returns the bytes of an included file, or throws std::runtime_error. If empty, `include` is refused.
  std::function<std::string(const std::string& path)> read_include;
};

struct Compilation {
  std::optional<Program> program;  // absent if any diagnostic is an error
  std::vector<Diagnostic> diagnostics;
  bool has_types = false;  // which were parsed and not checked
};

// `bytes` is the file as it was saved, in any encoding that decode_text() takes. Safe on any thread.
Compilation compile(const std::string& file_name, std::string_view bytes, const CompileOptions& options = {});

}  // namespace troth::fsa
