#include <filesystem>

#include "cli/local/local_engine.h"
#include "cli/local/program_file.h"

namespace troth::cli {
namespace {

Flag json_flag() {
  return {"--json", "", "Print each run as one line of JSON, and nothing else", Flag::Kind::Switch};
}

int run(const Arguments& arguments) {
  const Config config = load_config(arguments);
  const std::string path = *arguments.value("FILE");
  const auto program = compile_file(path, config.limits);
  if (!program || !check_sites(*program, config)) return kExitUsage;
  const std::string name = std::filesystem::path(program->files[0].name).stem();
  return run_program(config, name, *program, read_input(arguments, config.limits), arguments.has("--json"));
}

int resume(const Arguments& arguments) {
  const Config config = load_config(arguments);
  if (config.db.find("://") == std::string::npos && !std::filesystem::exists(config.db)) {
    throw UsageError("there is no database " + config.db + "; name the one to resume with --db");
  }
  return resume_runs(config, arguments.has("--json"));
}

const Registration run_command([] {
  return Command{
      "run",
      Command::Group::Programs,
      "Run a program durably, and settle its pledges",
      "Shows the calls as they happen, then the result and each pledge. Waits up to 5 s for clean-up.\n"
      "If it is killed, `troth resume` finishes the run.\n\n"
      "  troth run trip.orc --input '{\"city\": \"Lisbon\"}' --site Hotel=http://127.0.0.1:9000/hotel\n\n"
      "Exit status: 0 committed; 1 any other end; 2 bad usage, or the program does not compile.",
      std::vector{program_flag(), input_flag(), json_flag()} + site_flags() + db_flags() + config_flags(),
      run};
});

const Registration resume_command([] {
  return Command{"resume",
                 Command::Group::Programs,
                 "Finish the runs that a database holds unfinished",
                 "A run remembers the --site flags that `troth run` was given; to move a site, give its flag "
                 "to every resume.\n"
                 "Sites that troth.toml binds need the same file again.\n\n"
                 "Exit status: 0 if each run that it took up is committed; 1 if not; 2 bad usage.",
                 std::vector{json_flag()} + site_flags() + db_flags() + config_flags(),
                 resume};
});

}  // namespace
}  // namespace troth::cli
