#pragma once

// A command describes itself as data, so that only main.cpp compiles the argument parser.

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/time.h"

namespace troth::cli {

inline constexpr int kExitOk = 0;
inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;

// The command could not begin: main() prints the message and exits with kExitUsage, as it does for a
// FileError. Any other exception exits with kExitFailure.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Flag {
  enum class Kind : uint8_t { Value, Repeated, Switch, Required };

  std::string name;         // "--db", or "FILE" for a positional argument
  std::string placeholder;  // "PATH"
  std::string help;
  Kind kind = Kind::Value;
};

// What was given, by Flag::name. The typed readers throw UsageError.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>> given = {}) : given_(std::move(given)) {}

  bool has(const std::string& name) const { return given_.contains(name); }
  std::optional<std::string> value(const std::string& name) const;
  std::vector<std::string> values(const std::string& name) const;
  std::optional<Millis> duration(const std::string& name) const;
  std::optional<int64_t> integer(const std::string& name, int64_t least, int64_t most) const;

 private:
  std::map<std::string, std::vector<std::string>> given_;
};

struct Command {
  // The headings of `troth --help`, in order.
  enum class Group : uint8_t { Start, Programs, Checking, Server, Client };

  std::string name;
  Group group = Group::Programs;
  std::string summary;
  std::string details;  // shown below the flags: examples, exit statuses
  std::vector<Flag> flags;
  int (*run)(const Arguments&) = nullptr;
};

// A file in commands/ declares one at namespace scope.
struct Registration {
  explicit Registration(Command (*describe)());
};

std::vector<Command> registered_commands();
std::vector<Flag> operator+(std::vector<Flag> flags, const std::vector<Flag>& more);

}  // namespace troth::cli
