#include "cli/site_check/client.h"

#include <httplib.h>

#include "base/text.h"
#include "cli/command.h"
#include "http/sites/protocols/protocol.h"
#include "kits/cpp/site.h"

namespace troth::cli::site_check {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

std::string describe(httplib::Error error) {
  switch (error) {
    case httplib::Error::Connection:
    case httplib::Error::ConnectionTimeout: return "no connection";
    case httplib::Error::SSLConnection: return "the TLS handshake failed";
    case httplib::Error::SSLLoadingCerts: return "the trusted certificates cannot be read";
    case httplib::Error::SSLServerVerification: return "the certificate is not trusted for this host";
    case httplib::Error::Canceled: return "the reply is too long or too slow";
    default: return "no whole reply";
  }
}

}  // namespace

Client::Client(ClientSettings settings) : settings_(std::move(settings)) {
  try {
    const http::Url url = http::parse_url(settings_.url);
    origin_ = (url.tls ? "https://" : "http://") + url.authority();
    call_target_ = url.target();
    settle_target_ = url.target("/settle");
  } catch (const http::UrlError& error) {
    throw UsageError(std::string("the site's URL cannot be used: ") + error.what());
  }
}

Reply Client::call(const std::string& id, const std::string& body, Signing signing) const {
  Headers headers = headers_for(id, body, signing);
  headers.emplace_back("Idempotency-Key", '"' + id + '"');
  return post(call_target_, headers, body);
}

Reply Client::settle(const std::string& message_id, const std::string& body, Signing signing) const {
  return post(settle_target_, headers_for(message_id, body, signing), body);
}

Client::Headers Client::headers_for(const std::string& message_id, const std::string& body,
                                    Signing signing) const {
  Headers headers = settings_.headers;
  headers.emplace_back("Content-Type", "application/json");
  if (!settings_.key || signing == Signing::None) return headers;
  constexpr Millis kDay = 86'400'000;
  const kit::Signature signature =
      settings_.key->sign(message_id, kit::system_time() - (signing == Signing::Stale ? kDay : 0),
                          signing == Signing::OtherBody ? "{}" : body);
  headers.emplace_back("webhook-id", signature.id);
  headers.emplace_back("webhook-timestamp", signature.timestamp);
  headers.emplace_back("webhook-signature", signature.signature);
  return headers;
}

Reply Client::post(const std::string& target, const Headers& headers, const std::string& body) const {
  const auto end = steady_clock::now() + milliseconds(settings_.timeout);
  httplib::Client client(origin_);
  client.set_url_encode(false);
  client.set_tcp_nodelay(true);
  if (!settings_.ca_file.empty()) client.set_ca_cert_path(settings_.ca_file);
  for (milliseconds pause(100);; pause *= 2) {
    const auto left = std::max<steady_clock::duration>(end - steady_clock::now(), milliseconds(1));
    client.set_connection_timeout(left);
    client.set_read_timeout(left);
    client.set_write_timeout(left);
    Reply reply;
    httplib::Request request;
    request.method = "POST";
    request.path = target;
    request.headers.insert(headers.begin(), headers.end());
    request.body = body;
    request.content_receiver = [&](const char* bytes, size_t size, uint64_t, uint64_t) {
      return reply.body.append(bytes, size).size() <= Limits().message_bytes && steady_clock::now() < end;
    };
    const httplib::Result result = client.send(request);
    auto wait = pause;
    if (result) {
      reply.status = result->status;
      if (!http::is_retry_status(reply.status)) return reply;
      const int64_t seconds = parse_integer(result->get_header_value("Retry-After")).value_or(0);
      wait = std::max(wait, milliseconds(std::clamp<int64_t>(seconds, 0, settings_.timeout) * 1000));
    }
    if (steady_clock::now() + wait >= end) {
      throw NoAnswer((result ? "status " + std::to_string(reply.status) : describe(result.error())) +
                     " after trying for up to " + format_duration(settings_.timeout));
    }
    std::this_thread::sleep_for(wait);
  }
}

}  // namespace troth::cli::site_check
