#include "cli/local/local_engine.h"

#include <iostream>
#include <set>

#include "base/bytes.h"
#include "base/json.h"
#include "base/text.h"
#include "cli/local/narration.h"
#include "cli/local/program_file.h"
#include "http/sites/site_transport.h"
#include "runtime/run_json.h"
#include "runtime/runtime.h"
#include "storage/open.h"

namespace troth::cli {
namespace {

using runtime::Outcome;

constexpr Millis kPoll = 5;

std::unique_ptr<runtime::Store> open_store(const Config& config) {
  try {
    return storage::open_store(config.db);
  } catch (const runtime::StoreError& error) {
    throw UsageError(error.what());
  }
}

// Kept with the run, so that `troth resume` needs no flags. Those from troth.toml may hold secrets.
std::string bindings_of(const Config& config) {
  JsonWriter out;
  out.begin_object();
  for (const auto& [name, url] : config.site_flags) {
    if (!url.starts_with("program:")) out.key(name).string(url);
  }
  return config.site_flags.empty() ? "" : out.end_object().take();
}

class LocalEngine {
 public:
  LocalEngine(const Config& config, bool as_json)
      : config_(config),
        as_json_(as_json),
        transport_(loop_, config.transport, config.limits),
        store_(open_store(config)),
        reader_(store_->open_reader()),
        worker_(std::make_unique<http::ThreadWorker>(loop_)),
        runtime_(*store_, *worker_, transport_, loop_, config.limits,
                 {[this](const runtime::RunUpdate& update) { on_stored(update); },
                  [this](const std::string& run, const std::string& message) { on_trouble(run, message); }}) {
  }

  LocalEngine(const LocalEngine&) = delete;
  // Its jobs must have ended before the runtime goes.
  ~LocalEngine() { worker_.reset(); }

  int run(const std::string& name, const fsa::Program& program, const std::string& input) {
    if (!reader_->wakes({runtime::kAwake, ""}, 1).empty()) {
      std::cerr << "Note: this starts a new run. " << printable(storage::shown(config_.db))
                << " holds unfinished ones, which `troth resume` finishes.\n";
    }
    const auto refused = [this](const Outcome& outcome) {
      if (outcome.code == Outcome::Code::Done || outcome.code == Outcome::Code::Repeated) return false;
      refusal_ = outcome.message;
      loop_.stop();
      return true;
    };
    runtime_.deploy({.name = name, .source = program.files[0].text, .automata = fsa::encode_program(program)},
                    [&](const Outcome& deployed) {
                      if (refused(deployed)) return;
                      runtime_.start({.program = name,
                                      .version = deployed.version,
                                      .input = input,
                                      .bindings = bindings_of(config_)},
                                     [&](const Outcome& started) { refused(started); });
                    });
    return drive();
  }

  int resume() {
    resuming_ = true;
    constexpr uint32_t kPage = 1000;
    bool left_some = false;
    for (auto page = reader_->wakes({runtime::kAwake, ""}, kPage); !page.empty();
         page = reader_->wakes(page.back(), kPage)) {
      for (const runtime::Wake& wake : page) {
        if (take_on(wake.run)) continue;
        std::cerr << "Run " << wake.run << " is left as it is.\n";
        left_some = true;
      }
    }
    if (left_some && narrations_.empty()) return kExitUsage;
    if (left_some) {
      // A report that nobody awaits changes nothing, but brings its run in.
      for (const auto& [id, narration] : narrations_)
        runtime_.submit(id, engine::event::Reported{}, "", [](const Outcome&) {});
    } else {
      runtime_.recover();
    }
    const int status = drive();
    return mention_the_rest() || left_some ? kExitFailure : status;
  }

 private:
  // False if one of its sites is bound to nothing.
  bool take_on(const std::string& id) {
    try {
      const runtime::RunView view = *reader_->run(id);
      fsa::Program program = program_of(view.run);
      const Json bindings = parse_json(view.run.bindings.empty() ? "{}" : view.run.bindings);
      for (fsa::SiteDeclaration& site : program.sites) {
        if (const Json* url = bindings.find(site.name)) site.url = url->text;
      }
      if (!check_sites(program, config_)) return false;
      Narration& narration = follow(view.run);
      for (const txn::Standing& pledge : view.pledges) narration.remember(pledge.call, pledge.site);
    } catch (const CorruptData&) {
      // The runtime reports it, and goes on with the others.
      had_trouble_ = true;
    }
    return true;
  }

