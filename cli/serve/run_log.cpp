#include "cli/serve/run_log.h"

#include "runtime/ids.h"

namespace troth::cli {
namespace {

namespace action = engine::action;
using Level = http::Log::Level;

bool is_alarming(txn::Status status) { return status == txn::Status::Failed || status == txn::Status::Mixed; }

void log_action(http::Log& log, const runtime::RunRecord& run, const engine::Action& what) {
  if (const auto* changed = std::get_if<action::StatusChanged>(&what)) {
    log.write(is_alarming(changed->status) ? Level::Warning : Level::Debug, run.id,
              run.program + " is " + std::string(name_of(changed->status)) +
                  (changed->error ? ": " + *changed->error : ""));
  } else if (const auto* raised = std::get_if<action::ErrorRaised>(&what)) {
    log.write(Level::Debug, run.id, raised->source + ": " + raised->message);
  } else if (const auto* stands = std::get_if<action::PledgeStands>(&what)) {
    const txn::Standing& pledge = stands->pledge;
    if (pledge.state != txn::PledgeState::Stuck) return;
    log.write(Level::Warning, run.id,
              "pledge " + runtime::call_id(run.id, pledge.call) + " of " + pledge.site +
                  " is stuck: " + pledge.reason);
  }
}

}  // namespace

void log_update(http::Log& log, const runtime::RunUpdate& update) {
  const runtime::RunRecord& run = update.run;
  if (update.page == nullptr || !(run.needs_attention || is_alarming(run.status) || log.wants(Level::Debug)))
    return;
  for (const runtime::Entry& entry : runtime::decode_entries(update.page->bytes)) {
    if (const auto* what = std::get_if<engine::Action>(&entry.what)) log_action(log, run, *what);
  }
}

}  // namespace troth::cli
