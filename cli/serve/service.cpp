#include "cli/serve/service.h"

#include <unistd.h>

#include <utility>

#include "cli/serve/log.h"
#include "cli/serve/membership.h"
#include "cli/serve/run_log.h"
#include "http/api/api.h"
#include "http/api/reply_address.h"
#include "http/console/server/routes.h"
#include "http/schedules/retention.h"
#include "storage/open.h"

namespace troth::cli {
namespace {

using Level = http::Log::Level;

constexpr Millis kGrace = 10'000;

http::ServerOptions server_options(const Config& config) {
  const ServerSettings& settings = config.server;
  return {settings.host, settings.port, settings.tls_certificate, settings.tls_key, config.limits};
}

// The address that stands for every interface is of no use to a site, so this machine's name replaces it.
std::string reachable_url(const ServerSettings& settings, const http::Server& server) {
  if (!settings.public_url.empty()) return settings.public_url;
  std::string url = server.url();
  char name[256] = {};
  for (const std::string_view any : {"//0.0.0.0:", "//[::]:"}) {
    const size_t at = url.find(any);
    if (at != std::string::npos && gethostname(name, sizeof name - 1) == 0)
      url.replace(at + 2, any.size() - 3, name);
  }
  return url;
}

http::Gate make_gate(const ServerSettings& settings, const std::string& public_url) {
  constexpr http::Role kRoles[] = {http::Role::Read, http::Role::Run, http::Role::Admin};
  std::vector<http::Token> tokens;
  tokens.reserve(settings.tokens.size());
  for (const TokenSettings& token : settings.tokens) {
    tokens.push_back({token.name, kRoles[static_cast<size_t>(token.role)], token.secret});
  }
  std::vector<std::string> hosts = settings.allowed_hosts;
  hosts.push_back(http::lower_case(http::authority_of(public_url)));
  return {tokens, std::move(hosts)};
}

storage::Served open_store_if_safe(const Config& config, const http::Server& server) {
  if (!server.loopback_only() && config.server.tokens.empty()) {
    throw UsageError("refusing to listen on " + server.url() +
                     " without tokens, since anyone who reached it could move money; configure a token in "
                     "troth.toml, or listen on 127.0.0.1");
  }
  return storage::open_for_serving(config.db);
}

}  // namespace

struct Service::Parts {
  explicit Parts(Config given) : config(std::move(given)) {}
  // The worker's jobs use what is declared after it.
  ~Parts() { worker.reset(); }

  runtime::Listener listener() {
    return {[this](const runtime::RunUpdate& update) {
              api.stored(update);
              log_update(*log, update);
            },
            [this](const std::string& run, const std::string& message) {
              log->write(Level::Error, run, message);
            }};
  }

  std::unique_ptr<Membership> join_cluster() {
    if (!served.hub) return nullptr;
    return std::make_unique<Membership>(
        std::move(served.hub), runtime, *worker, loop,
        [this](const std::string& message) { log->write(Level::Info, "", message); },
        runtime::cluster::Audience{[this] { return api.watched(); },
                                   [this](const runtime::RunUpdate& update) { api.stored(update); }});
  }

  std::unique_ptr<http::Backend> make_backend() {
    if (cluster) return std::make_unique<http::BackendOf<runtime::cluster::Node>>(cluster->node());
    return std::make_unique<http::BackendOf<runtime::Runtime>>(runtime);
  }

  void wind_down() {
    if (std::exchange(stopping, true)) return loop.stop();
    log->write(Level::Info, "", "stopping; unfinished runs go on at the next start");
    const auto one_less = [this] {
      if (--still_to_stop == 0) loop.stop();
    };
    scheduler.stop();
    server.stop(kGrace, one_less);
    cluster ? cluster->node().stop(one_less) : runtime.stop(one_less);
    api.wind_down();
    // Nothing is lost by giving up on a database that does not answer.
    loop.after(kGrace, [this] { loop.stop(); });
  }

  Config config;
  http::EventLoop loop;
  std::unique_ptr<http::Log> log = make_log(config.server);
  http::Server server{loop, server_options(config)};
  std::string public_url = reachable_url(config.server, server);
  storage::Served served = open_store_if_safe(config, server);
  runtime::Store* store = served.store.get();
  http::SiteTransport transport{loop, config.transport, config.limits, [this](const std::string& call) {
                                  return http::reply_url(public_url, store->reply_key(), call);
                                }};
  std::optional<http::ThreadWorker> worker{std::in_place, loop};
  runtime::Runtime runtime{*store, *worker, transport, loop, config.limits, listener()};
  std::unique_ptr<Membership> cluster = join_cluster();  // null on SQLite
  std::unique_ptr<http::Backend> backend = make_backend();
  http::Scheduler scheduler{*store, *worker, loop,
                            [this](runtime::StartRequest request, http::Backend::Done done) {
                              backend->start(std::move(request), std::move(done));
                            },
                            *log};
  std::optional<http::Retention> retention;
  http::Api api{{loop, *backend, *store, scheduler, transport, config.transport, config.limits, server, *log},
                make_gate(config.server, public_url)};
  bool stopping = false;
  int still_to_stop = 2;  // the server and the runtime
};

Service::Service(Config config) {
  try {
    parts_ = std::make_unique<Parts>(std::move(config));
  } catch (const http::ListenError& error) {
    throw UsageError(error.what());
  } catch (const runtime::StoreError& error) {
    throw UsageError(error.what());
  }
}

Service::~Service() = default;

std::string Service::url() const { return parts_->server.url(); }

void Service::run() {
  Parts& parts = *parts_;
  const ServerSettings& settings = parts.config.server;
  parts.loop.on_termination([&parts] { parts.wind_down(); });
  parts.cluster ? parts.cluster->node().begin(parts.served.lease) : parts.runtime.recover();
  parts.scheduler.begin(parts.cluster != nullptr);
  if (settings.retention) {
    parts.retention.emplace(*parts.store, *parts.worker, parts.loop, *settings.retention, *parts.log).begin();
  }
  parts.api.add(http::console_routes());
  parts.server.serve(parts.api);
  parts.log->write(Level::Info, "", "listening on " + url());
  if (!parts.server.loopback_only() && settings.tls_key.empty() && !parts.public_url.starts_with("https:")) {
    parts.log->write(Level::Warning, "", "without TLS, tokens cross the network in the clear");
  }
  parts.loop.run();
  parts.log->write(Level::Info, "", "stopped");
}

void Service::stop() {
  parts_->loop.post([this] { parts_->wind_down(); });
}

}  // namespace troth::cli
