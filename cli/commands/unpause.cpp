#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_unpause(const Arguments& arguments) {
  request_run(arguments, {"POST", run_target(arguments) / "resume"});
  return kExitOk;
}

const Registration registration([] {
  return Command{"unpause",
                 Command::Group::Client,
                 "Let a paused run go on",
                 "",
                 std::vector<Flag>{run_argument(), json_flag()} + client_flags(),
                 run_unpause};
});

}  // namespace
}  // namespace troth::cli
