// Any bytes give either an error or a program that can be stored, drawn and loaded.

#include <algorithm>

#include "base/check.h"
#include "engine/executable.h"
#include "fsa/compile.h"
#include "tests/fuzz/target.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace troth;
  const fsa::Compilation compilation = fsa::compile("fuzz.orc", {reinterpret_cast<const char*>(data), size});
  for (const fsa::Diagnostic& diagnostic : compilation.diagnostics) {
    TROTH_CHECK(!diagnostic.message.empty() && diagnostic.line > 0 && diagnostic.column > 0);
    TROTH_CHECK(diagnostic.render().ends_with("\n"));
  }
  const auto errors = std::ranges::count(compilation.diagnostics, fsa::Diagnostic::Severity::Error,
                                         &fsa::Diagnostic::severity);
  TROTH_CHECK(compilation.program.has_value() == (errors == 0));
  if (!compilation.program) return 0;

  const std::string stored = fsa::encode_program(*compilation.program);
  const auto executable = engine::load_executable(fsa::decode_program(stored));
  TROTH_CHECK(fsa::to_dot(engine::program_of(*executable)).starts_with("digraph"));
  return 0;
}
