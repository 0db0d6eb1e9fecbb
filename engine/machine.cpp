#include "base/check.h"
#include "base/codec.h"
#include "engine/checkpoint.h"
#include "engine/machine_state.h"

namespace troth::engine {
namespace {

constexpr uint64_t kCheckpointFormat = 1;

}  // namespace

void Machine::State::visit(Visitor& visitor) {
  visitor.scalar(started);
  visitor.scalar(paused);
  visitor.scalar(reported);
  visitor.scalar(search_debt);
  world.visit(visitor);
  tokens.visit(visitor);
}

std::optional<action::Report> Machine::State::report() const {
  if (world.mode != Mode::Child || reported) return std::nullopt;
  if (coordinator.is_on_offer()) return action::Report{result};
  const txn::Status status = coordinator.status();
  if (!txn::is_final(status)) return std::nullopt;
  // To its parent, a child that halts without an error is a silent site.
  if (status == txn::Status::Halted && world.last_error.empty()) return action::Report{};
  return action::Report{std::nullopt, "the child run is " + std::string(txn::name_of(status)) +
                                          (coordinator.error() ? ": " + *coordinator.error() : "")};
}

Machine::Machine(std::shared_ptr<const Executable> executable, const Limits& limits, Observer* observer)
    : state_(std::make_unique<State>(std::move(executable), limits, observer)) {}
Machine::Machine(Machine&&) noexcept = default;
Machine& Machine::operator=(Machine&&) noexcept = default;
Machine::~Machine() = default;

std::string Machine::checkpoint() {
  TROTH_CHECK(!state_->in_round);
  std::string bytes;
  ByteWriter out(bytes);
  out.natural(kCheckpointFormat);
  encode(out, state_->result);
  state_->coordinator.save(out);
  write_heap(out, state_->roots());
  return bytes;
}

Machine Machine::restore(std::shared_ptr<const Executable> executable, const Limits& limits,
                         std::string_view checkpoint) {
  // What fitted once is let in; the next round holds it to today's limits.
  Machine machine(std::move(executable), widest_limits());
  State& state = *machine.state_;
  ByteReader in(checkpoint);
  if (in.natural() != kCheckpointFormat) throw CorruptData("a checkpoint is in an unknown format");
  decode(in, state.result);
  state.coordinator = txn::Coordinator::load(in);
  read_heap(in, *state.executable, state.heap, state.roots());
  if (!in.done()) throw CorruptData("a checkpoint goes on past its end");
  machine.set_limits(limits);
  return machine;
}

void Machine::set_limits(const Limits& limits) { state_->heap.limits = limits; }

void Machine::begin(Millis now, const Event& event) {
  TROTH_CHECK(!state_->in_round || std::holds_alternative<event::Cancelled>(event));
  if (!objection(event)) state_->begin(now, event);
}

bool Machine::advance(uint64_t steps) { return !state_->in_round || state_->advance(steps); }
bool Machine::in_round() const { return state_->in_round; }
std::vector<Action> Machine::take_actions() { return std::exchange(state_->world.actions, {}); }

std::vector<Action> Machine::apply(Millis now, const Event& event) {
  begin(now, event);
  advance(UINT64_MAX);
  return take_actions();
}

txn::Status Machine::status() const { return state_->coordinator.status(); }

const std::optional<std::string>& Machine::result() const {
  static const std::optional<std::string> none;
  return txn::is_final(status()) ? state_->result : none;
}

const std::optional<std::string>& Machine::error() const {
  static const std::optional<std::string> none;
  return txn::is_final(status()) ? state_->coordinator.error() : none;
}

bool Machine::has_failed() const { return state_->coordinator.ending() == txn::Status::Failed; }
bool Machine::paused() const { return state_->paused; }
uint32_t Machine::cleanup_pending() const { return state_->coordinator.cleanup_pending(); }
bool Machine::needs_attention() const { return !state_->coordinator.book().stuck().empty(); }

bool Machine::finished() const {
  return txn::is_final(status()) && state_->coordinator.book().busy().empty() && !needs_attention() &&
         !state_->report();
}

Millis Machine::time() const { return state_->world.time; }
uint64_t Machine::steps() const { return state_->heap.steps(); }
uint64_t Machine::steps_in_round() const { return state_->heap.steps_in_round(); }

std::optional<Millis> Machine::next_timer() const {
  return paused() ? std::nullopt : state_->world.next_timer();
}
std::vector<std::string> Machine::awaited_signals() const { return state_->world.awaited_signals(); }

Outstanding Machine::outstanding() const {
  Outstanding all{.report = state_->report()};
  for (const auto& [number, pending] : state_->world.calls()) {
    if (pending.stage != World::Stage::Accepted) all.calls.push_back(pending.call);
    if (pending.stage == World::Stage::Withheld) all.withheld.push_back(number);
  }
  const txn::Book& book = state_->coordinator.book();
  for (const txn::CallNumber call : book.busy()) {
    const std::vector<txn::Message>& messages = book.at(call).unanswered;
    all.messages.insert(all.messages.end(), messages.begin(), messages.end());
  }
  return all;
}

std::pair<const txn::Call&, const txn::Terms&> Machine::pledge(txn::CallNumber call) const {
  const txn::Pledge& pledge = state_->coordinator.book().at(call);
  return {pledge.call, pledge.terms};
}

std::optional<event::Answered> Machine::answer_to_parent(const txn::Message& message) const {
  auto answer = state_->coordinator.answer_for(message);
  if (!answer) return std::nullopt;
  return event::Answered{message, answer->ack, std::move(answer->reason)};
}

void Machine::show_tokens(Observer& observer) const { state_->tokens.show(observer); }

}  // namespace troth::engine
