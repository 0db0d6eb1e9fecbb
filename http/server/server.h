#pragma once

#include <array>

#include "base/limits.h"
#include "http/event_loop.h"
#include "http/server/exchange.h"

namespace troth::http {

struct ServerOptions {
  std::string host = "127.0.0.1";
  uint16_t port = 0;            // 0 for any that is free
  std::string tls_certificate;  // paths of PEM files; both or neither
  std::string tls_key;
  Limits limits;
  uint64_t max_connections = 10'000;
  // For a request's head, for each 64 KiB of its body, and for a client that has stopped reading.
  Millis stall_timeout = 20'000;
  Millis idle_timeout = 120'000;
};

struct ServerCounters {
  uint64_t connections = 0;             // open now
  std::array<uint64_t, 6> responses{};  // by the first digit of the status
};

class Handler {
 public:
  virtual ~Handler() = default;

  // May refuse a request whose body is still to come, which then is never stored.
  virtual std::optional<Response> screen(const Request& head) = 0;
  virtual void handle(Exchange exchange) = 0;
};

// The address or the TLS files cannot be used. The message is for the operator.
class ListenError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// HTTP/1.1 on the loop's thread.
class Server {
 public:
  // Takes the port at once; clients queue until serve(). Throws ListenError.
  Server(EventLoop& loop, ServerOptions options);
  ~Server();

  // The handler must last as long as the loop runs.
  void serve(Handler& handler);
  // Takes no new connection or request. Calls `stopped` once every answer that is due has been sent, or
  // after `grace`.
  void stop(Millis grace, runtime::Task stopped);

  bool loopback_only() const;
  // "http://127.0.0.1:8080", with the port that it has.
  std::string url() const;
  const ServerCounters& counters() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace troth::http
