#include "embed/engine.h"

#include <condition_variable>
#include <future>
#include <iostream>
#include <thread>

#include "base/digest.h"
#include "embed/own_sites.h"
#include "fsa/compile.h"
#include "http/sites/site_transport.h"
#include "runtime/runtime.h"
#include "storage/open.h"

namespace troth::embed {
namespace {

using runtime::Outcome;
using Done = runtime::Runtime::Done;

template <class Work>
auto with_own_errors(Work work) {
  try {
    return work();
  } catch (const std::exception& error) {
    throw Error(error.what());
  }
}

Options with_defaults(Options options) {
  if (!options.on_trouble)
    options.on_trouble = [](const std::string& message) { std::cerr << "troth: " + message + "\n"; };
  return options;
}

std::string random_key(runtime::Clock& clock) {
  std::string drawn;
  for (int i = 0; i < 4; ++i) drawn += std::to_string(clock.random()) + ",";
  return sha256({drawn});
}

}  // namespace

struct Engine::Parts {
  explicit Parts(Options given) : options(with_defaults(std::move(given))) {
    runtime.recover();
    thread = std::thread([this] { loop.run(); });
  }
  Parts(const Parts&) = delete;
  ~Parts() {
    loop.post([this] { runtime.stop([this] { loop.stop(); }); });
    thread.join();
    worker.reset();
  }

  runtime::Listener listener() {
    return {[this](const runtime::RunUpdate&) {
              const std::lock_guard lock(mutex);
              ++updates;
              updated.notify_all();
            },
            [this](const std::string& run, const std::string& message) {
              options.on_trouble(run.empty() ? message : run + ": " + message);
            }};
  }

  // Makes the request on the runtime's thread, and waits for its outcome.
  Outcome ask(const std::function<void(Done)>& request) {
    const auto promise = std::make_shared<std::promise<Outcome>>();
    std::future<Outcome> future = promise->get_future();
    loop.post(
        [request, promise] { request([promise](const Outcome& outcome) { promise->set_value(outcome); }); });
    Outcome outcome = future.get();
    if (outcome.code != Outcome::Code::Done && outcome.code != Outcome::Code::Repeated)
      throw Error(outcome.message);
    return outcome;
  }

  void submit(const std::string& run, const engine::Event& event) {
    ask([this, run, event](Done done) { runtime.submit(run, event, "", std::move(done)); });
  }

  std::string checked_json(std::string_view text) const {
    if (text.size() > options.limits.message_bytes)
      throw Error(LimitExceeded(options.limits, &Limits::message_bytes).what());
    return with_own_errors([&] { return parse_json(text, options.limits).dump(); });
  }

  Run read(const std::string& run) {
    const std::lock_guard lock(reading);
    auto view = with_own_errors([&] { return reader->run(run); });
    if (!view) throw Error("there is no run " + run);
    return std::move(*view);
  }

  const Options options;
  http::EventLoop loop;
  std::unique_ptr<runtime::Store> store = storage::open_store(options.db);
  OwnSites sites{options, random_key(loop)};
  http::SiteTransport transport{loop, sites.settings(), options.limits};
  std::optional<http::ThreadWorker> worker{std::in_place, loop};
  runtime::Runtime runtime{*store, *worker, transport, loop, options.limits, listener()};

  std::mutex reading;
  std::unique_ptr<runtime::StoreReader> reader = store->open_reader();
  std::mutex mutex;
  std::condition_variable updated;
  uint64_t updates = 0;
  std::thread thread;
};

Engine::Engine(Options options)
    : parts_(with_own_errors([&] { return std::make_unique<Parts>(std::move(options)); })) {}
Engine::~Engine() = default;

uint32_t Engine::deploy(const std::string& name, std::string_view source) {
  const fsa::Compilation compilation = fsa::compile(name + ".orc", source, {parts_->options.limits});
  if (!compilation.program) throw Error(compilation.diagnostics.back().render());
  const fsa::Program& program = *compilation.program;
  for (const fsa::SiteDeclaration& site : program.sites) {
    if (site.url.empty() && !parts_->sites.settings().sites.contains(site.name)) {
      throw Error(fsa::diagnose(program.files, site.position,
                                "the engine's options do not bind the site " + site.name)
                      .render());
    }
  }
  const runtime::ProgramRecord record{
      .name = name, .source = program.files[0].text, .automata = fsa::encode_program(program)};
  return parts_->ask([this, record](Done done) { parts_->runtime.deploy(record, std::move(done)); }).version;
}

std::string Engine::start(const std::string& program, std::string_view input, const std::string& key) {
  const runtime::StartRequest request{.program = program, .input = parts_->checked_json(input), .key = key};
  return parts_->ask([this, request](Done done) { parts_->runtime.start(request, std::move(done)); }).run;
}

void Engine::signal(const std::string& run, const std::string& name, std::string_view value) {
  parts_->submit(run, engine::event::Signalled{name, parts_->checked_json(value)});
}

void Engine::cancel(const std::string& run) { parts_->submit(run, engine::event::Cancelled{}); }

void Engine::retry(const std::string& run, txn::CallNumber call, const std::string& by,
                   const std::string& note) {
  parts_->submit(run, engine::event::Retried{call, by, note});
}

void Engine::resolve(const std::string& run, txn::CallNumber call, txn::PledgeState state,
                     const std::string& by, const std::string& note) {
  using enum txn::PledgeState;
  if (state != Committed && state != Revoked && state != Released)
    throw Error("a pledge ends as committed, revoked or released");
  parts_->submit(run, engine::event::Resolved{call, state, by, note});
}

Run Engine::wait(const std::string& run, Millis patience) {
  constexpr Millis kLongest = Millis{36'500} * 86'400'000;
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::milliseconds(std::min(patience, kLongest));
  for (std::unique_lock lock(parts_->mutex);;) {
    const uint64_t seen = parts_->updates;
    lock.unlock();
    Run view = parts_->read(run);
    lock.lock();
    const bool is_over = txn::is_final(view.run.status) && view.run.cleanup_pending == 0;
    if (is_over || std::chrono::steady_clock::now() >= deadline) return view;
    parts_->updated.wait_until(lock, deadline, [&] { return parts_->updates != seen; });
  }
}

}  // namespace troth::embed
