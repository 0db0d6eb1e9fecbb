#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_retry(const Arguments& arguments) { return intervene(arguments, "retry", std::nullopt); }

const Registration registration([] {
  return Command{"retry",
                 Command::Group::Client,
                 "Send a stuck pledge's last message again",
                 "troth audit --state stuck lists them.",
                 std::vector<Flag>{call_argument(), {"--note", "TEXT", "Why, for the audit"}, json_flag()} +
                     client_flags(),
                 run_retry};
});

}  // namespace
}  // namespace troth::cli
