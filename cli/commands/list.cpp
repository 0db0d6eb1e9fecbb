#include "base/text.h"
#include "cli/client/output.h"
#include "cli/client/requests.h"

namespace troth::cli {
namespace {

void list_runs(const Arguments& arguments) {
  Target target = within_period(Target("/v1/runs"), arguments);
  target = target.with("program", arguments.value("--program")).with("status", arguments.value("--status"));
  if (arguments.has("--needs-attention")) target = target.with("needs_attention", "true");
  Listing listing({"id", "program", "version", "status", "needs_attention", "created_at"},
                  arguments.has("--json"));
  Client(arguments).for_each(target, "runs", most_items(arguments),
                             [&](const Json& run) { listing.add(run); });
  listing.finish("no runs\n");
}

void list_all(const Arguments& arguments, const std::string& what, std::vector<std::string> columns) {
  for (const char* filter : {"--program", "--status", "--needs-attention", "--since", "--until", "--last"}) {
    if (arguments.has(filter)) throw UsageError(std::string(filter) + " is for runs, not " + what);
  }
  const Json answer = Client(arguments).send({"GET", Target("/v1") / what});
  Listing listing(std::move(columns), arguments.has("--json"));
  if (const Json* items = answer.find(what)) {
    for (const Json& item : items->items) listing.add(item);
  }
  listing.finish("no " + what + "\n");
}

int run_list(const Arguments& arguments) {
  const std::string what = arguments.value("WHAT").value_or("runs");
  if (what == "runs") {
    list_runs(arguments);
  } else if (what == "programs") {
    list_all(arguments, what, {"name", "version", "created_at"});
  } else if (what == "schedules") {
    list_all(arguments, what, {"name", "program", "cron", "time_zone", "next_start", "last_run"});
  } else {
    throw UsageError("troth list takes runs, programs or schedules, not '" + printable(what) + "'");
  }
  return kExitOk;
}

const Registration list_command([] {
  return Command{
      "list",
      Command::Group::Client,
      "List runs, programs or schedules",
      "Runs are listed from new to old.",
      std::vector<Flag>{{"WHAT", "KIND", "runs (the default), programs or schedules"},
                        {"--program", "NAME", "Only this program's runs"},
                        {"--status", "STATUS", "Only runs with this status"},
                        {"--needs-attention", "", "Only runs with a stuck pledge", Flag::Kind::Switch},
                        json_flag()} +
          period_flags() + client_flags(),
      run_list};
});

}  // namespace
}  // namespace troth::cli
