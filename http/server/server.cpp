#include "http/server/server.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <unordered_map>

#include "base/text.h"
#include "http/server/connection.h"

namespace troth::http {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
// Naming the executor spares each operation a type-erased copy of it.
using Socket = asio::basic_stream_socket<tcp, asio::io_context::executor_type>;
using Acceptor = asio::basic_socket_acceptor<tcp, asio::io_context::executor_type>;

// Connections over the limit get a 503; beyond this many of those, they are only closed.
constexpr uint64_t kMaxRefusals = 256;
constexpr Millis kAcceptPause = 100;

template <class Stream>
class StreamConnection final : public Connection {
 public:
  template <class... Arguments>
  explicit StreamConnection(Shared& shared, Arguments&&... arguments)
      : Connection(shared), stream(std::forward<Arguments>(arguments)...) {}

  Stream stream;

 private:
  void read_some(std::span<char> buffer) override {
    stream.async_read_some(asio::buffer(buffer.data(), buffer.size()),
                           [this, self = shared_from_this()](error_code, size_t bytes) { did_read(bytes); });
  }
  void write_some(std::string_view bytes) override {
    stream.async_write_some(asio::buffer(bytes.data(), bytes.size()),
                            [this, self = shared_from_this()](error_code error, size_t written) {
                              did_write(error ? 0 : written);
                            });
  }
  void stop_sending() override { ::shutdown(stream.lowest_layer().native_handle(), SHUT_WR); }
  void close_stream() override {
    error_code ignored;
    std::ignore = stream.lowest_layer().close(ignored);
  }
};

std::optional<asio::ssl::context> load_tls(const ServerOptions& options) {
  if (options.tls_certificate.empty() && options.tls_key.empty()) return std::nullopt;
  asio::ssl::context tls(asio::ssl::context::tls_server);
  SSL_CTX_set_min_proto_version(tls.native_handle(), TLS1_2_VERSION);
  // OpenSSL would otherwise ask the terminal for an encrypted key's pass phrase.
  SSL_CTX_set_default_passwd_cb(tls.native_handle(), [](char*, int, int, void*) { return 0; });
  const auto check = [](const std::string& what, const std::string& path, const error_code& error) {
    if (!error) return;
    const std::string cause = ::access(path.c_str(), R_OK) == 0 ? error.message() : std::strerror(errno);
    throw ListenError("cannot use the TLS " + what + " '" + printable(path) + "': " + cause);
  };
  error_code error;
  check("certificate", options.tls_certificate,
        tls.use_certificate_chain_file(options.tls_certificate, error));
  check("key", options.tls_key, tls.use_private_key_file(options.tls_key, asio::ssl::context::pem, error));
  if (SSL_CTX_check_private_key(tls.native_handle()) != 1) {
    throw ListenError("the TLS key '" + printable(options.tls_key) + "' is not the certificate's");
  }
  return tls;
}

std::string authority(const std::string& host, uint16_t port) {
  return (host.find(':') == std::string::npos ? host : "[" + host + "]") + ":" + std::to_string(port);
}

}  // namespace

struct Server::State {
  State(EventLoop& loop, ServerOptions options)
      : shared{loop, std::move(options), [this](Connection& connection) { forget(connection); }},
        tls(load_tls(shared.options)),
        acceptor(loop.context()) {}

  void listen() {
    const ServerOptions& options = shared.options;
    try {
      const auto found = tcp::resolver(acceptor.get_executor()).resolve(options.host, "0");
      address = tcp::endpoint(found.begin()->endpoint().address(), options.port);
      acceptor.open(address.protocol());
      acceptor.set_option(tcp::acceptor::reuse_address(true));
      acceptor.set_option(tcp::no_delay(true));  // accepted sockets inherit it
      acceptor.bind(address);
      acceptor.listen();
      address = acceptor.local_endpoint();
    } catch (const boost::system::system_error& error) {
      throw ListenError("cannot listen on " + printable(authority(options.host, options.port)) + ": " +
                        error.code().message());
    }
  }

