#include <iostream>

#include "cli/client/output.h"
#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_start(const Arguments& arguments) {
  const Target runs = Target("/v1/programs") / *arguments.value("PROGRAM") / "runs";
  const ClientRequest request{"POST", runs.with("version", arguments.value("--program-version")),
                              json_argument(arguments, "--input"), arguments.value("--key")};
  if (arguments.has("--wait") || arguments.has("--json"))
    return exit_status_for(arguments, request_run(arguments, request));
  std::cout << member_text(Client(arguments).send(request), "id") << '\n';
  return kExitOk;
}

const Registration start_command([] {
  return Command{
      "start",
      Command::Group::Client,
      "Start a run of a deployed program",
      "Prints the run's id. With --wait, prints the run, and exits with 1 unless it has committed.",
      std::vector<Flag>{{"PROGRAM", "NAME", "The program", Flag::Kind::Required},
                        {"--input", "JSON", "The run's input, or @FILE (default: {})"},
                        {"--program-version", "N", "Start this version, not the latest"},
                        key_flag(),
                        wait_flag(),
                        json_flag()} +
          client_flags(),
      run_start};
});

}  // namespace
}  // namespace troth::cli
