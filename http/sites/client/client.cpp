#include "http/sites/client/client.h"

#include <algorithm>

namespace troth::http {
namespace {

// A sweep visits every connection, so time-outs that are this close together share one.
constexpr Millis kSweepGap = 20;

}  // namespace

class HttpClient::Connection final : public Channel::Listener {
 public:
  Connection(HttpClient& client, Exchange& first, const std::string& address)
      : exchange(&first),
        key(first.origin->key),
        reader(client.limits_),
        channel(client.loop_, client.trust_, *first.origin, address, *this),
        client_(client) {}

  void on_open() override {
    open = true;
    client_.write(*exchange);
  }

  void on_data(std::string_view bytes) override {
    if (exchange == nullptr) return client_.drop_idle(*this);
    if (reader.feed(bytes)) client_.on_reply(*exchange, reader.reusable() && !channel.writing());
  }

  void on_end(const std::string& failure) override {
    if (exchange == nullptr) return client_.drop_idle(*this);
    if (failure.empty() && reader.feed_end()) return client_.on_reply(*exchange, false);
    client_.on_broken(*exchange, failure.empty() ? "it closed the connection" : failure);
  }

  Exchange* exchange;  // null while it is idle
  std::string key;
  bool open = false;
  bool reused = false;
  Millis deadline = kEndOfTime;  // for connecting, or for being used again
  ReplyReader reader;
  Channel channel;

 private:
  HttpClient& client_;
};

HttpClient::HttpClient(EventLoop& loop, const Limits& limits, Handler handler)
    : loop_(loop), limits_(limits), handler_(std::move(handler)), resolver_(loop) {}

HttpClient::~HttpClient() { loop_.cancel(sweeper_); }

void HttpClient::send(Id id, const Origin& origin, std::string text, bool repeatable) {
  Exchange& exchange = exchanges_[id];
  exchange = {id, &origin, std::move(text), repeatable, 0, loop_.steady() + origin.request_timeout};
  sweep_by(exchange.deadline);
  const auto pool = repeatable ? idle_.find(origin.key) : idle_.end();
  if (pool == idle_.end() || pool->second.empty()) return look_up(exchange);
  exchange.connection = std::move(pool->second.back());
  pool->second.pop_back();
  exchange.connection->exchange = &exchange;
  exchange.connection->reused = true;
  write(exchange);
}

void HttpClient::abandon(Id id) { exchanges_.erase(id); }

void HttpClient::look_up(Exchange& exchange) {
  const Url& url = exchange.origin->url;
  if (url.host_is_address) {
    exchange.untried_addresses = {url.host};
    return connect(exchange);
  }
  resolver_.resolve(url.host, [this, id = exchange.id](const Resolver::Answer& answer) {
    const auto found = exchanges_.find(id);
    if (found == exchanges_.end()) return;
    if (answer.addresses.empty()) return fail(found->second, answer.failure);
    found->second.untried_addresses.assign(answer.addresses.rbegin(), answer.addresses.rend());
    connect(found->second);
  });
}

void HttpClient::connect(Exchange& exchange) {
  exchange.connection = std::make_unique<Connection>(*this, exchange, exchange.untried_addresses.back());
  exchange.untried_addresses.pop_back();
  exchange.connection->deadline = loop_.steady() + exchange.origin->connect_timeout;
  sweep_by(exchange.connection->deadline);
}

void HttpClient::write(Exchange& exchange) {
  ++exchange.writes;
  exchange.connection->deadline = kEndOfTime;
  exchange.connection->channel.write(exchange.text);
}

void HttpClient::on_reply(Exchange& exchange, bool reusable) {
  Connection& connection = *exchange.connection;
  HttpReply reply = connection.reader.take();
  if (reusable && exchange.repeatable) {
    connection.exchange = nullptr;
    connection.deadline = loop_.steady() + exchange.origin->idle_timeout;
    sweep_by(connection.deadline);
    idle_[connection.key].push_back(std::move(exchange.connection));
  }
  finish(exchange, std::move(reply));
}

void HttpClient::on_broken(Exchange& exchange, const std::string& failure) {
  const Connection& connection = *exchange.connection;
  if (!connection.open && !exchange.untried_addresses.empty()) return connect(exchange);
  if (!connection.reused || connection.reader.started()) return fail(exchange, failure);
  // The peer closed it while it lay in the pool, which says nothing of the peer's health.
  exchange.connection.reset();
  look_up(exchange);
}

void HttpClient::fail(Exchange& exchange, const std::string& failure) {
  const bool open = exchange.connection && exchange.connection->open;
  const std::string what = open ? "no reply from " : "cannot connect to ";
  finish(exchange, {.kind = exchange.writes > 0 ? HttpReply::Kind::Lost : HttpReply::Kind::Unsent,
                    .failure = what + exchange.origin->url.authority() + ": " + failure});
}

void HttpClient::finish(Exchange& exchange, HttpReply reply) {
  reply.was_resent = exchange.writes > 1;
  const Id id = exchange.id;
  exchanges_.erase(id);
  handler_(id, reply);
}

void HttpClient::drop_idle(const Connection& connection) {
  auto& pool = idle_.at(connection.key);
  pool.erase(std::ranges::find(pool, &connection, &std::unique_ptr<Connection>::get));
}

void HttpClient::sweep_by(Millis time) {
  if (time >= next_sweep_ || next_sweep_ - time < kSweepGap) return;
  loop_.cancel(sweeper_);
  next_sweep_ = time;
  sweeper_ = loop_.after(std::max(time - loop_.steady(), kSweepGap), [this] { sweep(); });
}

void HttpClient::sweep() {
  const Millis now = loop_.steady();
  Millis next = kEndOfTime;
  const auto is_due = [&](Millis deadline) {
    if (deadline > now) next = std::min(next, deadline);
    return deadline <= now;
  };
  for (auto& [key, pool] : idle_) {
    std::erase_if(pool, [&](const auto& connection) { return is_due(connection->deadline); });
  }
  std::erase_if(idle_, [](const auto& pool) { return pool.second.empty(); });
  std::vector<Id> late;
  for (const auto& [id, exchange] : exchanges_) {
    if (is_due(exchange.deadline) || (exchange.connection && is_due(exchange.connection->deadline))) {
      late.push_back(id);
    }
  }
  next_sweep_ = kEndOfTime;
  sweep_by(next);

  // A handler may send and abandon, so each is found afresh.
  for (const Id id : late) {
    const auto found = exchanges_.find(id);
    if (found == exchanges_.end()) continue;
    Exchange& exchange = found->second;
    if (exchange.deadline <= now) {
      fail(exchange, "timed out after " + format_duration(exchange.origin->request_timeout));
    } else {
      on_broken(exchange, "timed out after " + format_duration(exchange.origin->connect_timeout));
    }
  }
}

}  // namespace troth::http