  void accept() {
    acceptor.async_accept([this, alive = std::weak_ptr(lifetime)](error_code error, Socket socket) {
      if (alive.expired() || !acceptor.is_open()) return;
      // Out of descriptors, most likely; trying again at once would spin.
      if (error) return void(accept_timer = shared.clock.after(kAcceptPause, [this] { accept(); }));
      admit(std::move(socket));
      accept();
    });
  }

  void admit(Socket socket) {
    const uint64_t most = shared.options.max_connections;
    if (connections.size() >= most + kMaxRefusals) return;
    std::optional<Response> refusal;
    if (connections.size() >= most) {
      refusal =
          problem(503, "limit max_connections exceeded: more than " + std::to_string(most) + " are open");
    }
    if (!tls) return remember<Socket>(std::move(socket))->start(refusal);
    const auto secure = remember<asio::ssl::stream<Socket>>(std::move(socket), *tls);
    secure->stream.async_handshake(asio::ssl::stream_base::server, [secure, refusal](error_code error) {
      error ? secure->close() : secure->start(refusal);
    });
  }

  template <class Stream, class... Arguments>
  std::shared_ptr<StreamConnection<Stream>> remember(Arguments&&... arguments) {
    auto connection =
        std::make_shared<StreamConnection<Stream>>(shared, std::forward<Arguments>(arguments)...);
    connections.emplace(connection.get(), connection);
    shared.counters.connections = connections.size();
    sweep_later();
    return connection;
  }

  void forget(Connection& connection) {
    connections.erase(&connection);
    shared.counters.connections = connections.size();
    if (connections.empty()) report_stopped();
  }

  void report_stopped() {
    if (stopped) shared.clock.post(std::exchange(stopped, nullptr));
  }

  // One sweep over all deadlines is cheaper than setting a timer for each read and write.
  void sweep_later() {
    if (sweep_timer != 0 || connections.empty()) return;
    sweep_timer = shared.clock.after(std::clamp<Millis>(shared.options.stall_timeout / 4, 10, 1000), [this] {
      sweep_timer = 0;
      const Millis steady = shared.clock.steady();
      for (const auto& connection : snapshot()) connection->check_deadline(steady);
      sweep_later();
    });
  }

  std::vector<std::shared_ptr<Connection>> snapshot() const {
    std::vector<std::shared_ptr<Connection>> all;
    all.reserve(connections.size());
    for (const auto& [key, connection] : connections) all.push_back(connection);
    return all;
  }

  void close_all() {
    for (const auto& connection : snapshot()) connection->close();
  }

  Connection::Shared shared;
  std::optional<asio::ssl::context> tls;
  Acceptor acceptor;
  tcp::endpoint address;
  std::unordered_map<Connection*, std::shared_ptr<Connection>> connections;
  runtime::Clock::TimerId accept_timer = 0;
  runtime::Clock::TimerId sweep_timer = 0;
  runtime::Clock::TimerId grace_timer = 0;
  runtime::Task stopped;
  std::shared_ptr<bool> lifetime = std::make_shared<bool>();
};

Server::Server(EventLoop& loop, ServerOptions options)
    : state_(std::make_unique<State>(loop, std::move(options))) {
  state_->listen();
}

Server::~Server() {
  state_->stopped = nullptr;
  state_->close_all();
  for (const auto timer : {state_->accept_timer, state_->sweep_timer, state_->grace_timer}) {
    state_->shared.clock.cancel(timer);
  }
}

void Server::serve(Handler& handler) {
  state_->shared.handler = &handler;
  state_->accept();
}

void Server::stop(Millis grace, runtime::Task stopped) {
  State& state = *state_;
  state.stopped = std::move(stopped);
  state.acceptor.close();
  state.shared.clock.cancel(state.accept_timer);
  state.shared.clock.cancel(state.grace_timer);
  state.grace_timer = state.shared.clock.after(grace, [&state] { state.close_all(); });
  for (const auto& connection : state.snapshot()) connection->wind_down();
  if (state.connections.empty()) state.report_stopped();
}

bool Server::loopback_only() const { return state_->address.address().is_loopback(); }

std::string Server::url() const {
  return (state_->tls ? "https://" : "http://") +
         authority(state_->address.address().to_string(), state_->address.port());
}

const ServerCounters& Server::counters() const { return state_->shared.counters; }

}  // namespace troth::http
