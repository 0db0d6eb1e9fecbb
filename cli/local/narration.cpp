#include "cli/local/narration.h"

#include <algorithm>
#include <cstdio>
#include <iostream>

#include "base/check.h"
#include "base/text.h"

namespace troth::cli {
namespace {

namespace action = engine::action;
namespace event = engine::event;

constexpr size_t kLongestValue = 100;

std::string brief(std::string_view json) { return abbreviate(json, kLongestValue); }

std::string padded(const std::string& text, size_t width) {
  return text + std::string(width - std::min(width, count_code_points(text)) + 2, ' ');
}

}  // namespace

std::string Narration::site_of(txn::CallNumber call) const {
  const auto found = sites_.find(call);
  return found != sites_.end() ? found->second : "call " + std::to_string(call);
}

std::string Narration::describe(const engine::Event& event) {
  return std::visit(Overloaded{
                        [&](const event::Replied& reply) {
                          const std::string pledge =
                              reply.pledge ? ", with " +
                                                 std::string(reply.pledge->kind == txn::PledgeKind::Instant
                                                                 ? "an instant"
                                                                 : "a deferred") +
                                                 " pledge"
                                           : "";
                          return "reply   " + site_of(reply.call) + " = " + brief(reply.value) + pledge;
                        },
                        [&](const event::Silenced& silence) { return "silent  " + site_of(silence.call); },
                        [&](const event::Answered& answer) {
                          return "settle  " + site_of(answer.message.call) + " " +
                                 std::string(txn::name_of(answer.message.op)) +
                                 (answer.ack ? ": ack" : ": refused (" + answer.reason + ")");
                        },
                        [](const event::Signalled& signal) {
                          return "signal  " + signal.name + " = " + brief(signal.value);
                        },
                        [](const event::TimerFired&) { return std::string("timer"); },
                        [](const auto&) { return std::string(); },
                    },
                    event);
}

std::string Narration::describe(const engine::Action& action) {
  if (const auto* made = std::get_if<action::CallSite>(&action)) {
    remember(made->call.number, made->call.site);
    return "call    " + made->call.site + "(" +
           brief(std::string_view(made->call.args).substr(1, made->call.args.size() - 2)) + ")";
  }
  if (const auto* dropped = std::get_if<action::DropCall>(&action))
    return "prune   " + site_of(dropped->call);
  if (const auto* error = std::get_if<action::ErrorRaised>(&action))
    std::cerr << fsa::render_error(program_, error->source, error->message);
  if (const auto* printed = std::get_if<action::Printed>(&action))
    (quiet_ ? std::cerr : std::cout) << printed->text << std::flush;
  return {};
}

void Narration::tell(const runtime::Entry& entry) {
  const std::string line = std::visit(Overloaded{
                                          [&](const runtime::AttemptFailed& attempt) {
                                            return "retry   " + site_of(attempt.call) + ": " + attempt.reason;
                                          },
                                          [&](const auto& other) { return describe(other); },
                                      },
                                      entry.what);
  if (quiet_ || line.empty()) return;
  char time[32];
  std::snprintf(time, sizeof time, "%7.3fs  ", static_cast<double>(entry.time - start_) / 1000);
  std::cout << prefix_ << time << printable(line) << '\n' << std::flush;
}

std::string summarise(const runtime::RunView& view) {
  const runtime::RunRecord& run = view.run;
  std::string text = "\nRun " + run.id + ": " + std::string(txn::name_of(run.status)) + "\n";
  if (run.result) text += "Result: " + printable(*run.result) + "\n";
  if (run.error) text += "Why: " + printable(*run.error) + "\n";
  size_t site_width = 4;
  for (const txn::Standing& pledge : view.pledges)
    site_width = std::max(site_width, count_code_points(printable(pledge.site)));
  const auto row = [&](const std::string& site, std::string_view state, const std::string& why) {
    text += padded(site, site_width) +
            padded(std::string(state), txn::name_of(txn::PledgeState::Committed).size()) + why + "\n";
  };
  if (!view.pledges.empty()) {
    text += "\n";
    row("SITE", "STATE", "WHY");
  }
  for (const txn::Standing& pledge : view.pledges)
    row(printable(pledge.site), txn::name_of(pledge.state), printable(pledge.reason));
  return text;
}

}  // namespace troth::cli
