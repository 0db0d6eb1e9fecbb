#include "http/api/access.h"

#include <algorithm>

#include "base/digest.h"

namespace troth::http {
namespace {

std::string_view without_port(std::string_view authority) {
  const size_t last = authority.find_last_not_of("0123456789");
  return last != std::string_view::npos && authority[last] == ':' ? authority.substr(0, last) : authority;
}

bool is_loopback(std::string_view host) {
  const bool numeric = host.find_first_not_of("0123456789.") == std::string_view::npos;
  return (numeric && host.starts_with("127.")) || host == "localhost" || host == "[::1]";
}

}  // namespace

std::string_view name_of(Role role) {
  constexpr std::string_view kNames[] = {"anyone", "read", "run", "admin"};
  return kNames[static_cast<size_t>(role)];
}

std::string_view authority_of(std::string_view url) {
  if (const size_t scheme = url.find("://"); scheme != std::string_view::npos) url.remove_prefix(scheme + 3);
  return url.substr(0, url.find('/'));
}

Gate::Gate(const std::vector<Token>& tokens, std::vector<std::string> allowed_hosts)
    : allowed_hosts_(std::move(allowed_hosts)),
      anonymous_{"anonymous", tokens.empty() ? Role::Admin : Role::Anyone} {
  tokens_.reserve(tokens.size());
  for (const Token& token : tokens)
    tokens_.push_back({sha256({token.secret}), {token.name, token.role, true}});
}

const Caller& Gate::admit(const Request& request, Role needed) const {
  if (tokens_.empty()) refuse_foreign_pages(request);
  if (tokens_.empty() || needed == Role::Anyone) return anonymous_;
  const Caller& caller = bearer_of(request);
  if (caller.role < needed) {
    throw Problem(403, "this needs the " + std::string(name_of(needed)) + " role, and token '" + caller.name +
                           "' has the " + std::string(name_of(caller.role)) + " role");
  }
  return caller;
}

bool Gate::is_allowed(std::string_view authority) const {
  return std::ranges::any_of(allowed_hosts_, [&](const std::string& allowed) {
    return allowed == authority || allowed == without_port(authority);
  });
}

void Gate::refuse_foreign_pages(const Request& request) const {
  const std::string host = lower_case(request.header("host").value_or("localhost"));
  if (!is_loopback(without_port(host)) && !is_allowed(host)) {
    throw Problem(403, "without tokens, this server does not answer to the Host '" + host +
                           "'; add it to allowed_hosts under [server], or configure a token");
  }
  const auto origin = request.header("origin");
  if (!origin) return;
  // Another port of this machine is another origin.
  if (const std::string page = lower_case(authority_of(*origin)); page != host && !is_allowed(page)) {
    throw Problem(
        403, "without tokens, this server takes no request from the Origin '" + std::string(*origin) + "'");
  }
}

const Caller& Gate::bearer_of(const Request& request) const {
  constexpr std::string_view kScheme = "bearer ";
  std::string_view given = request.header("authorization").value_or("");
  if (lower_case(given.substr(0, kScheme.size())) != kScheme) {
    throw Problem(401, "this needs a token, in the header 'Authorization: Bearer TOKEN'");
  }
  given.remove_prefix(std::min(given.find_first_not_of(' ', kScheme.size()), given.size()));
  const std::string digest = sha256({given});
  for (const Known& token : tokens_) {
    if (secrets_equal(token.digest, digest)) return token.caller;
  }
  throw Problem(401, "this server has no such token");
}

}  // namespace troth::http
