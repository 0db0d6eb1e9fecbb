#include <iostream>

#include "base/text.h"
#include "cli/client/output.h"
#include "cli/client/requests.h"
#include "cli/config/config.h"
#include "runtime/audit.h"
#include "storage/open.h"

namespace troth::cli {
namespace {

void refuse_flags(const Arguments& arguments, std::initializer_list<const char*> flags,
                  const std::string& why) {
  for (const char* flag : flags) {
    if (arguments.has(flag)) throw UsageError(flag + why);
  }
}

std::unique_ptr<runtime::StoreReader> open_ledger(const Arguments& arguments) {
  try {
    return storage::open_reader(load_config(arguments).db);
  } catch (const runtime::StoreError& error) {
    throw UsageError(error.what());
  }
}

int verify(const Arguments& arguments) {
  refuse_flags(arguments,
               {"--server", "--run", "--site", "--state", "--since", "--until", "--last", "--csv", "--json"},
               " does not go with --verify, which reads all of --db");
  const runtime::LedgerTotals totals =
      runtime::verify_ledger(*open_ledger(arguments), [](const std::string& run, const std::string& fault) {
        std::cout << "run " << printable(run) << ": " << printable(fault) << '\n';
      });
  std::cout << "runs: " << totals.runs << ", entries: " << totals.entries << ", faults: " << totals.faults
            << '\n';
  return totals.faults == 0 ? kExitOk : kExitFailure;
}

int run_audit(const Arguments& arguments) {
  if (arguments.has("--verify")) return verify(arguments);
  refuse_flags(arguments, {"--db", "--config", "--limit"},
               " goes with --verify; a listing comes from --server");
  Target target = within_period(Target("/v1/pledges"), arguments);
  for (const std::string filter : {"run", "site", "state"})
    target = target.with(filter, arguments.value("--" + filter));
  const Client client(arguments);
  if (arguments.has("--csv")) {
    refuse_flags(arguments, {"--json"}, " does not go with --csv");
    client.stream({"GET", target.with("format", "csv").with("limit", arguments.value("--last"))},
                  [](std::string_view rows) { std::cout << rows; });
  } else {
    Listing listing({"time", "call", "site", "kind", "state", "reason"}, arguments.has("--json"));
    client.for_each(target, "pledges", most_items(arguments),
                    [&](const Json& pledge) { listing.add(pledge); });
    listing.finish("no pledges\n");
  }
  if (!std::cout.flush()) throw std::runtime_error("the audit could not be written in full");
  return kExitOk;
}

const Registration audit_command([] {
  return Command{
      "audit",
      Command::Group::Client,
      "List pledges, or verify the ledger",
      "Examples:\n  troth audit --site Hotel --since 2030-01-01 --csv > hotel.csv\n  troth audit --verify "
      "--db troth.db\n\n"
      "--verify needs no server, is safe beside one, and exits with 1 if the ledger was altered.",
      std::vector<Flag>{{"--run", "ID", "Only this run's pledges"},
                        {"--site", "NAME", "Only this site's"},
                        {"--state", "STATE", "Only those in this state"},
                        {"--csv", "", "Print CSV", Flag::Kind::Switch},
                        json_flag(),
                        {"--verify", "", "Check every run's hash chain in --db", Flag::Kind::Switch}} +
          period_flags() + client_flags() + db_flags() + config_flags(),
      run_audit};
});

}  // namespace
}  // namespace troth::cli
