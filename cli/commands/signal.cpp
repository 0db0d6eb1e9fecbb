#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_signal(const Arguments& arguments) {
  const Target signal = run_target(arguments) / "signals" / *arguments.value("NAME");
  return exit_status_for(arguments, request_run(arguments, {"POST", signal, json_argument(arguments, "VALUE"),
                                                            arguments.value("--key")}));
}

const Registration registration([] {
  return Command{
      "signal",
      Command::Group::Client,
      "Send a value to a run's Receive",
      "Example:\n  troth signal RUN approval '{\"by\": \"finance\"}'\n\n"
      "With --wait, exits with 1 unless the run has committed.",
      std::vector<Flag>{run_argument(),
                        {"NAME", "TEXT", "The signal's name; Interrupt sets Interrupt", Flag::Kind::Required},
                        {"VALUE", "JSON", "Its value, or @FILE (default: null)"},
                        key_flag(),
                        wait_flag(),
                        json_flag()} +
          client_flags(),
      run_signal};
});

}  // namespace
}  // namespace troth::cli
