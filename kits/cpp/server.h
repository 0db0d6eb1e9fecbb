#pragma once

#include "kits/cpp/site.h"

namespace troth::kit {

// Its message names the address and the cause.
class ListenError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Serves sites over HTTP, with a thread for each open connection.
class Server {
 public:
  Server();
  // Lets the requests in progress finish, and closes every connection.
  ~Server();

  // Serves POST /NAME and /NAME/settle. Before start(); the site must outlive the server.
  void add(Site& site);
  // Serves GET /`name` with the JSON text that `page` returns. Before start().
  void add_page(const std::string& name, std::function<std::string()> page);

  // Listens, and serves in the background. Returns the port, which is any free one for 0. Throws
  // ListenError.
  uint16_t start(const std::string& host, uint16_t port);

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

// Makes SIGINT and SIGTERM wait for wait(). Create it before any Site, Server or other thread.
class StopSignal {
 public:
  StopSignal();
  void wait() const;
};

}  // namespace troth::kit
