#include "cli/serve/service.h"

namespace troth::cli {
namespace {

int run_serve(const Arguments& arguments) {
  Service(load_server_config(arguments)).run();
  return kExitOk;
}

const Registration serve_command([] {
  return Command{"serve",
                 Command::Group::Server,
                 "Run programs behind a REST API",
                 "Example:\n  troth serve --site Hotel=http://127.0.0.1:9001/hotel\n\n"
                 "It takes up the database's unfinished runs, and stops cleanly on SIGTERM or Ctrl-C.",
                 server_flags() + site_flags() + db_flags() + config_flags(),
                 run_serve};
});

}  // namespace
}  // namespace troth::cli
