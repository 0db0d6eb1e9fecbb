#include <iostream>

#include "cli/client/requests.h"
#include "http/api/views/entry_summary.h"

namespace troth::cli {
namespace {

int run_show(const Arguments& arguments) {
  const Json run = request_run(arguments, {"GET", run_target(arguments)});
  if (arguments.has("--history")) {
    const bool as_json = arguments.has("--json");
    if (!as_json) std::cout << '\n';
    Client(arguments).for_each(
        run_target(arguments) / "history", "entries", INT64_MAX, [&](const Json& entry) {
          std::cout << (as_json ? entry.dump() : http::summarize_entry(entry, {})) << '\n';
        });
  }
  return exit_status_for(arguments, run);
}

const Registration show_command([] {
  return Command{
      "show",
      Command::Group::Client,
      "Show a run and its pledges",
      "With --wait, exits with 1 unless the run has committed.",
      std::vector<Flag>{run_argument(),
                        {"--history", "", "Also print all that has happened in it", Flag::Kind::Switch},
                        wait_flag(),
                        json_flag()} +
          client_flags(),
      run_show};
});

}  // namespace
}  // namespace troth::cli