  // True if a run that was not taken up needs attention.
  bool mention_the_rest() {
    if (shown_.empty()) {
      std::cerr << "Nothing to resume in " << printable(storage::shown(config_.db)) << ".\n";
      if (!reader_->runs({.status = txn::Status::Running, .limit = 1}).empty()) {
        std::cerr << "Some runs are paused, or wait for a signal or a reply: `troth serve` takes those.\n";
      }
    }
    bool any = false;
    for (const runtime::RunRecord& run : reader_->runs({.needs_attention = true})) {
      if (narrations_.contains(run.id)) continue;
      std::cerr << "Run " << run.id << " needs attention: see its pledges under `troth serve`.\n";
      any = true;
    }
    return any;
  }

  fsa::Program program_of(const runtime::RunRecord& run) {
    const auto record = reader_->program(run.program, run.version);
    if (!record) throw CorruptData("its program is missing");
    return fsa::decode_program(record->automata);
  }

  Narration& follow(const runtime::RunRecord& run) {
    const bool is_child = !run.parent_call.empty();
    if (!narrations_.contains(run.id)) {
      narrations_.emplace(run.id, Narration(program_of(run), run, as_json_,
                                            resuming_  ? run.id
                                            : is_child ? "  " + run.program
                                                       : ""));
      if (!is_child) shown_.push_back(run.id);
    }
    if (txn::is_final(run.status) || !run.wake_at) {
      under_way_.erase(run.id);
    } else {
      under_way_.insert(run.id);
    }
    return narrations_.at(run.id);
  }

  void on_stored(const runtime::RunUpdate& update) {
    if (update.page == nullptr) return;
    Narration& narration = follow(update.run);
    for (const runtime::Entry& entry : runtime::decode_entries(update.page->bytes)) narration.tell(entry);
    if (update.run.wake_at != runtime::kAwake || txn::is_final(update.run.status)) poll_soon();
  }

  void on_trouble(const std::string& run, const std::string& message) {
    std::cerr << "troth: " << (run.empty() ? "" : "error: " + run + ": ") << printable(message) << '\n';
    had_trouble_ = had_trouble_ || !run.empty();
    under_way_.erase(run);
    poll_soon();
  }

  void poll_soon() {
    if (polling_ || stopping_) return;
    polling_ = true;
    loop_.after(kPoll, [this] {
      polling_ = false;
      if (!under_way_.empty()) return give_up_at_.reset();
      if (!give_up_at_) give_up_at_ = loop_.steady() + kCleanUpWait;
      if (runtime_.idle() || loop_.steady() >= *give_up_at_) return stop();
      poll_soon();
    });
  }

  void stop() {
    stopping_ = true;
    runtime_.stop([this] { loop_.stop(); });
  }

  int drive() {
    loop_.on_termination([this] { stop(); });
    if (resuming_) poll_soon();
    loop_.run();
    if (refusal_) throw UsageError(*refusal_);
    bool all_committed = !had_trouble_ && (resuming_ || !shown_.empty());
    for (const std::string& id : shown_) {
      const runtime::RunView view = *reader_->run(id);
      std::cout << (as_json_ ? runtime::run_json(view.run, view.pledges) + "\n" : summarise(view))
                << std::flush;
      advise(view.run);
      all_committed = all_committed && view.run.status == txn::Status::Committed;
    }
    return all_committed ? kExitOk : kExitFailure;
  }

  static void advise(const runtime::RunRecord& run) {
    if (!txn::is_final(run.status)) {
      std::cerr << (run.wake_at
                        ? "The run has not ended; `troth resume` goes on with it.\n"
                        : "The run waits for a signal; `troth serve` on the same database can take one.\n");
    } else if (run.cleanup_pending > 0) {
      std::cerr << "Clean-up is unanswered for " << run.cleanup_pending
                << " of its pledges; `troth resume` goes on with it.\n";
    }
    if (run.needs_attention)
      std::cerr << "The run needs attention: retry or resolve its stuck pledges under `troth serve`.\n";
  }

  const Config& config_;
  const bool as_json_;
  http::EventLoop loop_;
  http::SiteTransport transport_;
  std::unique_ptr<runtime::Store> store_;
  std::unique_ptr<runtime::StoreReader> reader_;
  std::unique_ptr<http::ThreadWorker> worker_;
  runtime::Runtime runtime_;

  std::map<std::string, Narration> narrations_;
  std::vector<std::string> shown_;
  std::set<std::string> under_way_;
  std::optional<std::string> refusal_;
  std::optional<Millis> give_up_at_;
  bool resuming_ = false;
  bool had_trouble_ = false;
  bool polling_ = false;
  bool stopping_ = false;
};

}  // namespace

int run_program(const Config& config, const std::string& name, const fsa::Program& program,
                const std::string& input, bool as_json) {
  return LocalEngine(config, as_json).run(name, program, input);
}

int resume_runs(const Config& config, bool as_json) { return LocalEngine(config, as_json).resume(); }

}  // namespace troth::cli
