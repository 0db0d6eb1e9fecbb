#pragma once

#include <gmock/gmock.h>

#include <atomic>
#include <mutex>
#include <thread>

#include "cli/config/config.h"
#include "http/sites/site_transport.h"

namespace troth::test {

using Flags = std::map<std::string, std::vector<std::string>>;
using Kind = runtime::SiteOutcome::Kind;
using runtime::SiteOutcome;
using runtime::SiteRequest;
using testing::HasSubstr;
using testing::Not;

inline const std::string kRun = "01hzzzzzz0000000000a00";

// Loads a troth.toml of that text.
cli::Config load(const std::string& toml, Flags flags = {}, bool serving = false);

// A whole HTTP reply; `headers` are lines that end in CRLF.
std::string reply(int status, const std::string& body = "", const std::string& headers = "");

// A loopback server that answers each request with the bytes that it has been given.
class FakeServer {
 public:
  struct Answer {
    std::string bytes;
    bool then_close = false;
    bool bytewise = false;
  };
  struct Request {
    std::string header(const std::string& name) const;

    std::string line;  // without " HTTP/1.1"
    std::string head;
    std::string body;
  };

  FakeServer();
  ~FakeServer();

  std::string url() const { return "http://127.0.0.1:" + std::to_string(port); }
  // Answers are used in order, and the last one again and again.
  void script(std::vector<Answer> answers);
  void answer(const std::string& bytes) { script({{bytes}}); }
  std::vector<Request> requests() const;
  Request last() const { return requests().at(requests().size() - 1); }

  int port = 0;
  std::atomic<int> opened = 0;
  std::atomic<int> closed = 0;

 private:
  void serve(int connection);

  int listener_;
  mutable std::mutex mutex_;
  std::vector<Answer> answers_{{}};
  std::vector<Request> requests_;
  std::thread acceptor_;
};

// A transport with a site S, where "URL" in the configuration stands for the fake server's.
class TransportTest : public testing::Test {
 protected:
  void configure(std::string toml = "sites.S.url = 'URL/s'", Flags flags = {}, bool serving = false);
  SiteOutcome send(const SiteRequest& request);
  SiteOutcome call(const std::string& args = "[]");
  // About the last call, with the terms that it brought.
  SiteOutcome settle(txn::Op op);
  void run_until(const std::function<bool()>& done);

  FakeServer server;
  http::EventLoop loop;
  http::SiteTransport::ReplyTo reply_to;
  std::unique_ptr<http::SiteTransport> transport;
  SiteRequest request{.run = kRun, .call = {.number = 7, .site = "S", .args = "[]"}};
};

}  // namespace troth::test
