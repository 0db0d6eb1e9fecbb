#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_cancel(const Arguments& arguments) {
  request_run(arguments, {"POST", run_target(arguments) / "cancel"});
  return kExitOk;
}

const Registration registration([] {
  return Command{"cancel",
                 Command::Group::Client,
                 "End a run and take back its pledges",
                 "Exits with 1 if its commit has already been decided.",
                 std::vector<Flag>{run_argument(), wait_flag(), json_flag()} + client_flags(),
                 run_cancel};
});

}  // namespace
}  // namespace troth::cli
