#include <iostream>

#include "base/text.h"
#include "cli/config/config.h"
#include "storage/open.h"

namespace troth::cli {
namespace {

int run_backup(const Arguments& arguments) {
  const std::string destination = *arguments.value("DESTINATION");
  try {
    storage::back_up(load_config(arguments).db, destination);
  } catch (const runtime::StoreError& error) {
    throw UsageError(error.what());
  }
  std::cout << "backed up to " << printable(destination) << '\n';
  return kExitOk;
}

const Registration backup_command([] {
  return Command{"backup",
                 Command::Group::Server,
                 "Copy the database, even while it is in use",
                 "The copy is one consistent file, which --db takes as it is.",
                 std::vector<Flag>{{"DESTINATION", "PATH", "The file to make", Flag::Kind::Required}} +
                     db_flags() + config_flags(),
                 run_backup};
});

}  // namespace
}  // namespace troth::cli
