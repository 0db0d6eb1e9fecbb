#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_resolve(const Arguments& arguments) {
  return intervene(arguments, "resolve", arguments.value("STATE"));
}

const Registration registration([] {
  return Command{
      "resolve",
      Command::Group::Client,
      "Record how a stuck pledge ended",
      "This tells the site nothing: settle with it first.",
      std::vector<Flag>{call_argument(),
                        {"STATE", "STATE", "committed, revoked or released", Flag::Kind::Required},
                        {"--note", "TEXT", "How it was resolved, for the audit", Flag::Kind::Required},
                        json_flag()} +
          client_flags(),
      run_resolve};
});

}  // namespace
}  // namespace troth::cli
