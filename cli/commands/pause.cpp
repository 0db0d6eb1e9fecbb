#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_pause(const Arguments& arguments) {
  request_run(arguments, {"POST", run_target(arguments) / "pause"});
  return kExitOk;
}

const Registration registration([] {
  return Command{"pause",
                 Command::Group::Client,
                 "Hold a run still",
                 "The deadlines of its pledges keep running at their sites.",
                 std::vector<Flag>{run_argument(), json_flag()} + client_flags(),
                 run_pause};
});

}  // namespace
}  // namespace troth::cli
