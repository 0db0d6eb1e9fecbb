#include "cli/command.h"

#include <algorithm>
#include <tuple>

#include "base/text.h"

namespace troth::cli {
namespace {

std::vector<Command (*)()>& registry() {
  static std::vector<Command (*)()> commands;
  return commands;
}

}  // namespace

std::optional<std::string> Arguments::value(const std::string& name) const {
  const std::vector<std::string> all = values(name);
  return all.empty() ? std::nullopt : std::optional(all.back());
}

std::vector<std::string> Arguments::values(const std::string& name) const {
  const auto found = given_.find(name);
  return found == given_.end() ? std::vector<std::string>() : found->second;
}

std::optional<Millis> Arguments::duration(const std::string& name) const {
  const auto text = value(name);
  if (!text) return std::nullopt;
  if (const auto parsed = parse_duration(*text)) return parsed;
  throw UsageError(name + " takes a duration such as 500ms, 10s or 2h, not '" + printable(*text) + "'");
}

std::optional<int64_t> Arguments::integer(const std::string& name, int64_t least, int64_t most) const {
  const auto text = value(name);
  if (!text) return std::nullopt;
  if (const auto parsed = parse_integer(*text); parsed && *parsed >= least && *parsed <= most) return parsed;
  throw UsageError(name + " takes a whole number from " + std::to_string(least) + " to " +
                   std::to_string(most) + ", not '" + printable(*text) + "'");
}

Registration::Registration(Command (*describe)()) { registry().push_back(describe); }

std::vector<Command> registered_commands() {
  std::vector<Command> commands;
  for (const auto describe : registry()) commands.push_back(describe());
  std::ranges::sort(commands, {},
                    [](const Command& command) { return std::tie(command.group, command.name); });
  return commands;
}

std::vector<Flag> operator+(std::vector<Flag> flags, const std::vector<Flag>& more) {
  flags.insert(flags.end(), more.begin(), more.end());
  return flags;
}

}  // namespace troth::cli
