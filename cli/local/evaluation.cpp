#include "cli/local/evaluation.h"

#include <deque>
#include <iostream>
#include <utility>

#include "base/text.h"
#include "cli/local/local_engine.h"
#include "http/sites/site_transport.h"
#include "runtime/delivery/outbox.h"
#include "runtime/ids.h"

namespace troth::cli {
namespace {

namespace action = engine::action;
namespace event = engine::event;

constexpr uint64_t kStepsPerSlice = 10'000;

class Evaluation final : runtime::Outbox::Recipient {
 public:
  Evaluation(const Config& config, fsa::Program program)
      : transport_(loop_, config.transport, config.limits),
        courier_(transport_, nullptr, loop_),
        record_{.id = runtime::make_run_id(loop_.now(), loop_.random(), 0)},
        outbox_(courier_, *this, record_),
        executable_(engine::load_executable(std::move(program))),
        machine_(executable_, config.limits) {}

  int run(const std::string& input) {
    loop_.on_termination([this] { interrupt(); });
    arrived(event::Started{input, std::to_string(loop_.random()) + std::to_string(loop_.random()),
                           engine::Mode::Stream});
    loop_.run();
    if (machine_.cleanup_pending() > 0)
      complain("clean-up is unanswered for " + std::to_string(machine_.cleanup_pending()) + " pledges");
    return failed_ ? kExitFailure : kExitOk;
  }

 private:
  void arrived(engine::Event event) override {
    inbox_.push_back(std::move(event));
    work_soon();
  }

  void work_soon() {
    if (!std::exchange(is_queued_, true)) loop_.post([this] { work(); });
  }

  void interrupt() {
    failed_ = true;
    if (machine_.objection(event::Cancelled{})) return loop_.stop();
    machine_.begin(loop_.now(), event::Cancelled{});
    work_soon();
  }

  void work() {
    is_queued_ = false;
    if (!machine_.in_round() && !begin_round()) return wait();
    machine_.advance(kStepsPerSlice);
    for (const engine::Action& action : machine_.take_actions()) perform(action);
    // Nobody reads the output any more.
    if (!std::cout.flush() && !txn::is_final(machine_.status()) && !machine_.objection(event::Cancelled{}))
      interrupt();
    work_soon();
  }

  bool begin_round() {
    if (const auto due = machine_.next_timer(); due && *due <= loop_.now()) {
      machine_.begin(loop_.now(), event::TimerFired{});
    } else if (!inbox_.empty()) {
      machine_.begin(loop_.now(), outbox_.interpret(std::move(inbox_.front()), machine_));
      inbox_.pop_front();
    } else {
      return false;
    }
    return true;
  }

  void wait() {
    const std::optional<Millis> due = machine_.next_timer();
    if (txn::is_final(machine_.status())) {
      if (outbox_.empty()) return loop_.stop();
      if (!std::exchange(is_cleaning_up_, true)) loop_.after(kCleanUpWait, [this] { loop_.stop(); });
    } else if (due) {
      loop_.cancel(timer_);
      timer_ = loop_.after(*due - loop_.now(), [this] { work_soon(); });
    } else if (outbox_.empty()) {
      complain("the program waits for the signal \"" + machine_.awaited_signals().at(0) +
               "\", which only `troth serve` can take");
      interrupt();
    }
  }

  void perform(const engine::Action& action) {
    outbox_.perform(action, machine_);
    if (const auto* published = std::get_if<action::Published>(&action)) std::cout << published->text << '\n';
    if (const auto* printed = std::get_if<action::Printed>(&action)) std::cout << printed->text;
    if (const auto* error = std::get_if<action::ErrorRaised>(&action)) {
      std::cerr << fsa::render_error(engine::program_of(*executable_), error->source, error->message);
      failed_ = true;
    }
    const auto* stands = std::get_if<action::PledgeStands>(&action);
    if (stands != nullptr && stands->pledge.state == txn::PledgeState::Stuck) {
      complain(stands->pledge.site + "'s pledge " + stands->pledge.id +
               " is stuck: " + stands->pledge.reason);
    }
  }

  void complain(const std::string& message) {
    std::cerr << "troth: error: " << printable(message) << '\n';
    failed_ = true;
  }

  http::EventLoop loop_;
  http::SiteTransport transport_;
  runtime::Courier courier_;
  runtime::RunRecord record_;
  runtime::Outbox outbox_;
  std::shared_ptr<const engine::Executable> executable_;
  engine::Machine machine_;
  std::deque<engine::Event> inbox_;
  runtime::Clock::TimerId timer_ = 0;
  bool is_queued_ = false;
  bool is_cleaning_up_ = false;
  bool failed_ = false;
};

}  // namespace

int evaluate(const Config& config, fsa::Program program, const std::string& input) {
  for (const fsa::SiteDeclaration& site : program.sites) {
    const auto bound = config.transport.sites.find(site.name);
    if (bound != config.transport.sites.end() && !bound->second.policy.program.empty()) {
      throw UsageError("site " + site.name +
                       " is a program, and child runs need a database: use `troth run`");
    }
  }
  return Evaluation(config, std::move(program)).run(input);
}

}  // namespace troth::cli
