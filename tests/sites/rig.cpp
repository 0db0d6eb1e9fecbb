#include "tests/sites/rig.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "base/check.h"

namespace troth::test {

cli::Config load(const std::string& toml, Flags flags, bool serving) {
  struct Folder {
    Folder() { TROTH_CHECK(mkdtemp(path.data()) != nullptr); }
    ~Folder() { std::filesystem::remove_all(path); }
    std::string path = testing::TempDir() + "troth-config-XXXXXX";
  } folder;
  flags["--config"] = {folder.path + "/troth.toml"};
  std::ofstream(flags["--config"][0], std::ios::binary) << toml;
  return (serving ? cli::load_server_config : cli::load_config)(cli::Arguments(flags));
}

std::string reply(int status, const std::string& body, const std::string& headers) {
  return "HTTP/1.1 " + std::to_string(status) + " Status\r\n" + headers +
         "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

std::string FakeServer::Request::header(const std::string& name) const {
  const size_t at = head.find("\r\n" + name + ": ");
  if (at == std::string::npos) return "";
  const size_t start = at + name.size() + 4;
  return head.substr(start, head.find("\r\n", start) - start);
}

FakeServer::FakeServer() : listener_(socket(AF_INET, SOCK_STREAM, 0)) {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  TROTH_CHECK(bind(listener_, generic, size) == 0 && listen(listener_, 128) == 0);
  getsockname(listener_, generic, &size);
  port = ntohs(address.sin_port);
  acceptor_ = std::thread([this] {
    std::vector<std::jthread> connections;
    for (int connection = 0; (connection = accept(listener_, nullptr, nullptr)) >= 0; ++opened) {
      connections.emplace_back([this, connection] {
        serve(connection);
        close(connection);
        ++closed;
      });
    }
  });
}

FakeServer::~FakeServer() {
  shutdown(listener_, SHUT_RDWR);
  acceptor_.join();
  close(listener_);
}

void FakeServer::script(std::vector<Answer> answers) {
  const std::lock_guard lock(mutex_);
  answers_ = std::move(answers);
}

std::vector<FakeServer::Request> FakeServer::requests() const {
  const std::lock_guard lock(mutex_);
  return requests_;
}

void FakeServer::serve(int connection) {
  const int on = 1;
  setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  std::string bytes;
  char block[1 << 16];
  for (ssize_t size = 0; (size = read(connection, block, sizeof block)) > 0;) {
    bytes.append(block, size);
    const size_t end = bytes.find("\r\n\r\n");
    if (end == std::string::npos) continue;
    Request request{bytes.substr(0, bytes.find(" HTTP/1.1\r\n")), bytes.substr(0, end + 2)};
    if (bytes.size() < end + 4 + std::stoul("0" + request.header("Content-Length"))) continue;
    request.body = std::exchange(bytes, "").substr(end + 4);
    std::unique_lock lock(mutex_);
    requests_.push_back(request);
    const Answer answer = answers_.front();
    if (answers_.size() > 1) answers_.erase(answers_.begin());
    lock.unlock();
    const size_t step = answer.bytewise ? 1 : answer.bytes.size();
    for (size_t at = 0; at < answer.bytes.size(); at += step) {
      ::send(connection, answer.bytes.data() + at, step, MSG_NOSIGNAL);
      if (answer.bytewise) usleep(100);
    }
    if (answer.then_close) return;
  }
}

void TransportTest::configure(std::string toml, Flags flags, bool serving) {
  for (size_t at = 0; (at = toml.find("URL")) != std::string::npos;) toml.replace(at, 3, server.url());
  const cli::Config config = load(toml, std::move(flags), serving);
  transport = std::make_unique<http::SiteTransport>(loop, config.transport, config.limits, reply_to);
}

SiteOutcome TransportTest::send(const SiteRequest& sent) {
  if (!transport) configure();
  std::optional<SiteOutcome> outcome;
  transport->send(sent, [&](SiteOutcome given) {
    outcome = std::move(given);
    loop.stop();
  });
  EXPECT_FALSE(outcome) << "answered inside send()";
  loop.run();
  return outcome.value();
}

SiteOutcome TransportTest::call(const std::string& args) {
  request.call.args = args;
  request.call.time = loop.now();
  request.terms = {};
  SiteOutcome outcome = send(request);
  request.terms = outcome.pledge.value_or(txn::Terms{});
  return outcome;
}

SiteOutcome TransportTest::settle(txn::Op op) {
  SiteRequest message = request;
  message.message = {request.call.number, op, op == txn::Op::Cancel ? 0U : 2U};
  return send(message);
}

void TransportTest::run_until(const std::function<bool()>& done) {
  for (const Millis give_up = loop.steady() + 30'000; !done();) {
    ASSERT_LT(loop.steady(), give_up);
    loop.after(5, [this] { loop.stop(); });
    loop.run();
  }
}

}  // namespace troth::test
