#include "kits/cpp/server.h"

#include <httplib.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <future>

namespace troth::kit {
namespace {

constexpr int kIdleSeconds = 120;
constexpr int kStallMillis = 10'000;
constexpr size_t kHeaderBytes = 64 << 10;

// httplib's own pool has a few threads, which as many idle connections would use up.
class ThreadPerConnection final : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> serve) override {
    threads_.remove_if(
        [](const auto& one) { return one.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
    try {
      threads_.push_back(std::async(std::launch::async, serve));
    } catch (const std::system_error&) {
      serve();  // out of threads: later connections wait in the backlog
    }
  }
  void shutdown() override { threads_.clear(); }

 private:
  std::list<std::future<void>> threads_;
};

// httplib's own stream wakes a hundred times a second while it is idle, delays a stop by the whole
// keep-alive time, and uses select(), which cannot watch more than 1024 descriptors.
class Connection final : public httplib::Stream {
 public:
  Connection(int socket, int stop) : socket_(socket), stop_(stop) {}
  Connection(const Connection&) = delete;
  ~Connection() override { ::close(socket_); }

  // Waits for a request, of which at most `bytes` will be read.
  bool await_request(size_t bytes) {
    allowance_ = bytes;
    return !broken_ && (!unread_.empty() || ready(POLLIN, kIdleSeconds * 1000));
  }

  bool is_readable() const override { return !unread_.empty() || ready(POLLIN, kStallMillis); }
  bool is_writable() const override { return ready(POLLOUT, kStallMillis); }

  ssize_t read(char* into, size_t size) override {
    if (unread_.empty() && !broken_ && is_readable()) {
      const ssize_t received = ::recv(socket_, buffer_.data(), buffer_.size(), 0);
      unread_ = {buffer_.data(), static_cast<size_t>(std::max<ssize_t>(received, 0))};
    }
    const size_t taken = unread_.copy(into, std::min(size, allowance_));
    unread_.remove_prefix(taken);
    allowance_ -= taken;
    broken_ = broken_ || taken == 0;
    return broken_ ? -1 : static_cast<ssize_t>(taken);
  }

  ssize_t write(const char* from, size_t size) override {
    for (size_t sent = 0; sent < size;) {
      const ssize_t more = ::send(socket_, from + sent, size - sent, MSG_NOSIGNAL | MSG_DONTWAIT);
      if (more < 0 && (errno != EAGAIN || !is_writable())) return -1;
      sent += static_cast<size_t>(std::max<ssize_t>(more, 0));
    }
    return static_cast<ssize_t>(size);
  }

  void get_remote_ip_and_port(std::string&, int&) const override {}
  void get_local_ip_and_port(std::string&, int&) const override {}
  // httplib asks only to see whether select() could watch it.
  socket_t socket() const override { return 0; }

 private:
  bool ready(short event, int millis) const {
    std::array<pollfd, 2> watched{{{socket_, event, 0}, {stop_, POLLIN, 0}}};
    while (::poll(watched.data(), watched.size(), millis) < 0) {
      if (errno != EINTR) return false;
    }
    return watched[0].revents != 0 && watched[1].revents == 0;
  }

  int socket_;
  int stop_;
  std::array<char, 16 << 10> buffer_{};
  std::string_view unread_;
  size_t allowance_ = 0;
  bool broken_ = false;
};

// A body is JSON as it was signed, and a reply is whole, whatever the headers ask for.
void ignore_representation(httplib::Request& request) {
  for (const char* name : {"Content-Type", "Content-Encoding", "Accept-Encoding"})
    request.headers.erase(name);
  request.ranges.clear();
}

httplib::Server::Handler route_to(Site& site, Response (Site::*step)(const Request&)) {
  return [&site, step](const httplib::Request& request, httplib::Response& response) {
    const Signature signature{request.get_header_value("webhook-id"),
                              request.get_header_value("webhook-timestamp"),
                              request.get_header_value("webhook-signature")};
    const Response answer = (site.*step)({request.body, signature});
    response.status = answer.status;
    if (!answer.body.empty()) response.set_content(answer.body, "application/json");
  };
}

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  return signals;
}

}  // namespace

class Server::Core final : public httplib::Server {
 public:
  Core() {
    if (stop_ < 0) throw std::system_error(errno, std::generic_category(), "eventfd");
    new_task_queue = [] { return new ThreadPerConnection; };
    set_tcp_nodelay(true);
    set_keep_alive_timeout(kIdleSeconds);
    set_keep_alive_max_count(std::numeric_limits<int>::max());
    set_payload_max_length(kHeaderBytes);
    // httplib's default, SO_REUSEPORT, would share a port that is taken.
    set_socket_options([](socket_t socket) {
      const int on = 1;
      ::setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
  }

  ~Core() override {
    ::eventfd_write(stop_, 1);
    if (acceptor_.joinable()) {
      stop();
      acceptor_.join();
    }
    ::close(stop_);
  }

  void add(Site& site) {
    const std::string path = "/" + site.options().name;
    if (!paths_.insert(path).second) throw std::invalid_argument("two sites have the path " + path);
    Post(path, route_to(site, &Site::call));
    Post(path + "/settle", route_to(site, &Site::settle));
    set_payload_max_length(std::max<size_t>(payload_max_length_, site.options().limits.message_bytes));
  }

  uint16_t start(const std::string& host, uint16_t wanted) {
    if (acceptor_.joinable()) throw std::logic_error("the server has been started already");
    errno = 0;
    const int port = wanted == 0 ? bind_to_any_port(host) : (bind_to_port(host, wanted) ? wanted : -1);
    // Listening again lengthens the backlog of 5 that httplib was compiled with.
    if (port < 0 || ::listen(svr_sock_, SOMAXCONN) != 0) {
      const std::string cause = errno == 0 ? "no such address" : std::generic_category().message(errno);
      throw ListenError("cannot listen on " + host + ":" + std::to_string(wanted) + ": " + cause);
    }
    acceptor_ = std::thread([this] { listen_after_bind(); });
    // Until then, stop() would do nothing.
    while (!is_running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return static_cast<uint16_t>(port);
  }

 private:
  bool process_and_close_socket(socket_t socket) override {
    Connection connection(socket, stop_);
    bool closing = false;
    while (!closing && connection.await_request(payload_max_length_ + kHeaderBytes)) {
      if (!process_request(connection, false, closing, ignore_representation)) return false;
    }
    return true;
  }

  int stop_ = ::eventfd(0, EFD_CLOEXEC);
  std::set<std::string> paths_;
  std::thread acceptor_;
};

Server::Server() : core_(std::make_unique<Core>()) {}
Server::~Server() = default;

void Server::add(Site& site) { core_->add(site); }

void Server::add_page(const std::string& name, std::function<std::string()> page) {
  core_->Get("/" + name, [page = std::move(page)](const httplib::Request&, httplib::Response& response) {
    response.set_content(page(), "application/json");
  });
}

uint16_t Server::start(const std::string& host, uint16_t port) { return core_->start(host, port); }

StopSignal::StopSignal() {
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

void StopSignal::wait() const {
  const sigset_t signals = stop_signals();
  int received = 0;
  sigwait(&signals, &received);
}

}  // namespace troth::kit
