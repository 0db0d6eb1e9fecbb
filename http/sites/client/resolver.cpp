#include "http/sites/client/resolver.h"

#include <netdb.h>

#include <mutex>
#include <thread>

namespace troth::http {
namespace {

Resolver::Answer look_up(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &hints, &first)) return {{}, gai_strerror(error)};
  Resolver::Answer answer{{}, "it has no address"};
  for (const addrinfo* entry = first; entry != nullptr; entry = entry->ai_next) {
    char text[NI_MAXHOST];
    if (getnameinfo(entry->ai_addr, entry->ai_addrlen, text, sizeof text, nullptr, 0, NI_NUMERICHOST) == 0) {
      answer.addresses.emplace_back(text);
    }
  }
  freeaddrinfo(first);
  return answer;
}

}  // namespace

struct Resolver::Shared : std::enable_shared_from_this<Shared> {
  // On any thread.
  void report(const std::string& host, Answer answer) {
    const std::lock_guard lock(mutex);
    if (loop == nullptr) return;
    loop->post([self = shared_from_this(), host, answer = std::move(answer)] {
      if (const auto asked = self->waiting.extract(host)) {
        for (const Done& done : asked.mapped()) done(answer);
      }
    });
  }

  std::mutex mutex;
  EventLoop* loop = nullptr;                         // null once the resolver has gone
  std::map<std::string, std::vector<Done>> waiting;  // touched on the loop only
};

Resolver::Resolver(EventLoop& loop) : shared_(std::make_shared<Shared>()) { shared_->loop = &loop; }

Resolver::~Resolver() {
  shared_->waiting.clear();
  const std::lock_guard lock(shared_->mutex);
  shared_->loop = nullptr;
}

void Resolver::resolve(const std::string& host, Done done) {
  std::vector<Done>& waiting = shared_->waiting[host];
  waiting.push_back(std::move(done));
  if (waiting.size() > 1) return;
  try {
    std::thread([shared = shared_, host] { shared->report(host, look_up(host)); }).detach();
  } catch (const std::system_error& error) {
    shared_->report(host, {{}, error.what()});
  }
}

}  // namespace troth::http
