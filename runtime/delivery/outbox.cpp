#include "runtime/delivery/outbox.h"

#include <algorithm>

#include "base/check.h"
#include "base/json.h"
#include "runtime/delivery/line.h"

namespace troth::runtime {

namespace action = engine::action;
namespace event = engine::event;

Outbox::Outbox(Courier& courier, Recipient& recipient, const RunRecord& run)
    : courier_(courier), recipient_(recipient), run_(run) {}

Outbox::~Outbox() {
  if (lines_.empty()) return;
  // One line's going must not let another of these depart.
  courier_.hold();
  lines_.clear();
  courier_.release();
}

bool Outbox::sends(const engine::Action& action) {
  return std::holds_alternative<action::CallSite>(action) || std::holds_alternative<action::Send>(action);
}

Outbox::Line& Outbox::line_for(const txn::Call& call) {
  std::unique_ptr<Line>& line = lines_[call.number];
  if (line) return *line;
  SiteRequest request{.run = run_.id, .call = call, .traceparent = run_.traceparent};
  if (!run_.bindings.empty() && !call.found_at_run_time) {
    const Json bindings = parse_json(run_.bindings);
    if (const Json* url = bindings.find(call.site)) request.bound_url = url->text;
  }
  line = std::make_unique<Line>(*this, std::move(request));
  return *line;
}

void Outbox::send(const txn::Message& message, const engine::Machine& machine) {
  // It may have been withdrawn since. An empty line that waited for it goes too.
  if (machine.objection(event::Answered{message})) return perform(action::Withdraw{message}, machine);
  const auto [call, terms] = machine.pledge(message.call);
  line_for(call).send(message, terms);
}

void Outbox::perform(const engine::Action& action, const engine::Machine& machine) {
  std::visit(Overloaded{
                 [&](const action::CallSite& call) { line_for(call.call).call(false); },
                 [&](const action::Send& sent) { send(sent.message, machine); },
                 [&](const action::DropCall& drop) {
                   if (const auto line = lines_.find(drop.call); line != lines_.end())
                     line->second->drop_call();
                 },
                 [&](const action::Withdraw& withdrawn) {
                   const auto line = lines_.find(withdrawn.message.call);
                   if (line != lines_.end()) line->second->withdraw(withdrawn.message);
                 },
                 [](const auto&) {},
             },
             action);
}

void Outbox::send_again(const engine::Machine& machine) {
  const engine::Outstanding outstanding = machine.outstanding();
  for (const txn::Message& message : outstanding.messages) send(message, machine);
  for (const txn::Call& call : outstanding.calls) {
    const bool withheld = std::ranges::binary_search(outstanding.withheld, call.number);
    line_for(call).call(!withheld, withheld);
  }
}

void Outbox::cleared(txn::CallNumber call) {
  if (const auto line = lines_.find(call); line != lines_.end()) line->second->cleared();
}

bool Outbox::has_unrepeatable_call_out() const {
  return std::ranges::any_of(lines_,
                             [](const auto& line) { return line.second->has_unrepeatable_call_out(); });
}

engine::Event Outbox::interpret(engine::Event event, const engine::Machine& machine) {
  const auto* reply = std::get_if<event::Replied>(&event);
  const auto* silence = std::get_if<event::Silenced>(&event);
  const auto* failure = std::get_if<event::CallFailed>(&event);
  if (reply == nullptr && silence == nullptr && failure == nullptr) return event;
  const txn::CallNumber call = reply != nullptr     ? reply->call
                               : silence != nullptr ? silence->call
                                                    : failure->call;
  if (!machine.objection(event::Silenced{call})) {
    if (const auto line = lines_.find(call); line != lines_.end()) line->second->forget_call();
    return event;
  }
  const bool cancel_waits = !machine.objection(event::RepliedLate{call});
  if (!cancel_waits || courier_.policy(machine.pledge(call).first).cancels_by_call) return event;
  if (reply != nullptr && reply->pledge) return event::RepliedLate{call, *reply->pledge};
  if (failure != nullptr && !failure->outcome_known) return event;
  return event::Answered{{call, txn::Op::Cancel}, true, "the call left nothing to undo"};
}

}  // namespace troth::runtime
