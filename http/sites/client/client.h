#pragma once

#include <unordered_map>

#include "http/sites/client/channel.h"
#include "http/sites/client/reply_reader.h"
#include "http/sites/client/resolver.h"

namespace troth::http {

// Sends HTTP/1.1 requests over pooled connections, on the loop's thread.
class HttpClient {
 public:
  using Id = uint64_t;
  // Called once for each request that is not abandoned, never inside send().
  using Handler = std::function<void(Id, const HttpReply&)>;

  HttpClient(EventLoop& loop, const Limits& limits, Handler handler);
  ~HttpClient();

  TrustStores& trust() { return trust_; }

  // `text` is the whole request; `origin` must last until it is answered or abandoned. A request
  // that is not `repeatable` gets a connection of its own, since a pooled one may prove to be dead
  // only after the request has been written to it.
  void send(Id id, const Origin& origin, std::string text, bool repeatable);
  void abandon(Id id);

 private:
  class Connection;

  struct Exchange {
    Id id = 0;
    const Origin* origin = nullptr;
    std::string text;
    bool repeatable = false;
    uint32_t writes = 0;  // to any connection
    Millis deadline = 0;
    std::vector<std::string> untried_addresses;  // the next one last
    std::unique_ptr<Connection> connection;      // null during the look-up
  };

  void look_up(Exchange& exchange);
  void connect(Exchange& exchange);
  void write(Exchange& exchange);
  void on_reply(Exchange& exchange, bool reusable);
  void on_broken(Exchange& exchange, const std::string& failure);
  void fail(Exchange& exchange, const std::string& failure);
  void finish(Exchange& exchange, HttpReply reply);
  void drop_idle(const Connection& connection);
  void sweep_by(Millis time);
  void sweep();

  EventLoop& loop_;
  const Limits& limits_;
  Handler handler_;
  TrustStores trust_;
  Resolver resolver_;
  std::unordered_map<Id, Exchange> exchanges_;
  // By Origin::key, the most recently used last, so that a surplus grows old and is closed.
  std::unordered_map<std::string, std::vector<std::unique_ptr<Connection>>> idle_;
  // One timer serves every time-out, so that a request sets and cancels none.
  runtime::Clock::TimerId sweeper_ = 0;
  Millis next_sweep_ = kEndOfTime;
};

}  // namespace troth::http
