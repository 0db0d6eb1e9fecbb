#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <set>

#include "base/digest.h"
#include "cli/config/sections.h"
#include "http/sites/adapters/adapter.h"

namespace troth::cli {
namespace {

constexpr std::string_view kProgramScheme = "program:";

std::vector<std::string> tuning_keys() {
  return {"retry_for", "prepare_timeout", "request_timeout", "connect_timeout", "idle_timeout", "concurrency",
          "rate",      "ca_file"};
}

void read_tuning(const Entry& table, const Arguments& arguments, http::SiteSettings& site) {
  if (const Entry* entry = table.find("retry_for")) site.policy.retry_for = entry->duration();
  if (const Entry* entry = table.find("prepare_timeout"))
    site.policy.prepare_timeout = entry->positive_duration();
  if (const Entry* entry = table.find("request_timeout")) site.request_timeout = entry->positive_duration();
  if (const Entry* entry = table.find("connect_timeout")) site.connect_timeout = entry->positive_duration();
  if (const Entry* entry = table.find("idle_timeout")) site.idle_timeout = entry->positive_duration();
  if (const Entry* entry = table.find("concurrency")) site.policy.concurrency = entry->integer(1, 1'000'000);
  if (const Entry* entry = table.find("ca_file")) site.ca_file = entry->path();
  if (const Entry* entry = table.find("rate")) {
    site.policy.rate = entry->number();
    if (site.policy.rate < 0) entry->fail("must be requests a second, or 0 for no limit");
  }
  site.policy.retry_for = arguments.duration("--retry-for").value_or(site.policy.retry_for);
  for (const auto& [flag, field] : {std::pair{"--prepare-timeout", &site.policy.prepare_timeout},
                                    std::pair{"--request-timeout", &site.request_timeout}}) {
    if (const auto value = arguments.value(flag)) *field = Entry::of_flag(flag, *value).positive_duration();
  }
}

void read_headers(const Entry& table, Variables& variables, http::SiteSettings& site) {
  std::set<std::string> seen;
  for (const Entry& header : table.members()) {
    check_header_name(header);
    const std::string name = boost::to_lower_copy(header.key);
    if (!seen.insert(name).second) header.fail("is given twice");
    if (name == "content-type" || name == "idempotency-key") {
      header.fail("is set by Troth; only one of an adapter's requests may replace it");
    }
    const std::string value = variables.expand(header);
    const auto is_printable = [](char c) { return c >= ' ' && c <= '~'; };
    if (!std::ranges::all_of(header.text(), is_printable)) header.fail("must be printable ASCII");
    if (!std::ranges::all_of(value, is_printable))
      variables.note_fault(header, "has a variable that is not printable ASCII");
    site.headers.emplace_back(header.key, value);
  }
}

std::string read_signing_key(const Entry& entry, Variables& variables) {
  constexpr std::string_view kPrefix = "whsec_";
  const std::string secret = variables.secret(entry);
  const auto key = from_base64(secret.substr(secret.starts_with(kPrefix) ? kPrefix.size() : 0));
  if (!key || key->empty()) variables.note_fault(entry, "must be whsec_ and then base64");
  return key.value_or("");
}

void read_address(const Entry& table, Variables& variables, http::SiteSettings& site) {
  if (const Entry* url = table.find("url")) {
    const std::string text = variables.expand_url(*url);
    if (!variables.fault().empty()) return;
    check_url(*url, text);
    site.url = text;
  }
  if (const Entry* program = table.find("program")) {
    if (program->text().empty()) program->fail("must name a program");
    site.policy.program = program->text();
  }
}

void read_site(const Entry& table, const Arguments& arguments, bool has_flag, Config& config) {
  std::vector<std::string> keys = tuning_keys();
  keys.insert(keys.end(), {"url", "program", "headers", "signing_secret", "protocol"});
  keys.insert(keys.end(), adapter_keys().begin(), adapter_keys().end());
  table.allow_only(keys);
  if (table.find("program") != nullptr && table.find("url") != nullptr)
    table.fail("has both a url and a program");

  http::SiteSettings& site = config.transport.sites[table.key] = config.transport.defaults;
  Variables variables(config.transport.secrets);
  if (!has_flag) read_address(table, variables, site);
  read_tuning(table, arguments, site);
  if (const Entry* headers = table.find("headers")) read_headers(*headers, variables, site);
  if (const Entry* secret = table.find("signing_secret"))
    site.signing_key = read_signing_key(*secret, variables);
  site.adapter = read_adapter(table, variables);
  if (site.adapter && site.adapter->kind == http::Adapter::Kind::Plain) {
    if (const Entry* idempotent = table.find("idempotent")) site.policy.idempotent = idempotent->boolean();
    // With nothing to take back, a pruned call can simply be dropped.
    site.policy.cancels_by_call = !site.adapter->gives_pledges() && site.policy.idempotent;
  }
  site.fault = variables.fault();
}

std::map<std::string, std::string> read_site_flags(const Arguments& arguments) {
  std::map<std::string, std::string> bindings;
  for (const std::string& binding : arguments.values("--site")) {
    const size_t equals = binding.find('=');
    if (equals == 0 || equals == std::string::npos || binding.find_first_of(":/ ") < equals) {
      throw UsageError(
          "--site takes NAME=URL or NAME=program:OTHER, as in --site Hotel=http://127.0.0.1:9000");
    }
    const Entry target = Entry::of_flag("--site " + binding.substr(0, equals), binding.substr(equals + 1));
    if (target.text() == kProgramScheme) target.fail("must name a program after program:");
    if (!target.text().starts_with(kProgramScheme)) check_url(target, target.text());
    bindings[binding.substr(0, equals)] = target.text();
  }
  return bindings;
}

void bind_by_flag(const std::string& target, const http::SiteSettings& defaults, http::SiteSettings& site) {
  site.bound_by_flag = true;
  if (!target.starts_with(kProgramScheme)) {
    site.url = target;
    return;
  }
  // A child run is no HTTP service, so none of what the file says of one applies.
  site = defaults;
  site.policy.program = target.substr(kProgramScheme.size());
}

}  // namespace

http::Url check_url(const Entry& entry, const std::string& text) {
  try {
    return http::parse_url(text);
  } catch (const http::UrlError& error) {
    entry.fail(std::string("is not a usable URL: ") + error.what());
  }
}

void check_header_name(const Entry& header) {
  const std::string name = boost::to_lower_copy(header.key);
  if (name.empty() ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789!#$%&'*+-.^_`|~") != name.npos) {
    header.fail("is not a valid name for a header");
  }
  for (const char* own :
       {"host", "content-length", "transfer-encoding", "connection", "upgrade", "expect", "accept-encoding",
        "traceparent", "webhook-id", "webhook-timestamp", "webhook-signature"}) {
    if (name == own) header.fail("is a header that only Troth may set");
  }
}

void read_sites(const Entry& root, const Arguments& arguments, Config& config) {
  const Entry none;
  const Entry* defaults = root.find("site_defaults");
  if (defaults != nullptr) defaults->allow_only(tuning_keys());
  read_tuning(defaults != nullptr ? *defaults : none, arguments, config.transport.defaults);

  config.site_flags = read_site_flags(arguments);
  if (const Entry* sites = root.find("sites")) {
    for (const Entry& site : sites->members())
      read_site(site, arguments, config.site_flags.contains(site.key), config);
  }
  for (const auto& [name, target] : config.site_flags) {
    const http::SiteSettings& usual = config.transport.defaults;
    bind_by_flag(target, usual, config.transport.sites.try_emplace(name, usual).first->second);
  }
}

}  // namespace troth::cli
