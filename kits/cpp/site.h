#pragma once

#include "kits/cpp/handlers.h"
#include "kits/cpp/signature.h"
#include "kits/cpp/store.h"

namespace troth::kit {

Millis system_time();

struct SiteOptions {
  // Its path on a Server, and its key in the store: ASCII letters, digits, '-' and '_'.
  std::string name;
  std::shared_ptr<Store> store;
  // "whsec_…". With one, a request that is not signed with it gets 401.
  std::optional<std::string> secret;
  // How often a thread of the site's own calls sweep(); 0 for no such thread.
  Millis sweep_every = 250;
  // Hears of each failure of a handler or the store. By default they go to standard error.
  std::function<void(const std::string& message)> on_failure;
  std::function<Millis()> now = system_time;
  Limits limits;
};

struct Request {
  std::string_view body;
  Signature signature;
};

struct Response {
  int status = 200;
  std::string body;  // JSON, or empty with 204
};

// Speaks the site protocol on behalf of its handlers, whatever server carries the requests. Thread safe.
class Site {
 public:
  // Throws std::invalid_argument.
  Site(SiteOptions options, Handlers handlers);
  ~Site();

  const SiteOptions& options() const;

  // POST <url> and POST <url>/settle.
  Response call(const Request& request);
  Response settle(const Request& request);

  // Undoes the holds that have run out, and what failed reserves left behind.
  void sweep();

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace troth::kit
