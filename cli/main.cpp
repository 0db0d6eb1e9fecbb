#include <sys/resource.h>

#include <CLI/CLI.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <csignal>
#include <iostream>
#include <span>

#include "base/files.h"
#include "base/text.h"
#include "cli/command.h"

namespace troth::cli {
namespace {

void add_command(CLI::App& app, const Command& command) {
  constexpr const char* kHeadings[] = {"Getting started", "Running programs", "Checking programs and sites",
                                       "The server and its database", "Talking to a server"};
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  parser->group(kHeadings[static_cast<size_t>(command.group)])->footer(command.details);
  for (const Flag& flag : command.flags) {
    if (flag.kind == Flag::Kind::Switch) {
      parser->add_flag(flag.name)->description(flag.help)->disable_flag_override();
      continue;
    }
    CLI::Option* option = parser->add_option(flag.name)->description(flag.help)->type_name(flag.placeholder);
    option->required(flag.kind == Flag::Kind::Required);
    if (flag.kind == Flag::Kind::Repeated) option->take_all();
  }
}

Arguments arguments_of(const CLI::App& parser, const Command& command) {
  std::map<std::string, std::vector<std::string>> given;
  for (const Flag& flag : command.flags) {
    const CLI::Option* option = parser.get_option(flag.name);
    if (option->count() > 0) given[flag.name] = option->results();
  }
  return Arguments(std::move(given));
}

void refuse_unknown_command(const std::string& word, const std::vector<Command>& commands) {
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == word) return;
    names.push_back(command.name);
  }
  const auto near = closest_name(word, names);
  throw UsageError("there is no command '" + (may_hold_a_password(word) ? "..." : printable(word)) + "'; " +
                   (near ? "did you mean '" + *near + "'?" : "see troth --help"));
}

int dispatch(int argc, char** argv) {
  CLI::App app("Troth runs Orc programs as durable workflows, and settles the pledges that they collect.",
               "troth");
  app.set_version_flag("--version", "troth " TROTH_VERSION);
  app.footer("troth COMMAND --help describes a command.")->require_subcommand(0, 1);
  const std::vector<Command> commands = registered_commands();
  for (const Command& command : commands) add_command(app, command);
  if (argc > 1 && argv[1][0] != '-') refuse_unknown_command(argv[1], commands);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    std::string message = error.what();
    for (const std::string_view word : std::span(argv, argc)) {
      if (may_hold_a_password(word)) boost::replace_all(message, word, "(a URL that may hold a password)");
    }
    throw UsageError(printable(message) + "; see --help");
  }
  for (const Command& command : commands) {
    const CLI::App* parser = app.get_subcommand(command.name);
    if (parser->parsed()) return command.run(arguments_of(*parser, command));
  }
  std::cerr << app.help();
  return kExitUsage;
}

void prepare_process() {
  // A closed socket or a full file is an error to handle, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
}

int report(const std::exception& error, int status) {
  std::cerr << "troth: error: " << error.what() << '\n';
  return status;
}

}  // namespace
}  // namespace troth::cli

int main(int argc, char** argv) {
  using namespace troth::cli;
  prepare_process();
  try {
    const int status = dispatch(argc, argv);
    if (status == kExitOk && !std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return status;
  } catch (const UsageError& error) {
    return report(error, kExitUsage);
  } catch (const troth::FileError& error) {
    return report(error, kExitUsage);
  } catch (const std::exception& error) {
    return report(error, kExitFailure);
  }
}
