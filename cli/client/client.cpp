#include "cli/client/client.h"

#include <httplib.h>

#include "base/digest.h"
#include "base/text.h"

namespace troth::cli {
namespace {

constexpr const char* kDefaultServer = "http://127.0.0.1:8470";
constexpr Millis kPatience = 60'000;
constexpr int64_t kPage = 500;

std::string escape(std::string_view text) {
  std::string out;
  for (const char letter : text) {
    const bool plain = std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '-' ||
                       letter == '_' || letter == '.';
    out += plain ? std::string(1, letter) : "%" + to_hex({&letter, 1});
  }
  return out;
}

std::string environment(const char* name, const char* otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : otherwise;
}

std::string header_value(const std::string& what, const std::string& value) {
  if (printable(value) != value) throw UsageError(what + " cannot hold a line break or control character");
  return value;
}

std::string explain(httplib::Error error) {
  switch (error) {
    case httplib::Error::Connection:
    case httplib::Error::ConnectionTimeout: return "cannot connect; is `troth serve` running there?";
    case httplib::Error::SSLConnection: return "the TLS handshake failed";
    case httplib::Error::SSLLoadingCerts: return "cannot read the authorities in --ca-file";
    case httplib::Error::SSLServerVerification: return "its certificate is not trusted; see --ca-file";
    default: return "the connection broke, so the request may or may not have taken effect";
  }
}

Json parse_answer(const std::string& body) { return parse_json(body, {.nesting = kDeepestStoredJson}); }

Refusal refusal_of(int status, const std::string& body) {
  try {
    Json problem = parse_answer(body);
    if (const Json* detail = problem.find("detail")) {
      const std::string message = printable(detail->text) + (status == 401 ? "; set TROTH_TOKEN" : "");
      return {message, std::move(problem)};
    }
  } catch (const JsonError&) {
    return {"the answer was status " + std::to_string(status) + ", and not from Troth", {}};
  }
  return {"the answer was status " + std::to_string(status), {}};
}

}  // namespace

Target Target::operator/(std::string_view segment) const {
  if (segment.empty()) throw UsageError("a name or id cannot be empty");
  return Target(text_ + "/" + escape(segment));
}

Target Target::with(std::string_view name, const std::optional<std::string>& value) const {
  if (!value) return *this;
  return Target(text_ + (text_.find('?') == std::string::npos ? "?" : "&") + std::string(name) + "=" +
                escape(*value));
}

Client::Client(std::string url, std::string token, std::string ca_file)
    : token_(std::move(token)), ca_file_(std::move(ca_file)) {
  if (url.find("://") == std::string::npos) url = "http://" + url;
  static const std::regex shape(
      R"((https?://(?:[\w.-]+|\[[0-9a-fA-F:]+\])(?::\d{1,5})?)((?:/[\w.~%-]+)*)/*)");
  std::smatch parts;
  if (url.size() > 2000 || !std::regex_match(url, parts, shape)) {
    throw UsageError(std::string("the server's address must be a URL such as ") + kDefaultServer);
  }
  origin_ = parts[1];
  prefix_ = parts[2];
}

Client::Client(const Arguments& arguments)
    : Client(arguments.value("--server").value_or(environment("TROTH_SERVER", kDefaultServer)),
             environment("TROTH_TOKEN", ""), arguments.value("--ca-file").value_or("")) {}

void Client::stream(const ClientRequest& request, const std::function<void(std::string_view)>& take) const {
  httplib::Client connection(origin_);
  connection.set_url_encode(false);
  connection.set_tcp_nodelay(true);
  connection.set_connection_timeout(10);
  connection.set_read_timeout(std::min<Millis>((kPatience + request.wait.value_or(0)) / 1000, 2'000'000));
  if (!ca_file_.empty()) connection.set_ca_cert_path(ca_file_);

  httplib::Request message;
  message.method = request.method;
  const auto wait = request.wait ? std::optional(format_duration(*request.wait)) : std::nullopt;
  message.path = prefix_ + request.target.with("wait", wait).text();
  message.body = request.body;
  if (!token_.empty()) message.set_header("Authorization", "Bearer " + header_value("TROTH_TOKEN", token_));
  if (request.idempotency_key)
    message.set_header("Idempotency-Key", header_value("--key", *request.idempotency_key));
  int status = 0;
  std::string problem;
  message.response_handler = [&](const httplib::Response& head) { return (status = head.status) != 0; };
  message.content_receiver = [&](const char* bytes, size_t size, uint64_t, uint64_t) {
    status / 100 == 2 ? take({bytes, size}) : void(problem.append(bytes, size));
    return true;
  };
  const httplib::Result result = connection.send(message);
  if (!result) throw std::runtime_error(origin_ + ": " + explain(result.error()));
  if (result->status / 100 != 2) throw refusal_of(result->status, problem);
}

Json Client::send(const ClientRequest& request) const {
  std::string body;
  stream(request, [&](std::string_view piece) { body += piece; });
  try {
    return parse_answer(body);
  } catch (const JsonError&) {
    throw std::runtime_error(origin_ + ": the answer is not from Troth");
  }
}

void Client::for_each(const Target& target, std::string_view key, int64_t most,
                      const std::function<void(const Json&)>& take) const {
  for (std::optional<std::string> cursor; most > 0;) {
    const Json page =
        send({"GET", target.with("limit", std::to_string(std::min(most, kPage))).with("cursor", cursor)});
    const Json* items = page.find(key);
    const Json* next = page.find("next");
    if (items == nullptr || next == nullptr)
      throw std::runtime_error(origin_ + ": the answer is not from Troth");
    for (const Json& item : items->items) take(item);
    most = next->kind == Json::Kind::Null ? 0 : most - std::ssize(items->items);
    cursor = next->text;
  }
}

std::vector<Flag> client_flags() {
  return {{"--server", "URL",
           std::string("The server (default: TROTH_SERVER, or ") + kDefaultServer +
               "); its token goes in TROTH_TOKEN"},
          {"--ca-file", "PATH", "Trust these authorities for an https server"}};
}

}  // namespace troth::cli
