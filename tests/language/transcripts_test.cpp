// Settlements as text. In transcripts/, a line that is not indented is a command, and the indented
// lines after it are what the run did. TROTH_REWRITE=1 writes those anew, for a person to review.

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "base/check.h"
#include "tests/language/driver.h"

namespace troth::test {
namespace {

namespace action = engine::action;
namespace event = engine::event;

std::string describe(const txn::Message& message) {
  return std::string(txn::name_of(message.op)) + " " + std::to_string(message.call) +
         (message.settlement == 0 ? "" : " in s" + std::to_string(message.settlement));
}

std::string describe(const engine::Action& action) {
  return std::visit(
      Overloaded{
          [](const action::CallSite& made) {
            return "call " + std::to_string(made.call.number) + " " + made.call.site + made.call.args;
          },
          [](const action::DropCall& drop) { return "drop call " + std::to_string(drop.call); },
          [](const action::Send& send) { return "send " + describe(send.message); },
          [](const action::Withdraw& withdrawn) { return "withdraw " + describe(withdrawn.message); },
          [](const action::PledgeStands& stands) {
            return "pledge " + std::to_string(stands.pledge.call) + " " +
                   std::string(txn::name_of(stands.pledge.state)) + ": " + stands.pledge.reason;
          },
          [](const action::StatusChanged& changed) {
            return "status " + std::string(txn::name_of(changed.status)) +
                   (changed.result ? " " + *changed.result : "") +
                   (changed.error ? ": " + *changed.error : "");
          },
          [](const action::TimerSet& timer) { return "timer at " + std::to_string(timer.due); },
          [](const action::ErrorRaised& error) { return "error " + error.source + ": " + error.message; },
          [](const action::Report& report) {
            return "report " + report.result.value_or(report.error.value_or("silence"));
          },
          [](const auto& output) { return "output " + output.text; },
      },
      action);
}

class Player {
 public:
  std::string play(const std::string& line) {
    std::istringstream in(line);
    std::string command;
    in >> command;
    if (command == "run" || command == "child") {
      executable_ = executable_of("site A site B site C\n" + line.substr(command.size() + 1));
      machine_.emplace(executable_, Limits{});
      asked_.reset();
      now_ = 0;
      return apply(event::Started{.mode = command == "run" ? engine::Mode::Goal : engine::Mode::Child});
    }
    if (command == "state") {
      return "  cleanup_pending " + std::to_string(machine_->cleanup_pending()) +
             (machine_->needs_attention() ? ", needs attention" : "") +
             (machine_->finished() ? ", finished" : "") + "\n";
    }
    return apply(event_of(command, in));
  }

 private:
  engine::Event event_of(const std::string& command, std::istringstream& in) {
    if (command == "cancel") return event::Cancelled{};
    if (command == "pause") return event::Paused{};
    if (command == "resume") return event::Resumed{};
    if (command == "reported") return event::Reported{};
    uint32_t number = 0;
    std::string word;
    in >> number >> word;
    if (command == "at") return now_ = number, event::TimerFired{};
    if (command == "signal") return event::Signalled{word, std::to_string(number)};
    if (command == "silent") return event::Silenced{number};
    if (command == "lost") return event::CallFailed{number, "no reply"};
    if (command == "retry") return event::Retried{number};
    if (command == "resolve")
      return event::Resolved{number, *txn::from_name<txn::PledgeState>(word), "ops", "by phone"};
    if (command == "parent")
      return event::ParentAsked{*(asked_ = txn::Message{1, *txn::from_name<txn::Op>(word), number})};
    if (command == "ack" || command == "refuse") {
      for (const txn::Message& message : machine_->outstanding().messages) {
        if (message.call == number) return event::Answered{message, command == "ack", "no"};
      }
      return event::Answered{{number}};
    }
    const txn::Terms terms{.id = "p",
                           .kind = word == "deferred" ? txn::PledgeKind::Deferred : txn::PledgeKind::Instant,
                           .revocable = word != "irrevocable"};
    if (command == "late") return event::RepliedLate{number, terms};
    if (command != "reply") throw std::runtime_error("unknown command " + command);
    return event::Replied{number, std::to_string(number),
                          word == "plain" ? std::nullopt : std::optional(terms)};
  }

  std::string apply(const engine::Event& event) {
    std::string out;
    if (const auto objection = machine_->objection(event)) out += "  ignored: " + objection->message + "\n";
    for (const engine::Action& action : machine_->apply(now_, event)) out += "  " + describe(action) + "\n";
    machine_ = engine::Machine::restore(executable_, {}, machine_->checkpoint());
    if (const auto answer = asked_ ? machine_->answer_to_parent(*asked_) : std::nullopt) {
      out += answer->ack ? "  answer ack\n" : "  answer refused: " + answer->reason + "\n";
      asked_.reset();
    }
    return out;
  }

  std::shared_ptr<const engine::Executable> executable_;
  std::optional<engine::Machine> machine_;
  std::optional<txn::Message> asked_;
  Millis now_ = 0;
};

TEST(Transcripts, AreAsRecorded) {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator("tests/language/transcripts")) {
    const std::string recorded = read_whole(entry.path());
    Player player;
    std::string played;
    for (const std::string& line : lines_of(recorded)) {
      if (line.starts_with("  ")) continue;
      played += line + "\n" + (line.empty() || line.starts_with('#') ? "" : player.play(line));
    }
    if (std::getenv("TROTH_REWRITE") != nullptr) std::ofstream(entry.path()) << played;
    EXPECT_EQ(played, recorded) << entry.path();
    ++files;
  }
  EXPECT_GT(files, 3);
}

}  // namespace
}  // namespace troth::test
