#include "http/server/server.h"

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <atomic>
#include <future>
#include <list>
#include <thread>

namespace troth::http {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

constexpr size_t kPiece = 64 << 10;

class Peer {
 public:
  explicit Peer(const std::string& url) : socket_(::socket(AF_INET, SOCK_STREAM, 0)) {
    const auto port = static_cast<uint16_t>(std::stoi(url.substr(url.rfind(':') + 1)));
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    const timeval patience{60, 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    EXPECT_EQ(connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  }
  Peer(const Peer&) = delete;
  ~Peer() { close(socket_); }

  Peer& say(std::string_view bytes) {
    EXPECT_EQ(send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL), std::ssize(bytes));
    return *this;
  }
  Peer& say_no_more() {
    shutdown(socket_, SHUT_WR);
    return *this;
  }
  // Until the server closes, or what it has said has that ending.
  std::string hear(std::string_view ending = {}) {
    std::string heard;
    char buffer[4096];
    while (ending.empty() || !heard.ends_with(ending)) {
      const ssize_t count = recv(socket_, buffer, sizeof buffer, 0);
      EXPECT_FALSE(count < 0 && errno == EAGAIN) << "the server went silent after: " << heard;
      if (count <= 0) break;
      heard.append(buffer, count);
    }
    return heard;
  }

 private:
  int socket_;
};

class ServerTest : public testing::Test, public Handler {
 protected:
  ~ServerTest() override {
    loop.stop();
    if (thread.joinable()) thread.join();
  }

  void serve(const ServerOptions& options = {}) {
    url = server.emplace(loop, options).url();
    server->serve(*this);
    thread = std::thread([this] { loop.run(); });
  }

  std::optional<Response> screen(const Request& head) override {
    return head.path() == "/closed" ? std::optional(problem(403, "no")) : std::nullopt;
  }

  void handle(Exchange exchange) override {
    const Request& request = exchange.request();
    if (request.path() == "/hold" || request.path() == "/flood") {
      Exchange& kept = held.emplace_back(std::move(exchange));
      kept.on_hang_up([this] { hung_up.set_value(); });
      holding.set_value();
      if (kept.request().path() == "/hold") return;
      kept.begin_stream({});
      flood(kept);
    } else if (request.path() == "/stream" || request.path() == "/broken") {
      exchange.begin_stream({.body = "one"});
      exchange.write("two");
      if (request.path() == "/stream") exchange.end_stream();
    } else {
      exchange.respond(
          {.body = "<" + std::string(request.header("x-note").value_or("")) + request.body + ">"});
    }
  }

  void flood(Exchange& exchange) {
    flooded += kPiece;
    exchange.write(std::string(kPiece, 'x'), [this, &exchange] { flood(exchange); });
  }

  std::string ask(std::string_view bytes) { return Peer(url).say(bytes).say_no_more().hear(); }

