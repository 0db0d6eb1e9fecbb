#include "tests/language/driver.h"

#include <algorithm>
#include <deque>
#include <map>
#include <sstream>

#include "base/files.h"
#include "fsa/compile.h"

namespace troth::test {
namespace {

namespace action = engine::action;
namespace event = engine::event;

constexpr Millis kStart = 1'893'456'000'000;  // 2030-01-01T00:00:00Z

event::Replied reply_to(const txn::Call& call) {
  const std::map<std::string, std::string> values{{"A", "3"}, {"B", "1"}, {"C", "2"}, {"D", "4"}};
  event::Replied reply{call.number, values.contains(call.site) ? values.at(call.site)
                                                               : call.args.substr(1, call.args.size() - 2)};
  if (call.site != "Look") reply.pledge = txn::Terms{"p", txn::PledgeKind::Deferred};
  return reply;
}

class Run {
 public:
  Run(std::shared_ptr<const engine::Executable> executable, const Drive& how, Observed& seen)
      : executable_(std::move(executable)), how_(how), seen_(seen), machine_(executable_, how.limits) {}

  void go() {
    events_.emplace_back(
        event::Started{R"({"city": "Lisbon", "id": 12345678901234567890, "none": null})", "seed", how_.mode});
    while (!events_.empty() || machine_.next_timer()) {
      if (events_.empty()) {
        now_ = *machine_.next_timer();
        events_.emplace_back(event::TimerFired{});
      }
      for (const engine::Action& action : machine_.apply(now_, events_.front())) take(action);
      events_.pop_front();
      if (!how_.restores) continue;
      const std::string checkpoint = machine_.checkpoint();
      seen_.largest_checkpoint = std::max(seen_.largest_checkpoint, checkpoint.size());
      machine_ = engine::Machine::restore(executable_, how_.limits, checkpoint);
    }
    seen_.status = machine_.status();
    if (machine_.result()) printed_ += *machine_.result() + "\n";
    seen_.output = lines_of(printed_);
    for (const auto& [call, label] : labels_) {
      if (states_[call] == txn::PledgeState::Committed) seen_.standing.push_back(label);
    }
    std::ranges::sort(seen_.standing);
  }

 private:
  void take(const engine::Action& action) {
    if (const auto* published = std::get_if<action::Published>(&action)) printed_ += published->text + "\n";
    if (const auto* printed = std::get_if<action::Printed>(&action)) printed_ += printed->text;
    if (const auto* send = std::get_if<action::Send>(&action))
      events_.emplace_back(event::Answered{send->message, true});
    if (const auto* stands = std::get_if<action::PledgeStands>(&action))
      states_[stands->pledge.call] = stands->pledge.state;
    if (const auto* error = std::get_if<action::ErrorRaised>(&action)) {
      seen_.errors.push_back(error->source.substr(error->source.find(':') + 1) + ": " + error->message);
    }
    if (const auto* made = std::get_if<action::CallSite>(&action)) {
      const txn::Call& call = made->call;
      labels_[call.number] =
          call.site + (call.args == "[]" ? "" : "(" + call.args.substr(1, call.args.size() - 2) + ")");
      events_.emplace_back(reply_to(call));
    }
  }

  std::shared_ptr<const engine::Executable> executable_;
  const Drive& how_;
  Observed& seen_;
  engine::Machine machine_;
  Millis now_ = kStart;
  std::deque<engine::Event> events_;
  std::string printed_;
  std::map<txn::CallNumber, std::string> labels_;
  std::map<txn::CallNumber, txn::PledgeState> states_;
};

// Through its stored form, as a run would get it.
std::shared_ptr<const engine::Executable> load(const fsa::Program& program) {
  return engine::load_executable(fsa::decode_program(fsa::encode_program(program)));
}

}  // namespace

Observed drive(const std::string& source, const Drive& how) {
  Observed seen;
  const fsa::Compilation compilation = fsa::compile("case.orc", source, {how.limits});
  for (const fsa::Diagnostic& diagnostic : compilation.diagnostics) {
    const bool warns = diagnostic.severity == fsa::Diagnostic::Severity::Warning;
    seen.errors.push_back(std::to_string(diagnostic.line) + ":" + std::to_string(diagnostic.column) +
                          (warns ? ": warning: " : ": ") + diagnostic.message);
  }
  if (compilation.program) Run(load(*compilation.program), how, seen).go();
  return seen;
}

std::shared_ptr<const engine::Executable> executable_of(const std::string& source) {
  const fsa::Compilation compilation = fsa::compile("case.orc", source);
  if (!compilation.program) throw std::runtime_error(compilation.diagnostics.at(0).render());
  return load(*compilation.program);
}

std::string read_whole(const std::filesystem::path& path) {
  return read_file(path, {}, &Limits::source_bytes);
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

}  // namespace troth::test
