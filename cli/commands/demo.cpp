#include <cerrno>
#include <iostream>

#include "cli/demo/show.h"
#include "cli/demo/showroom.h"
#include "cli/demo/stage.h"
#include "cli/local/local_engine.h"
#include "cli/local/program_file.h"
#include "kits/cpp/server.h"

namespace troth::cli {
namespace {

// As the user typed it, if a shell would read that back unchanged.
std::string own_name() {
  const std::string name = program_invocation_name;
  return name.find_first_of(" \t\n\"'\\$`&|;<>()*?#") == std::string::npos ? name : "troth";
}

int serve_sites(uint16_t port) {
  const kit::StopSignal stop;
  const auto sites = start_demo_sites(port);
  std::cout << "The demo sites are at " << sites->origin() << ".\n"
            << "In another terminal, from the folder that holds examples/:\n\n";
  show_example_commands(std::cout, *sites, own_name());
  std::cout << "  curl " << sites->origin() << "/inventory\n\nCtrl-C stops the sites.\n" << std::flush;
  stop.wait();
  return kExitOk;
}

int run_trip(uint16_t port, const std::string& input) {
  const demo::Example trip = demo::examples().front();
  const Stage stage(port);
  const auto program = compile_text("trip.orc", trip.source, stage.config().limits);
  if (!program) return kExitUsage;
  std::cout << "A trip (examples/trip.orc): the cheaper flight, the cheaper hotel, a car and the payment,\n"
               "all or none, from six demo sites at "
            << stage.sites().origin() << ".\n\nInventory before\n";
  show_inventory(std::cout, stage.sites(), trip);
  std::cout << '\n' << std::flush;
  const int status = run_program(stage.config(), trip.name, *program, input, false);
  std::cout << "\nInventory after\n";
  show_inventory(std::cout, stage.sites(), trip);
  std::cout << "\nNext:\n  " << own_name() << " demo --input '" << demo::kTripAborted
            << "'  # the bank says no\n  " << own_name()
            << " demo --serve                         # see it in the web console\n  " << own_name()
            << " demo --sites-only                    # run the examples by hand\n";
  return status;
}

int run_demo(const Arguments& arguments) {
  const auto port = arguments.integer("--port", 0, UINT16_MAX);
  if (arguments.has("--serve")) {
    if (arguments.has("--sites-only") || arguments.has("--input")) {
      throw UsageError("--serve starts runs of its own, so it takes neither --sites-only nor --input");
    }
    return serve_showroom(arguments, static_cast<uint16_t>(port.value_or(0)));
  }
  if (arguments.has("--listen")) throw UsageError("--listen is the console's address, so it needs --serve");
  if (!arguments.has("--sites-only")) {
    return run_trip(static_cast<uint16_t>(port.value_or(0)), read_input(arguments, {}));
  }
  if (arguments.has("--input")) throw UsageError("--sites-only runs no program, so it takes no --input");
  return serve_sites(static_cast<uint16_t>(port.value_or(demo::kDefaultPort)));
}

const Registration demo_command([] {
  return Command{
      "demo",
      Command::Group::Start,
      "Book a trip from demo sites, and show what is committed and what is taken back",
      "Starts airline, hotel, car and payment sites on loopback, and runs the trip example against them.\n"
      "It needs no files and leaves none.\n\n"
      "  troth demo\n"
      "  troth demo --serve\n"
      "  troth demo --input '{\"city\": \"Oslo\", \"nights\": 2, \"card\": \"declined\"}'\n\n"
      "Exit status: 0 committed; 1 any other end; 2 bad usage, or the port is taken.",
      {{"--serve", "", "Serve the web console, with a few runs to look at", Flag::Kind::Switch},
       {"--listen", "HOST:PORT", "With --serve, where the console listens (default: 127.0.0.1:8470)"},
       {"--sites-only", "", "Keep the sites up, and print the commands that run each example",
        Flag::Kind::Switch},
       {"--port", "PORT",
        "The sites' port, or 0 for any (with --sites-only, default " + std::to_string(demo::kDefaultPort) +
            ")"},
       input_flag()},
      run_demo};
});

}  // namespace
}  // namespace troth::cli
