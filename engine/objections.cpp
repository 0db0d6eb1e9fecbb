#include "base/check.h"
#include "engine/machine_state.h"

namespace troth::engine {
namespace {

using Verdict = std::optional<Objection>;

Verdict redundant_if(bool condition, const char* message) {
  return condition ? Verdict({Objection::Kind::Redundant, message}) : std::nullopt;
}

Verdict conflict(std::string message) { return Objection{Objection::Kind::Conflict, std::move(message)}; }

}  // namespace

std::optional<Objection> Machine::objection(const Event& event) const {
  const State& run = *state_;
  const txn::Book& book = run.coordinator.book();
  const auto too_late = [&] { return conflict("the run is " + std::string(txn::name_of(status()))); };
  const auto unless_made = [&](txn::CallNumber call, Verdict verdict) {
    return call == 0 || call > run.world.last_call()
               ? Objection{Objection::Kind::Unknown, "the run has made no such call"}
               : verdict;
  };
  const auto unless_waiting = [&](txn::CallNumber call) {
    return unless_made(call, redundant_if(!run.world.calls().contains(call), "the call no longer waits"));
  };
  const auto unless_stuck = [&](txn::CallNumber call) -> Verdict {
    if (!book.stuck().contains(call)) return unless_made(call, conflict("the pledge is not stuck"));
    if (!run.coordinator.can_intervene(call))
      return conflict("a settlement is under way; try again once it is over");
    return std::nullopt;
  };
  if (run.started == std::holds_alternative<event::Started>(event))
    return conflict("a run starts once, and first");
  return std::visit(
      Overloaded{
          [&](const event::Started&) -> Verdict { return std::nullopt; },
          [&](const event::Replied& reply) { return unless_waiting(reply.call); },
          [&](const event::Silenced& silence) { return unless_waiting(silence.call); },
          [&](const event::CallFailed& failure) { return unless_waiting(failure.call); },
          [&](const event::Accepted& acceptance) {
            const Verdict verdict = unless_waiting(acceptance.call);
            return verdict
                       ? verdict
                       : redundant_if(run.world.calls().at(acceptance.call).stage == World::Stage::Accepted,
                                      "it is accepted");
          },
          [&](const event::Withheld& change) { return unless_waiting(change.call); },
          [&](const event::TimerFired&) { return redundant_if(!next_timer(), "no timer is set"); },
          [&](const event::Signalled&) { return run.is_running() ? std::nullopt : too_late(); },
          [&](const event::Cancelled&) -> Verdict {
            if (run.coordinator.can_abandon()) return std::nullopt;
            const auto ending = run.coordinator.ending();
            if (ending == txn::Status::Cancelled) return redundant_if(true, "the run is cancelled");
            if (txn::is_final(status())) return too_late();
            return conflict(ending ? "the run is ending already" : "the commit is decided");
          },
          [&](const event::Paused&) {
            return run.is_running() ? redundant_if(run.paused, "the run is paused") : too_late();
          },
          [&](const event::Resumed&) {
            return run.is_running() ? redundant_if(!run.paused, "the run is not paused") : too_late();
          },
          [&](const event::Answered& answer) {
            return redundant_if(!book.awaits(answer.message), "no answer is awaited");
          },
          [&](const event::Retried& retry) {
            const Verdict verdict = unless_stuck(retry.call);
            return verdict ? verdict
                           : redundant_if(book.at(retry.call).is_being_retried(), "it is being retried");
          },
          [&](const event::Resolved& resolution) {
            using enum txn::PledgeState;
            const bool is_end =
                resolution.state == Committed || resolution.state == Revoked || resolution.state == Released;
            return is_end ? unless_stuck(resolution.call)
                          : conflict("a pledge is resolved as committed, revoked or released");
          },
          [&](const event::ParentAsked& asked) {
            return redundant_if(run.world.mode != Mode::Child || !run.coordinator.is_news(asked.message),
                                "it is known");
          },
          [&](const event::Reported&) { return redundant_if(!run.report(), "no report is due"); },
          [&](const event::RepliedLate& reply) {
            const bool wanted = book.awaits({reply.call, txn::Op::Cancel}) &&
                                book.at(reply.call).terms.kind == txn::PledgeKind::Unknown;
            return redundant_if(!wanted, "no cancel waits for it");
          },
      },
      event);
}

}  // namespace troth::engine
