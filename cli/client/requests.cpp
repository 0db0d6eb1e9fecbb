#include "cli/client/requests.h"

#include "cli/client/output.h"
#include "cli/local/program_file.h"

namespace troth::cli {

Flag run_argument() { return {"RUN", "ID", "The run", Flag::Kind::Required}; }
Flag json_flag() { return {"--json", "", "Print the server's JSON, an object a line", Flag::Kind::Switch}; }
Flag key_flag() {
  return {"--key", "TEXT", "An idempotency key: repeating the command with it changes nothing"};
}
Flag wait_flag() { return {"--wait", "DURATION", "Wait this long for a final status, as in 30s"}; }

std::vector<Flag> period_flags() {
  return {{"--since", "TIME", "Only from this time or date on, as in 2030-01-31T09:00:00Z"},
          {"--until", "TIME", "Only before this time or date"},
          {"--last", "N", "Only the newest N (default: 50 in a table, otherwise all)"}};
}

Target run_target(const Arguments& arguments) { return Target("/v1/runs") / *arguments.value("RUN"); }

Target within_period(const Target& target, const Arguments& arguments) {
  return target.with("since", arguments.value("--since")).with("until", arguments.value("--until"));
}

std::string json_argument(const Arguments& arguments, const std::string& name) {
  // The server's limits are the ones that count.
  const Limits roomy{.nesting = kDeepestStoredJson, .message_bytes = 1 << 29};
  return arguments.has(name) ? read_input(arguments, roomy, name) : "";
}

Json request_run(const Arguments& arguments, ClientRequest request) {
  request.wait = arguments.duration("--wait");
  Json run = Client(arguments).send(request);
  print_run(run, arguments.has("--json"));
  return run;
}

int exit_status_for(const Arguments& arguments, const Json& run) {
  return !arguments.has("--wait") || member_text(run, "status") == "committed" ? kExitOk : kExitFailure;
}

int64_t most_items(const Arguments& arguments) {
  constexpr int64_t kScreenful = 50;
  return arguments.integer("--last", 1, INT64_MAX).value_or(arguments.has("--json") ? INT64_MAX : kScreenful);
}

}  // namespace troth::cli
