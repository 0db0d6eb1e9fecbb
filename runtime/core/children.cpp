// Programs as sites. A parent's call starts a child run, which reports its result as a reply with a
// deferred pledge; the parent's settlement messages are put to the child as questions. Either side
// repeats after a crash, and the child's id follows from the call, so nothing happens twice.

#include "base/json.h"
#include "runtime/core/core.h"
#include "runtime/ids.h"

namespace troth::runtime {
namespace {

namespace event = engine::event;
using Code = Outcome::Code;
using Kind = SiteOutcome::Kind;

// A child may take longer to answer, as when a site of its own is down; the parent then asks again.
constexpr Millis kLongestAttempt = 30'000;

// One argument is the input itself; several are a list.
std::string input_of(const txn::Call& call, const Limits& limits) {
  const Json args = parse_json(call.args, limits);
  return args.items.empty() ? "{}" : args.items.size() == 1 ? args.items[0].dump() : call.args;
}

SiteOutcome outcome_of(const Outcome& outcome, const std::optional<txn::Message>& message) {
  Kind kind = message ? Kind::Refusal : Kind::Rejected;
  if (outcome.code == Code::Overloaded || outcome.code == Code::Unavailable) kind = Kind::Retry;
  if (outcome.code == Code::Done || outcome.code == Code::Repeated)
    kind = message ? Kind::Ack : Kind::Accepted;
  // A child that was never started has nothing to cancel.
  if (outcome.code == Code::NotFound && message && message->op == txn::Op::Cancel) kind = Kind::Ack;
  // One that is there and cannot be loaded may hold pledges.
  if (outcome.code == Code::Conflict && !message) kind = Kind::Unreadable;
  return {.kind = kind, .reason = outcome.message};
}

}  // namespace

Transport::Ticket Runtime::Core::send(const SiteRequest& request, Transport::Done done) {
  const Ticket ticket = ++last_ticket_;
  const auto finish = [this, ticket](SiteOutcome outcome) {
    const auto waiting = child_requests_.extract(ticket);
    if (!waiting) return;
    clock_.cancel(waiting.mapped().timer);
    waiting.mapped().done(std::move(outcome));
  };
  child_requests_.emplace(ticket, ChildRequest{std::move(done), after(kLongestAttempt, [finish] {
                                                 finish({.reason = "the child run has not answered yet"});
                                               })});
  const Promise answer = promise(
      [finish, message = request.message](const Outcome& outcome) { finish(outcome_of(outcome, message)); });
  // Posted, since the courier is in the middle of a lane. Posts keep their order, so a cancel follows its
  // call.
  post([this, request, answer] {
    if (!request.message) return start_child(request, answer);
    Resident& child = summon(child_run_id(request.run, request.call));
    std::erase_if(child.questions,
                  [&](const Question& earlier) { return earlier.message == *request.message; });
    child.questions.push_back({*request.message, answer});
    deliver(child, {now(), event::ParentAsked{*request.message}});
  });
  return ticket;
}

void Runtime::Core::abandon(Ticket ticket) {
  if (const auto waiting = child_requests_.extract(ticket)) clock_.cancel(waiting.mapped().timer);
}

void Runtime::Core::start_child(const SiteRequest& request, const Promise& promise) {
  const Resident* parent = find(request.run);
  if (parent == nullptr || parent->is_loading) return;
  RunRecord birth{.program = policy(request.call).program,
                  .created = request.call.time,
                  .parent_call = call_id(request.run, request.call.number),
                  .depth = parent->record.depth + 1,
                  .bindings = parent->record.bindings,
                  .traceparent = parent->record.traceparent};
  if (birth.depth > limits_.child_depth)
    return promise.keep({Code::Mismatch, LimitExceeded(limits_, &Limits::child_depth).what()});
  if (is_overloaded(birth.program))
    return promise.keep({Code::Overloaded, LimitExceeded(limits_, &Limits::active_runs).what()});
  event::Started started = start_event(input_of(request.call, widest_limits()), engine::Mode::Child);
  deliver(summon(child_run_id(request.run, request.call), std::move(birth)),
          {now(), std::move(started), promise});
}

void Runtime::Core::answer_questions(Resident& child) {
  std::erase_if(child.questions, [&](const Question& question) {
    const auto answer = child.machine->answer_to_parent(question.message);
    if (answer)
      answer_when_stored(child, question.promise,
                         {answer->ack ? Code::Done : Code::Conflict, answer->reason});
    return answer.has_value();
  });
}

void Runtime::Core::report(Resident& child, const engine::action::Report& report) {
  const CallAddress parent = *parse_call_id(child.record.parent_call);
  engine::Event reply = event::Silenced{parent.call};
  if (report.result)
    reply =
        event::Replied{parent.call, *report.result, txn::Terms{child.record.id, txn::PledgeKind::Deferred}};
  if (report.error) reply = event::CallFailed{parent.call, *report.error, true};
  child.is_reporting = true;
  const Promise stored =
      promise([this, id = child.record.id, epoch = std::weak_ptr(epoch_)](const Outcome& outcome) {
        // If the parent cannot be loaded, the child stays awake, and reports again after a restart.
        if (epoch.expired() || outcome.code == Code::Conflict || outcome.code == Code::Unavailable) return;
        Resident& reporter = summon(id);
        reporter.is_reporting = false;
        deliver(reporter, {now(), event::Reported{}});
      });
  post([this, run = parent.run, reply, stored] { deliver(summon(run), {now(), reply, stored}); });
}

}  // namespace troth::runtime
