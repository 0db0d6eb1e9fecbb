#include <algorithm>
#include <iostream>

#include "base/json.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/site_check/check.h"

namespace troth::cli {
namespace {

Json read_args(const Arguments& arguments) {
  Json args;
  try {
    args = parse_json(arguments.value("--args").value_or("[]"));
  } catch (const std::runtime_error& error) {
    throw UsageError(std::string("--args: ") + error.what());
  }
  if (args.kind != Json::Kind::Array)
    throw UsageError(R"(--args takes a JSON array, such as '["Lisbon", 3]')");
  return args;
}

std::optional<kit::SigningKey> read_key(const Arguments& arguments) {
  const auto variable = arguments.value("--secret-env");
  if (!variable) return std::nullopt;
  if (variable->starts_with("whsec_"))
    throw UsageError("--secret-env takes a variable's name, not the secret");
  const char* secret = std::getenv(variable->c_str());
  if (secret == nullptr) throw UsageError("the environment variable " + printable(*variable) + " is not set");
  try {
    return kit::SigningKey(secret);
  } catch (const std::invalid_argument& error) {
    throw UsageError(printable(*variable) + ": " + error.what());
  }
}

std::pair<std::string, std::string> read_header(const std::string& text) {
  const size_t colon = text.find(':');
  const auto is_control = [](unsigned char c) { return c < ' '; };
  if (colon == 0 || colon == std::string::npos || text.find(' ') < colon ||
      std::ranges::any_of(text, is_control)) {
    throw UsageError("--header takes 'Name: value' on one line");
  }
  return {text.substr(0, colon), text.substr(std::min(text.find_first_not_of(' ', colon + 1), text.size()))};
}

int check(const Arguments& arguments) {
  constexpr Millis kLongestTimeout = 3'600'000;
  const Json args = read_args(arguments);
  site_check::ClientSettings settings{.url = *arguments.value("URL"),
                                      .key = read_key(arguments),
                                      .ca_file = arguments.value("--ca-file").value_or("")};
  for (const std::string& header : arguments.values("--header"))
    settings.headers.push_back(read_header(header));
  settings.timeout = arguments.duration("--timeout").value_or(settings.timeout);
  if (settings.timeout == 0 || settings.timeout > kLongestTimeout)
    throw UsageError("--timeout is from 1ms to 1h");
  const site_check::Client client(std::move(settings));
  const site_check::Subject subject{client, arguments.value("--name").value_or("SiteCheck"), args.dump()};
  const Millis patience = arguments.duration("--wait").value_or(10'000);
  return site_check::check_site(subject, patience, std::cout) ? kExitOk : kExitFailure;
}

Command describe() {
  return {
      .name = "site-check",
      .group = Command::Group::Checking,
      .summary = "Try a site with repeated, reordered and late messages",
      .details =
          "It makes real calls, one pledge at a time, commits a few, and takes each back: aim it at a test\n"
          "instance. Whatever it could not take back is listed at the end.\n\n"
          "  troth site-check http://127.0.0.1:8471/Harbor --args '[\"Lisbon\", 3]'\n\n"
          "Exit status: 0 no rule is broken, 1 one is, 2 bad usage or the first call got no value.",
      .flags = {{"URL", "", "The site", Flag::Kind::Required},
                {"--args", "JSON", "Arguments for which the site gives a value, as an array (default [])"},
                {"--name", "NAME", "The \"site\" field of each call (default SiteCheck)"},
                {"--secret-env", "VARIABLE",
                 "Sign requests with the whsec_ secret in this environment variable"},
                {"--header", "'NAME: VALUE'", "Send this header too", Flag::Kind::Repeated},
                {"--ca-file", "PATH", "Trust these authorities in place of the system's"},
                {"--timeout", "DURATION", "How long one message is tried (default 10s)"},
                {"--wait", "DURATION", "The longest wait for a pledge's deadline to pass (default 10s)"}},
      .run = check};
}

const Registration site_check_command(describe);

}  // namespace
}  // namespace troth::cli
