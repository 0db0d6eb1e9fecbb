// The commands that act on a run in flight, or on its stuck pledges.

#include "cli/client/output.h"
#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int send_signal(const Arguments& arguments) {
  const Target signal = run_target(arguments) / "signals" / *arguments.value("NAME");
  const ClientRequest request{"POST", signal, json_argument(arguments, "VALUE"), arguments.value("--key")};
  return exit_status_for(arguments, request_run(arguments, request));
}

int command_run(const Arguments& arguments, std::string_view verb) {
  request_run(arguments, {"POST", run_target(arguments) / verb});
  return kExitOk;
}

int intervene(const Arguments& arguments, std::string_view verb) {
  JsonWriter body;
  body.begin_object().key("note").string(arguments.value("--note").value_or(""));
  if (const auto state = arguments.value("STATE")) body.key("state").string(*state);
  const Target target = Target("/v1/pledges") / *arguments.value("CALL") / verb;
  Listing listing({"call", "site", "state", "reason"}, arguments.has("--json"));
  listing.add(Client(arguments).send({"POST", target, body.end_object().take()}));
  listing.finish("");
  return kExitOk;
}

Flag call_argument() {
  return {"CALL", "ID", "The pledge's call, as troth show lists it", Flag::Kind::Required};
}

Command describe(std::string name, std::string summary, std::string details, std::vector<Flag> flags,
                 int (*run)(const Arguments&)) {
  flags.push_back(json_flag());
  return {std::move(name),
          Command::Group::Client,
          std::move(summary),
          std::move(details),
          std::move(flags) + client_flags(),
          run};
}

const Registration signal_command([] {
  return describe("signal", "Send a value to a run's Receive",
                  "Example:\n  troth signal RUN approval '{\"by\": \"finance\"}'\n\n"
                  "With --wait, exits with 1 unless the run has committed.",
                  {run_argument(),
                   {"NAME", "TEXT", "The signal's name; Interrupt sets Interrupt", Flag::Kind::Required},
                   {"VALUE", "JSON", "Its value, or @FILE (default: null)"},
                   key_flag(),
                   wait_flag()},
                  send_signal);
});

const Registration cancel_command([] {
  return describe("cancel", "End a run and take back its pledges",
                  "Exits with 1 if its commit has already been decided.", {run_argument(), wait_flag()},
                  [](const Arguments& given) { return command_run(given, "cancel"); });
});

const Registration pause_command([] {
  return describe("pause", "Hold a run still", "The deadlines of its pledges keep running at their sites.",
                  {run_argument()}, [](const Arguments& given) { return command_run(given, "pause"); });
});

const Registration unpause_command([] {
  return describe("unpause", "Let a paused run go on", "", {run_argument()},
                  [](const Arguments& given) { return command_run(given, "resume"); });
});

const Registration retry_command([] {
  return describe("retry", "Send a stuck pledge's last message again",
                  "troth audit --state stuck lists them.",
                  {call_argument(), {"--note", "TEXT", "Why, for the audit"}},
                  [](const Arguments& given) { return intervene(given, "retry"); });
});

const Registration resolve_command([] {
  return describe("resolve", "Record how a stuck pledge ended",
                  "This tells the site nothing: settle with it first.",
                  {call_argument(),
                   {"STATE", "STATE", "committed, revoked or released", Flag::Kind::Required},
                   {"--note", "TEXT", "How it was resolved, for the audit", Flag::Kind::Required}},
                  [](const Arguments& given) { return intervene(given, "resolve"); });
});

}  // namespace
}  // namespace troth::cli
