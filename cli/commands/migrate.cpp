#include <iostream>

#include "base/text.h"
#include "cli/command.h"
#include "storage/open.h"

namespace troth::cli {
namespace {

int run_migrate(const Arguments& arguments) {
  const std::string to = *arguments.value("--to");
  try {
    const storage::Moved moved = storage::move_database(*arguments.value("--from"), to);
    std::cout << "moved to " << printable(storage::shown(to)) << "\nprogram versions: " << moved.versions
              << ", runs: " << moved.runs << " (" << moved.unfinished
              << " unfinished), schedules: " << moved.schedules << '\n';
  } catch (const runtime::StoreError& error) {
    throw UsageError(error.what());
  }
  return kExitOk;
}

const Registration migrate_command([] {
  return Command{
      "migrate",
      Command::Group::Server,
      "Move a SQLite database to PostgreSQL",
      "Example:\n  troth migrate --from troth.db --to postgresql://troth@localhost/troth\n\n"
      "Stop the server first. Everything moves, runs in flight included, or nothing does.\n"
      "The file stays readable, but no engine will take up its runs again.",
      {{"--from", "PATH", "The SQLite file", Flag::Kind::Required},
       {"--to", "URL", "A PostgreSQL database in which Troth has no programs", Flag::Kind::Required}},
      run_migrate};
});

}  // namespace
}  // namespace troth::cli
