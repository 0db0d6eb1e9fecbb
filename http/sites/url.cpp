#include "http/sites/url.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/url/encode.hpp>
#include <boost/url/parse.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>

namespace troth::http {
namespace {

namespace urls = boost::urls;

uint16_t default_port(bool tls) { return tls ? 443 : 80; }

// Decodes the escapes of unreserved characters, and writes the others in upper case.
std::string normal_segment(std::string_view escaped) {
  std::string segment;
  for (size_t i = 0; i < escaped.size(); ++i) {
    if (escaped[i] != '%') {
      segment += escaped[i];
      continue;
    }
    const auto byte = static_cast<char>(std::stoi(std::string(escaped.substr(i + 1, 2)), nullptr, 16));
    segment += percent_encoded({&byte, 1});
    i += 2;
  }
  return segment;
}

// Boost 1.81's normalize() also decodes %2F, which makes another path of it.
std::string normal_path(std::string_view escaped) {
  std::string path;
  while (!escaped.empty()) {
    const size_t end = std::min(escaped.find('/', 1), escaped.size());
    const std::string segment = normal_segment(escaped.substr(0, end));
    escaped.remove_prefix(end);
    if (segment != "/." && segment != "/..") {
      path += segment;
      continue;
    }
    if (segment == "/.." && !path.empty()) path.erase(path.rfind('/'));
    if (escaped.empty()) path += '/';
  }
  return path.empty() ? "/" : path;
}

std::string_view without_last_slash(std::string_view path) {
  return path.substr(0, path.size() - (path.ends_with('/') ? 1 : 0));
}

}  // namespace

std::string Url::authority() const {
  const std::string name = host.find(':') == std::string::npos ? host : "[" + host + "]";
  return port == default_port(tls) ? name : name + ":" + std::to_string(port);
}

std::string Url::target(std::string_view below, std::string_view more_query) const {
  std::string text = below.empty() ? path : std::string(without_last_slash(path)).append(below);
  if (!query.empty()) text.append("?").append(query);
  if (!more_query.empty()) text.append(query.empty() ? "?" : "&").append(more_query);
  return text;
}

bool Url::is_under(const Url& prefix) const {
  const std::string_view base = without_last_slash(prefix.path);
  if (tls != prefix.tls || host != prefix.host || port != prefix.port || !path.starts_with(base))
    return false;
  const std::string_view rest = std::string_view(path).substr(base.size());
  // Some servers decode these before they resolve dot segments, or read "..;" as "..".
  for (const std::string_view way_up : {"%2F", "%5C", "%25", "/.."}) {
    if (rest.find(way_up) != std::string_view::npos) return false;
  }
  return rest.empty() || rest.front() == '/';
}

Url parse_url(std::string_view text) {
  const std::string scheme = boost::to_lower_copy(std::string(text.substr(0, text.find("://"))));
  if (scheme != "http" && scheme != "https") throw UrlError("it must start with http:// or https://");
  const auto parsed = urls::parse_uri(text);
  if (!parsed) throw UrlError("it is malformed; spaces and non-ASCII text need percent-escapes");
  if (parsed->has_userinfo()) throw UrlError("it has a user name or password; send those in a header");
  if (parsed->has_fragment()) throw UrlError("it has a #fragment");
  // Boost 1.81 ends the authority wherever it stops making sense, and takes the rest for a path.
  const std::string path(parsed->encoded_path());
  if (!path.empty() && path.front() != '/') throw UrlError("its host or port is malformed");

  Url url;
  url.tls = scheme == "https";
  const urls::host_type type = parsed->host_type();
  url.host_is_address = type == urls::host_type::ipv4 || type == urls::host_type::ipv6;
  url.host = type == urls::host_type::ipv6 ? parsed->host_ipv6_address().to_string()
                                           : boost::to_lower_copy(std::string(parsed->encoded_host()));
  constexpr std::string_view kNameCharacters = "abcdefghijklmnopqrstuvwxyz0123456789.-_";
  if (!url.host_is_address &&
      (url.host.empty() || url.host.find_first_not_of(kNameCharacters) != url.host.npos)) {
    throw UrlError("it has no valid host name");
  }
  const std::string port(parsed->port());
  const int number = port.empty() ? default_port(url.tls) : port.size() > 5 ? 0 : std::stoi(port);
  if (number < 1 || number > UINT16_MAX) throw UrlError("its port is not from 1 to 65535");
  url.port = static_cast<uint16_t>(number);
  url.path = normal_path(path);
  url.query = std::string(parsed->encoded_query());
  return url;
}

std::string percent_encoded(std::string_view text) { return urls::encode(text, urls::unreserved_chars); }

}  // namespace troth::http
