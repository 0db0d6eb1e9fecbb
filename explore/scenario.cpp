#include "explore/scenario.h"

#include "base/text.h"
#include "explore/same_json.h"

namespace troth::explore {
namespace {

char letter_of(txn::Op op) { return static_cast<char>('a' + static_cast<int>(op)); }

}  // namespace

// Its refusals travel in the pledge's memo, so that they are part of the machine's state.
engine::Event Reply::event_for(txn::CallNumber call) const {
  if (kind == Kind::Halt) return engine::event::Silenced{call};
  if (kind == Kind::Error) return engine::event::CallFailed{call, text, true};
  engine::event::Replied replied{call, text};
  if (pledge) {
    replied.pledge = {.id = "simulated", .kind = *pledge, .revocable = revocable, .pertinent = pertinent};
    for (const txn::Op op : refuses) replied.pledge->memo += letter_of(op);
  }
  return replied;
}

bool is_refused(const txn::Terms& pledge, txn::Op op) {
  return pledge.memo.find(letter_of(op)) != std::string::npos;
}

std::vector<const Reply*> Scenario::replies_for(const txn::Call& call) const {
  static const Reply usual;
  const auto site = sites.find(call.site);
  if (site == sites.end()) return {&usual};
  std::vector<const Reply*> exact;
  std::vector<const Reply*> general;
  for (const Reply& reply : site->second) {
    if (!reply.args) general.push_back(&reply);
    if (reply.args && same_json(*reply.args, call.args)) exact.push_back(&reply);
  }
  if (exact.empty() && general.empty()) {
    throw ScenarioError(call.source + ": the scenario has no reply of " + call.site + " for the args " +
                        abbreviate(call.args, 200));
  }
  return exact.empty() ? general : exact;
}

}  // namespace troth::explore
