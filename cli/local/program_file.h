#pragma once

#include "cli/config/config.h"
#include "fsa/compile.h"

namespace troth::cli {

// The FILE argument of commands that take a program.
Flag program_flag();
Flag input_flag();

// Prints the diagnostics to standard error. Absent if it does not compile.
std::optional<fsa::Program> compile_text(const std::string& name, std::string_view bytes,
                                         const Limits& limits);
// The same for a file and what it includes. Throws FileError.
std::optional<fsa::Program> compile_file(const std::string& path, const Limits& limits);
fsa::Compilation compile_quietly(const std::string& name, std::string_view bytes, const Limits& limits);

// Prints the first declared site that could not be called, at its declaration, and returns false.
bool check_sites(const fsa::Program& program, const Config& config);

// --input, or another argument that takes JSON or @FILE, as compact JSON. Throws UsageError or FileError.
std::string read_input(const Arguments& arguments, const Limits& limits, const std::string& name = "--input");

}  // namespace troth::cli
