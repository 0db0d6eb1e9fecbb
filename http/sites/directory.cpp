#include "http/sites/directory.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>

#include "base/text.h"

namespace troth::http {
namespace {

using Fault = Destination::Fault;

// Programs can make up URLs without end.
constexpr size_t kMostRemembered = 1024;
constexpr size_t kLongestUrl = 8192;

Destination at(const SiteSettings& site, const Url& url) {
  Headers headers = site.headers;
  headers.emplace(headers.begin(), "Host", url.authority());
  for (const auto& usual : Headers{{"User-Agent", "troth"}, {"Accept", "application/json"}}) {
    const auto replaces_it = [&](const auto& header) { return boost::iequals(header.first, usual.first); };
    if (std::ranges::none_of(headers, replaces_it)) headers.push_back(usual);
  }
  std::string lines;
  for (const auto& [name, value] : headers) lines += name + ": " + value + "\r\n";
  Origin origin{url,
                site.ca_file,
                url.authority() + (url.tls ? " tls " + site.ca_file : ""),
                site.request_timeout,
                site.connect_timeout,
                site.idle_timeout};
  return {std::make_shared<const Endpoint>(
      Endpoint{site, std::move(origin), url.target(), url.target("/settle"), headers, lines})};
}

Destination nowhere(Fault fault, const txn::Call& call, const std::string& why) {
  return {nullptr, fault,
          (call.found_at_run_time ? "Site(url)" : "site " + printable(call.site)) + " " + why};
}

std::string how_to_bind(const std::string& name) {
  return "give --site " + name + "=URL, or a url under [sites." + name + "] in troth.toml";
}

}  // namespace

const SiteSettings* Directory::configured(const txn::Call& call) const {
  const auto found = call.found_at_run_time ? settings_.sites.end() : settings_.sites.find(call.site);
  return found == settings_.sites.end() ? nullptr : &found->second;
}

const SiteSettings& Directory::settings_of(const txn::Call& call) const {
  const SiteSettings* site = configured(call);
  return site != nullptr ? *site : settings_.defaults;
}

const Destination& Directory::find(const txn::Call& call, const std::string& bound_url) {
  key_.assign(call.found_at_run_time ? "" : call.site).append("\n").append(bound_url);
  key_.append("\n").append(call.url, 0, kLongestUrl + 1);
  if (const auto found = known_.find(key_); found != known_.end()) return found->second;
  if (known_.size() >= kMostRemembered) known_.clear();
  return known_[key_] = resolve(call, bound_url);
}

Destination Directory::resolve(const txn::Call& call, const std::string& bound_url) const {
  if (call.found_at_run_time) return resolve_given_url(call);
  const SiteSettings& site = settings_of(call);
  if (!site.fault.empty()) return nowhere(Fault::Unbound, call, "cannot be called: " + site.fault);
  const std::string& url = site.bound_by_flag || bound_url.empty() ? site.url : bound_url;
  if (url.empty() && !call.url.empty()) return resolve_given_url(call);
  if (url.empty()) {
    std::vector<std::string> names;
    names.reserve(settings_.sites.size());
    for (const auto& entry : settings_.sites) names.push_back(entry.first);
    const auto near = configured(call) != nullptr ? std::nullopt : closest_name(call.site, names);
    return nowhere(
        Fault::Unbound, call,
        "is not bound: " + how_to_bind(call.site) + (near ? " (there is a site " + *near + ")" : ""));
  }
  if (url.starts_with("program:")) {
    return nowhere(Fault::Unbound, call, "is not bound as it was: give --site " + call.site + "=" + url);
  }
  try {
    return at(site, parse_url(url));
  } catch (const UrlError& error) {
    return nowhere(Fault::Unbound, call, std::string("is bound to a bad URL: ") + error.what());
  }
}

Destination Directory::resolve_given_url(const txn::Call& call) const {
  const SiteSettings& site = settings_of(call);
  // Or a program could have a site's credentials sent wherever it liked, just by using its name.
  if (settings_.allow_urls && (!site.headers.empty() || !site.signing_key.empty() || site.adapter)) {
    return nowhere(
        Fault::Unbound, call,
        "has credentials or an adapter, so a program may not choose its URL: " + how_to_bind(call.site));
  }
  try {
    if (call.url.size() > kLongestUrl) throw UrlError("it is over " + std::to_string(kLongestUrl) + " bytes");
    const Url url = parse_url(call.url);
    if (allows(url)) return at(site, url);
    return nowhere(Fault::NotAllowed, call,
                   "may not reach " + call.url + ": it is no configured site's URL, nor under allow_urls");
  } catch (const UrlError& error) {
    return nowhere(Fault::NotAUrl, call, std::string("has a bad URL: ") + error.what());
  }
}

bool Directory::allows(const Url& url) const {
  const auto is_its_url = [&](const auto& entry) {
    return !entry.second.url.empty() && parse_url(entry.second.url) == url;
  };
  const auto is_under = [&](const std::string& prefix) { return url.is_under(parse_url(prefix)); };
  return !settings_.allow_urls || std::ranges::any_of(settings_.sites, is_its_url) ||
         std::ranges::any_of(*settings_.allow_urls, is_under);
}

std::optional<std::string> site_problem(const TransportSettings& settings, const std::string& name,
                                        const std::string& literal_url) {
  Directory directory(settings);
  const txn::Call call{.site = name, .url = literal_url};
  if (!directory.settings_of(call).policy.program.empty()) return std::nullopt;
  const Destination& destination = directory.find(call, "");
  return destination.endpoint ? std::nullopt : std::optional(destination.reason);
}

}  // namespace troth::http
