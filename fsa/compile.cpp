#include "fsa/compile.h"

#include "fsa/lower/lowering.h"
#include "fsa/syntax/parse.h"
#include "fsa/warnings/warnings.h"

namespace troth::fsa {

Compilation compile(const std::string& file_name, std::string_view bytes, const CompileOptions& options) {
  Compilation compilation;
  Sources sources(options);
  try {
    const Expression goal = sources.parse_program(file_name, bytes);
    Program program;
    Lowering(program).lower_goal(goal);
    for (Warning& warning : find_warnings(goal)) {
      compilation.diagnostics.push_back(
          diagnose(sources.files(), warning.position, std::move(warning.message)));
      compilation.diagnostics.back().severity = Diagnostic::Severity::Warning;
    }
    program.files = std::move(sources.files());
    compilation.program = std::move(program);
    compilation.has_types = sources.has_types;
  } catch (const SourceError& error) {
    compilation.diagnostics.push_back(diagnose(sources.files(), error.position, error.what()));
  }
  return compilation;
}

}  // namespace troth::fsa
