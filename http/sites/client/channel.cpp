#include "http/sites/client/channel.h"

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <map>
#include <optional>

#include "base/files.h"

namespace troth::http {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
// Naming the executor spares each operation a type-erased one.
using TcpSocket = asio::basic_stream_socket<tcp, asio::io_context::executor_type>;

struct TrustStores::State {
  asio::ssl::context& context_for(const std::string& ca_file) {
    if (const auto found = contexts.find(ca_file); found != contexts.end()) return found->second;
    asio::ssl::context context(asio::ssl::context::tls_client);
    SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
    context.set_verify_mode(asio::ssl::verify_peer);
    if (ca_file.empty()) {
      context.set_default_verify_paths();
    } else if (error_code error; context.load_verify_file(ca_file, error)) {
      throw FileError("cannot use " + ca_file + " as a ca_file: it must hold certificates in PEM form");
    }
    return contexts.emplace(ca_file, std::move(context)).first->second;
  }

  std::map<std::string, asio::ssl::context> contexts;
};

TrustStores::TrustStores() : state_(std::make_unique<State>()) {}
TrustStores::~TrustStores() = default;
void TrustStores::load(const std::string& ca_file) { state_->context_for(ca_file); }

// Its pending operations keep it alive after the Channel has gone.
class Channel::Socket : public std::enable_shared_from_this<Socket> {
 public:
  Socket(asio::io_context& context, Listener& listener)
      : tcp_(context.get_executor()), listener_(&listener) {}

  // False if the host's name cannot be checked.
  bool secure(asio::ssl::context& context, const Url& url) {
    SSL* ssl = tls_.emplace(tcp_, context).native_handle();
    if (url.host_is_address) return X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), url.host.c_str()) == 1;
    return SSL_set_tlsext_host_name(ssl, url.host.c_str()) == 1 && SSL_set1_host(ssl, url.host.c_str()) == 1;
  }

  void connect(const tcp::endpoint& endpoint) {
    tcp_.async_connect(endpoint, [self = shared_from_this()](const error_code& error) {
      error ? self->end(error.message()) : self->on_connected();
    });
  }

  void fail_soon(const char* failure) {
    asio::post(tcp_.get_executor(), [self = shared_from_this(), failure] { self->end(failure); });
  }

  void write(std::string_view bytes) {
    if (!tls_) {
      // Nearly always the kernel takes it all, and then there is no copy and no handler.
      error_code met_again_below;
      bytes.remove_prefix(tcp_.write_some(asio::buffer(bytes), met_again_below));
      if (bytes.empty()) return;
    }
    unwritten_ = bytes;
    auto written = [self = shared_from_this()](const error_code& error, size_t /*size*/) {
      // The reader reports a failure, after any reply that the peer sent before it stopped listening.
      if (error_code ignored; error) return void(self->tcp_.shutdown(tcp::socket::shutdown_both, ignored));
      std::string().swap(self->unwritten_);
    };
    tls_ ? asio::async_write(*tls_, asio::buffer(unwritten_), std::move(written))
         : asio::async_write(tcp_, asio::buffer(unwritten_), std::move(written));
  }

  bool writing() const { return !unwritten_.empty(); }

  void close() {
    listener_ = nullptr;
    error_code ignored;
    tcp_.close(ignored);  // NOLINT(bugprone-unused-return-value)
  }

 private:
  void on_connected() {
    if (listener_ == nullptr) return;
    if (error_code error; tcp_.set_option(tcp::no_delay(true), error) || tcp_.non_blocking(true, error)) {
      return end(error.message());
    }
    if (!tls_) return open();
    tls_->async_handshake(asio::ssl::stream_base::client,
                          [self = shared_from_this()](const error_code& error) {
                            if (!error) return self->open();
                            const long verdict = SSL_get_verify_result(self->tls_->native_handle());
                            self->end(verdict == X509_V_OK ? "TLS failed: " + error.message()
                                                           : std::string("its certificate is not trusted: ") +
                                                                 X509_verify_cert_error_string(verdict));
                          });
  }

  void open() {
    if (listener_ != nullptr) listener_->on_open();
    read();
  }

  void read() {
    if (listener_ == nullptr) return;
    auto arrived = [self = shared_from_this()](const error_code& error, size_t size) {
      // Many servers close without TLS's own farewell. HTTP's framing tells whether a reply is whole.
      if (error == asio::error::eof || error == asio::ssl::error::stream_truncated) return self->end("");
      if (error) return self->end(error.message());
      if (self->listener_ != nullptr) self->listener_->on_data({self->buffer_.data(), size});
      self->read();
    };
    tls_ ? tls_->async_read_some(asio::buffer(buffer_), std::move(arrived))
         : tcp_.async_read_some(asio::buffer(buffer_), std::move(arrived));
  }

  void end(const std::string& failure) {
    if (Listener* listener = std::exchange(listener_, nullptr)) listener->on_end(failure);
  }

  TcpSocket tcp_;
  std::optional<asio::ssl::stream<TcpSocket&>> tls_;
  Listener* listener_;
  std::string unwritten_;
  std::array<char, 8192> buffer_;
};

Channel::Channel(EventLoop& loop, TrustStores& trust, const Origin& origin, const std::string& address,
                 Listener& listener)
    : socket_(std::make_shared<Socket>(loop.context(), listener)) {
  error_code error;
  const asio::ip::address ip = asio::ip::make_address(address, error);
  if (error) {
    socket_->fail_soon("its address is not valid");
  } else if (origin.url.tls && !socket_->secure(trust.state_->context_for(origin.ca_file), origin.url)) {
    socket_->fail_soon("its name cannot be checked against a certificate");
  } else {
    socket_->connect({ip, origin.url.port});
  }
}

Channel::~Channel() { socket_->close(); }
void Channel::write(std::string_view bytes) { socket_->write(bytes); }
bool Channel::writing() const { return socket_->writing(); }

}  // namespace troth::http