  EventLoop loop;
  std::optional<Server> server;
  std::string url;
  std::list<Exchange> held;
  std::promise<void> holding;
  std::promise<void> hung_up;
  std::atomic<size_t> flooded = 0;
  std::thread thread;
};

TEST_F(ServerTest, AnswersPipelinedRequestsInOrder) {
  serve();
  const std::string heard = ask(
      "POST / HTTP/1.1\r\nContent-Length: 1\r\n\r\na\r\n"
      "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nb\r\n2\r\ncd\r\n0\r\nX-Note: trailer\r\n\r\n"
      "GET / HTTP/1.1\r\nX-NOTE: e\r\n\r\n");
  EXPECT_THAT(heard, testing::ContainsRegex("<a>.*<bcd>.*<e>$"));
}

TEST_F(ServerTest, ReadsARequestThatComesAByteAtATime) {
  serve();
  Peer peer(url);
  for (const char byte : std::string("PUT / HTTP/1.1\r\nX-Note: n\r\nContent-Length: 2\r\n\r\nok")) {
    peer.say({&byte, 1});
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  EXPECT_THAT(peer.hear(">"), EndsWith("<nok>"));
}

TEST_F(ServerTest, HeadHasNoBody) {
  serve();
  EXPECT_THAT(ask("HEAD / HTTP/1.1\r\n\r\n"),
              AllOf(HasSubstr("Content-Length: 2\r\n"), EndsWith("\r\n\r\n")));
  EXPECT_THAT(ask("HEAD /stream HTTP/1.1\r\n\r\nGET / HTTP/1.1\r\n\r\n"),
              AllOf(HasSubstr("nosniff\r\n\r\nHTTP/1.1 200"), EndsWith("<>")));
}

TEST_F(ServerTest, OnlyAWholeStreamIsTerminated) {
  serve();
  EXPECT_THAT(ask("GET /stream HTTP/1.1\r\n\r\n"), EndsWith("3\r\none\r\n3\r\ntwo\r\n0\r\n\r\n"));
  EXPECT_THAT(ask("GET /broken HTTP/1.1\r\n\r\n"), Not(EndsWith("0\r\n\r\n")));
  EXPECT_THAT(Peer(url).say("GET /stream HTTP/1.0\r\n\r\n").hear(), EndsWith("\r\n\r\nonetwo"));
}

TEST_F(ServerTest, InvitesABodyOnlyIfItIsWanted) {
  serve();
  Peer peer(url);
  const std::string rest = " HTTP/1.1\r\nExpect: 100-Continue\r\nContent-Length: 2\r\n\r\n";
  EXPECT_EQ(peer.say("POST /" + rest).hear("\r\n\r\n"), "HTTP/1.1 100 Continue\r\n\r\n");
  EXPECT_THAT(peer.say("ok").hear(">"), EndsWith("<ok>"));
  EXPECT_THAT(peer.say("POST /closed" + rest).hear(), StartsWith("HTTP/1.1 403"));
}

TEST_F(ServerTest, RefusesWhatIsOversizedOrMalformed) {
  serve({.limits = {.message_bytes = 10}});
  const std::string big(1 << 20, 'x');
  std::string many;
  for (int i = 0; i < 5000; ++i) many += "A: b\r\n";
  const std::pair<std::string, std::string> cases[] = {
      {"POST / HTTP/1.1\r\nContent-Length: 1048576\r\n\r\n" + big, "413"},
      {"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n6\r\naaaaaa\r\n6\r\naaaaaa\r\n0\r\n\r\n", "413"},
      {"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1;" + big, "431"},
      {"GET /" + big + " HTTP/1.1\r\n\r\n", "431"},
      {"GET / HTTP/1.1\r\n" + many + "\r\n", "431"},
      {"POST / HTTP/1.1\r\nTransfer-Encoding: gzip\r\n\r\nGET / HTTP/1.1\r\n\r\n", "400"},
      {"POST / HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab", "400"},
      {"POST / HTTP/1.1\r\nContent-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n", "400"},
      {"POST / HTTP/1.1\r\nExpect: miracles\r\nContent-Length: 1\r\n\r\n", "417"},
      {"hello\r\n\r\n", "400"},
  };
  for (const auto& [request, status] : cases) {
    EXPECT_THAT(Peer(url).say(request).hear(),
                AllOf(StartsWith("HTTP/1.1 " + status), HasSubstr("problem+json")))
        << request.substr(0, 80);
  }
  EXPECT_THAT(ask("POST / HTTP/1.1\r\nContent-Length: 10\r\n\r\n0123456789"), EndsWith("<0123456789>"));
}

TEST_F(ServerTest, ClosesWhatStalls) {
  serve({.stall_timeout = 500, .idle_timeout = 50});
  Peer silent(url);
  Peer in_head(url);
  in_head.say("GET / HT");
  Peer in_body(url);
  in_body.say("POST / HTTP/1.1\r\nContent-Length: 5\r\n\r\nab");
  EXPECT_THAT(Peer(url).say("GET / HTTP/1.1\r\n\r\n\r\n").hear(), EndsWith("<>"));
  EXPECT_EQ(silent.hear(), "");
  EXPECT_THAT(in_head.hear(), StartsWith("HTTP/1.1 408"));
  EXPECT_THAT(in_body.hear(), StartsWith("HTTP/1.1 408"));
}

TEST_F(ServerTest, AClientThatDoesNotReadHoldsBackAStreamAndIsDropped) {
  serve({.stall_timeout = 500});
  Peer peer(url);
  peer.say("GET /flood HTTP/1.1\r\n\r\n");
  hung_up.get_future().wait();
  EXPECT_LT(flooded, 64 << 20);
}

TEST_F(ServerTest, NoticesAHangUp) {
  serve();
  {
    Peer peer(url);
    peer.say("GET /hold HTTP/1.1\r\n\r\n");
    holding.get_future().wait();
  }
  EXPECT_EQ(hung_up.get_future().wait_for(std::chrono::seconds(60)), std::future_status::ready);
}

TEST_F(ServerTest, TurnsAwayConnectionsOverTheLimit) {
  serve({.max_connections = 1});
  Peer first(url);
  EXPECT_THAT(Peer(url).say("GET / HTTP/1.1\r\n\r\n").hear(),
              AllOf(StartsWith("HTTP/1.1 503"), HasSubstr("Retry-After: 1"), HasSubstr("max_connections")));
  EXPECT_THAT(first.say("GET / HTTP/1.1\r\n\r\n").hear(">"), StartsWith("HTTP/1.1 200"));
}

TEST_F(ServerTest, StoppingFinishesWhatIsUnderWay) {
  serve();
  std::promise<void> stopped;
  Peer idle(url);
  Peer busy(url);
  busy.say("GET /hold HTTP/1.1\r\n\r\n");
  holding.get_future().wait();
  loop.post([&] { server->stop(600'000, [&] { stopped.set_value(); }); });
  EXPECT_EQ(idle.hear(), "");
  loop.post([&] { held.front().respond({.body = "late"}); });
  EXPECT_THAT(busy.hear(), AllOf(HasSubstr("Connection: close"), EndsWith("late")));
  busy.say_no_more();
  stopped.get_future().wait();
}

}  // namespace
}  // namespace troth::http
