#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>

#include "base/text.h"
#include "cli/config/sections.h"

namespace troth::cli {
namespace {

void read_listen(const Entry& entry, ServerSettings& server) {
  const std::string& text = entry.text();
  const size_t colon = text.rfind(':');
  std::string host = text.substr(0, colon);
  const bool has_brackets = host.starts_with('[') && host.ends_with(']');
  if (has_brackets) host = host.substr(1, host.size() - 2);
  const int64_t port = colon == std::string::npos ? -1 : parse_integer(text.substr(colon + 1)).value_or(-1);
  if (host.empty() || host.find_first_of(has_brackets ? "/ " : "/ :") != host.npos || port < 0 ||
      port > UINT16_MAX) {
    entry.fail("must be HOST:PORT, as in 127.0.0.1:8470 or [::1]:8470");
  }
  server.host = host;
  server.port = static_cast<uint16_t>(port);
}

std::string read_base_url(const Entry& entry) {
  if (!check_url(entry, entry.text()).query.empty()) entry.fail("must not have a query");
  return entry.text();
}

void read_tokens(const Entry& table, bool serving, Config& config) {
  std::vector<TokenSettings>& tokens = config.server.tokens;
  for (const Entry& token : table.members()) {
    token.allow_only({"role", "secret"});
    const Entry* role = token.find("role");
    const Entry* secret = token.find("secret");
    if (role == nullptr || secret == nullptr) token.fail("needs a role and a secret");
    Variables variables(config.transport.secrets);
    const TokenSettings read{token.key,
                             static_cast<TokenSettings::Role>(role->choice({"read", "run", "admin"})),
                             variables.secret(*secret)};
    if (!serving) continue;
    if (!variables.fault().empty()) throw UsageError(variables.fault());
    if (!std::ranges::all_of(read.secret, [](char c) { return c > ' ' && c <= '~'; })) {
      secret->fail("must be printable ASCII without spaces");
    }
    if (const auto twin = std::ranges::find(tokens, read.secret, &TokenSettings::secret);
        twin != tokens.end()) {
      secret->fail("is the same as that of the token " + twin->name);
    }
    tokens.push_back(read);
  }
}

}  // namespace

void read_server(const Entry& root, const Arguments& arguments, bool serving, Config& config) {
  const Entry none;
  const Entry& table = root.find("server") != nullptr ? *root.find("server") : none;
  table.allow_only({"listen", "public_url", "allow_urls", "allowed_hosts", "tls_certificate", "tls_key",
                    "tokens", "log_format", "log_level", "retention"});
  // The file's value is checked even if the flag replaces it.
  const auto read = [&](const char* key, const char* flag, const auto& use) {
    if (const Entry* entry = table.find(key)) use(*entry);
    if (const auto value = arguments.value(flag)) use(Entry::of_flag(flag, *value));
  };
  ServerSettings& server = config.server;
  read("listen", "--listen", [&](const Entry& entry) { read_listen(entry, server); });
  read("public_url", "--public-url", [&](const Entry& entry) {
    server.public_url = read_base_url(entry);
    server.public_url.erase(server.public_url.find_last_not_of('/') + 1);
  });
  read("log_format", "--log-format", [&](const Entry& entry) {
    server.log_format = static_cast<ServerSettings::LogFormat>(entry.choice({"text", "json"}));
  });
  read("log_level", "--log-level", [&](const Entry& entry) {
    entry.choice({"debug", "info", "warn", "error", "off"});
    server.log_level = entry.text();
  });
  if (const Entry* list = table.find("allow_urls")) {
    for (const Entry& url : list->list()) server.allow_urls.push_back(read_base_url(url));
  }
  for (const std::string& url : arguments.values("--allow-url")) {
    server.allow_urls.push_back(read_base_url(Entry::of_flag("--allow-url", url)));
  }
  if (const Entry* list = table.find("allowed_hosts")) {
    for (const Entry& host : list->list()) {
      if (host.text().empty() || host.text().find_first_of("/ ") != std::string::npos) {
        host.fail("must be a host name, as in troth.example.com");
      }
      server.allowed_hosts.push_back(boost::to_lower_copy(host.text()));
    }
  }
  if (const Entry* entry = table.find("tls_certificate")) server.tls_certificate = entry->path();
  if (const Entry* entry = table.find("tls_key")) server.tls_key = entry->path();
  if (server.tls_certificate.empty() != server.tls_key.empty())
    table.fail("needs both tls_certificate and tls_key, or neither");
  if (const Entry* entry = table.find("retention"); entry != nullptr && entry->content != "off") {
    server.retention = entry->positive_duration();
  }
  if (const Entry* tokens = table.find("tokens")) read_tokens(*tokens, serving, config);
}

}  // namespace troth::cli
