// The commands that need no database.

#include <iostream>

#include "base/files.h"
#include "cli/local/evaluation.h"
#include "cli/local/program_file.h"

namespace troth::cli {
namespace {

int eval(const Arguments& arguments) {
  const Config config = load_config(arguments);
  auto program = compile_file(*arguments.value("FILE"), config.limits);
  if (!program || !check_sites(*program, config)) return kExitUsage;
  return evaluate(config, std::move(*program), read_input(arguments, config.limits));
}

int check_program(const Arguments& arguments) {
  const Limits limits = load_config(arguments).limits;
  const std::string path = *arguments.value("FILE");
  const fsa::Compilation compilation =
      compile_quietly(path, read_file(path, limits, &Limits::source_bytes), limits);
  for (const fsa::Diagnostic& diagnostic : compilation.diagnostics) std::cerr << diagnostic.render();
  if (compilation.has_types)
    std::cerr << path << ": note: type checking is out of scope; its types were parsed, not checked\n";
  return compilation.program ? kExitOk : kExitUsage;
}

int graph(const Arguments& arguments) {
  const auto program = compile_file(*arguments.value("FILE"), load_config(arguments).limits);
  if (!program) return kExitUsage;
  std::cout << fsa::to_dot(*program);
  return kExitOk;
}

const Registration eval_command([] {
  return Command{
      "eval",
      Command::Group::Programs,
      "Print every value that a program publishes",
      "Runs in memory until the program halts. There is no result, so any pledges are taken back.\n\n"
      "  echo '(1 | 2) >x> x * 10' | troth eval -\n\n"
      "Exit status: 0 clean; 1 a run-time error; 2 bad usage, or the program does not compile.",
      std::vector{program_flag(), input_flag()} + site_flags() + config_flags(),
      eval};
});

const Registration check_command([] {
  return Command{"check",
                 Command::Group::Checking,
                 "Compile a program, and warn of pledges that may surprise",
                 "Calls no site. Exit status: 0 if it compiles, even with warnings; 2 if not.",
                 std::vector{program_flag()} + config_flags(),
                 check_program};
});

const Registration graph_command([] {
  return Command{"graph",
                 Command::Group::Checking,
                 "Print a program's automata as Graphviz DOT",
                 "One box for the goal, each variable and each function; the library's are left out.\n\n"
                 "  troth graph trip.orc | dot -Tsvg > trip.svg",
                 std::vector{program_flag()} + config_flags(),
                 graph};
});

}  // namespace
}  // namespace troth::cli
