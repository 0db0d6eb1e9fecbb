#include <filesystem>
#include <iostream>

#include "base/files.h"
#include "cli/client/output.h"
#include "cli/client/requests.h"

namespace troth::cli {
namespace {

int run_deploy(const Arguments& arguments) {
  const std::string file = *arguments.value("FILE");
  if (file == "-" && !arguments.has("--name")) throw UsageError("a program from standard input needs --name");
  const std::string name = arguments.value("--name").value_or(std::filesystem::path(file).stem());
  // The server's limit is the one that counts.
  std::string source = read_file(file, {.source_bytes = 1 << 29}, &Limits::source_bytes);
  try {
    const Json deployed = Client(arguments).send({"PUT", Target("/v1/programs") / name, std::move(source)});
    print_diagnostics(deployed);
    std::cout << (arguments.has("--json") ? deployed.dump()
                                          : name + " is at version " + member_text(deployed, "version"))
              << '\n';
    return kExitOk;
  } catch (const Refusal& refusal) {
    if (refusal.problem.find("diagnostics") == nullptr) throw;
    print_diagnostics(refusal.problem);
    return kExitUsage;
  }
}

const Registration deploy_command([] {
  return Command{
      "deploy",
      Command::Group::Client,
      "Upload a program",
      "New text makes a new version; runs in flight stay on theirs. Exits with 2 if it does not compile.",
      std::vector<Flag>{{"FILE", "PATH", "The program", Flag::Kind::Required},
                        {"--name", "NAME", "Its name (default: the file's, less its extension)"},
                        json_flag()} +
          client_flags(),
      run_deploy};
});

}  // namespace
}  // namespace troth::cli
