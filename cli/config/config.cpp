#include "cli/config/config.h"

#include <filesystem>

#include "base/text.h"
#include "cli/config/sections.h"

namespace troth::cli {
namespace {

constexpr const char* kUsualFile = "troth.toml";

std::vector<std::string> limit_names() {
  std::vector<std::string> names;
  for (const NamedLimit& limit : named_limits()) names.emplace_back(limit.name);
  return names;
}

// A whole number, perhaps of KiB, MiB or GiB.
void set_limit(const Entry& entry, const NamedLimit& limit, Limits& limits) {
  std::string_view digits = entry.content;
  int shift = 0;
  for (const auto& [unit, bits] : {std::pair{"KiB", 10}, std::pair{"MiB", 20}, std::pair{"GiB", 30}}) {
    if (entry.content.ends_with(unit)) shift = bits;
  }
  if (shift != 0) digits.remove_suffix(3);
  if (digits.ends_with(' ')) digits.remove_suffix(1);
  const int64_t count = parse_integer(digits).value_or(0);
  if (count < 1 || static_cast<uint64_t>(count) > limit.ceiling >> shift) {
    entry.fail("must be a whole number from 1 to " + std::to_string(limit.ceiling) +
               R"(, such as 500 or "8MiB")");
  }
  limits.*limit.field = static_cast<uint64_t>(count) << shift;
}

void read_limits(const Entry& root, const Arguments& arguments, Limits& limits) {
  if (const Entry* table = root.find("limits")) {
    table->allow_only(limit_names());
    for (const NamedLimit& limit : named_limits()) {
      if (const Entry* entry = table->find(limit.name)) set_limit(*entry, limit, limits);
    }
  }
  for (const std::string& setting : arguments.values("--limit")) {
    const size_t equals = setting.find('=');
    if (equals == std::string::npos)
      throw UsageError("--limit takes NAME=VALUE, as in --limit run_memory=1GiB");
    const std::string name = setting.substr(0, equals);
    const size_t chosen = Entry::of_flag("--limit's name", name).choice(limit_names());
    set_limit(Entry::of_flag("--limit " + name, setting.substr(equals + 1)), named_limits()[chosen], limits);
  }
}

std::string read_db(const Entry& root, const Arguments& arguments, const Config& config) {
  if (const auto flag = arguments.value("--db")) return Entry::of_flag("--db", *flag).path();
  const Entry* entry = root.find("db");
  if (entry == nullptr) return config.db;
  // Sites never see these variables, and a folder's name must not be blanked out of their replies.
  std::vector<http::Secret> unused;
  Variables variables(unused);
  Entry expanded = *entry;
  expanded.content = variables.expand(*entry);
  if (!variables.fault().empty()) throw UsageError(variables.fault());
  return expanded.content.find("://") != std::string::npos ? expanded.content : expanded.path();
}

Config load(const Arguments& arguments, bool serving) {
  Config config;
  std::error_code unknowable;
  config.file =
      arguments.value("--config").value_or(std::filesystem::exists(kUsualFile, unknowable) ? kUsualFile : "");
  const Entry root = config.file.empty() && !arguments.has("--config") ? Entry{} : read_toml(config.file);
  root.allow_only({"db", "limits", "site_defaults", "sites", "server"});
  config.db = read_db(root, arguments, config);
  read_limits(root, arguments, config.limits);
  read_sites(root, arguments, config);
  read_server(root, arguments, serving, config);
  return config;
}

}  // namespace

std::vector<Flag> config_flags() {
  return {{"--config", "FILE", "The configuration (default: troth.toml, if there is one)"},
          {"--limit", "NAME=VALUE", "Set a limit, such as run_memory=1GiB", Flag::Kind::Repeated}};
}

std::vector<Flag> db_flags() {
  return {{"--db", "PATH|URL", "A SQLite file (default: troth.db), or postgresql://..."}};
}

std::vector<Flag> site_flags() {
  return {{"--site", "NAME=URL", "Bind a site to a URL, or to program:OTHER", Flag::Kind::Repeated},
          {"--retry-for", "DURATION", "How long a failing call is retried (default: 10m)"},
          {"--prepare-timeout", "DURATION", "How long a site has to vote (default: 10s)"},
          {"--request-timeout", "DURATION", "How long one attempt may take (default: 30s)"}};
}

std::vector<Flag> server_flags() {
  return {{"--listen", "HOST:PORT", "Where to listen (default: 127.0.0.1:8470)"},
          {"--public-url", "URL", "The server's address as sites see it, for late replies"},
          {"--allow-url", "PREFIX", "Let programs name URLs under this one", Flag::Kind::Repeated},
          {"--log-format", "FORMAT", "text (default) or json"},
          {"--log-level", "LEVEL", "debug, info (default), warn, error or off"}};
}

Config load_config(const Arguments& arguments) { return load(arguments, false); }

Config load_server_config(const Arguments& arguments) {
  Config config = load(arguments, true);
  for (const auto& entry : config.transport.sites) {
    if (!entry.second.fault.empty()) throw UsageError(entry.second.fault);
  }
  config.transport.allow_urls = config.server.allow_urls;
  return config;
}

}  // namespace troth::cli
