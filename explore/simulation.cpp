#include "explore/simulation.h"

#include <algorithm>

namespace troth::explore {
namespace {

namespace action = engine::action;
namespace event = engine::event;

constexpr uint64_t kMostEvents = 1'000'000;
constexpr Millis kPrepareTimeout = 10'000;  // a site's default

class Simulation {
 public:
  Simulation(const Subject& subject, const Scenario& scenario, const Listener& listener)
      : scenario_(scenario), listener_(listener), machine_(subject.executable, subject.limits) {}

  Ending run() {
    apply(event::Started{scenario_.input, scenario_.seed});
    if (scenario_.steps) {
      follow_steps(*scenario_.steps);
    } else {
      follow_script();
    }
    return ending();
  }

 private:
  // How a call was answered, and when.
  struct Given {
    const Reply* reply;
    Millis at;
  };

  void follow_script() {
    for (const Signal& signal : scenario_.signals)
      agenda_.emplace(signal.at, event::Signalled{signal.name, signal.value});
    for (uint64_t events = 0; !machine_.finished(); ++events) {
      while (!agenda_.empty() && machine_.objection(agenda_.begin()->second)) agenda_.erase(agenda_.begin());
      const std::optional<Millis> timer = next_timer();
      if (!timer && agenda_.empty()) return;
      const bool timer_first = timer && (agenda_.empty() || *timer <= agenda_.begin()->first);
      const Millis next = timer_first ? *timer : agenda_.begin()->first;
      if (scenario_.until && next > *scenario_.until) {
        now_ = *scenario_.until;
        return;
      }
      if (events == kMostEvents) {
        throw ScenarioError("the run has not ended after " + std::to_string(kMostEvents) +
                            " events; set `until`, and give its sites a `delay`");
      }
      now_ = next;
      apply(timer_first ? event::TimerFired{} : std::move(agenda_.extract(agenda_.begin()).mapped()));
    }
  }

  void follow_steps(const std::vector<Step>& steps) {
    for (size_t i = 0; i < steps.size(); ++i) {
      try {
        take(steps[i]);
      } catch (const ScenarioError& error) {
        throw ScenarioError("steps[" + std::to_string(i) + "] does not fit the program: " + error.what());
      }
    }
    while (machine_.status() != txn::Status::Running) {
      const std::vector<txn::Message> messages = machine_.outstanding().messages;
      if (messages.empty()) return;
      for (const txn::Message& message : messages) apply(event::Answered{message, true});
    }
  }

  void take(const Step& step) {
    const engine::Event event = event_of(step);
    if (const auto objection = machine_.objection(event)) throw ScenarioError(objection->message);
    const std::optional<Millis> timer = next_timer();
    now_ = step.kind == Step::Kind::Timer ? *timer : std::max(now_, step.at);
    if (timer && *timer < now_) throw ScenarioError("a timer is due first, at " + format_duration(*timer));
    apply(event);
  }

  engine::Event event_of(const Step& step) {
    if (step.kind == Step::Kind::Timer) return event::TimerFired{};
    if (step.kind == Step::Kind::Signal) return event::Signalled{step.name, step.reply.text};
    const std::vector<txn::CallNumber>& calls = calls_[step.name];
    if (step.nth > calls.size())
      throw ScenarioError("there has been no call " + std::to_string(step.nth) + " of " + step.name);
    const txn::CallNumber call = calls[step.nth - 1];
    if (step.kind == Step::Kind::Call) return step.reply.event_for(call);
    const std::vector<txn::Message> messages = machine_.outstanding().messages;
    const auto first = std::ranges::find(messages, call, &txn::Message::call);
    if (first == messages.end() || first->op != step.op)
      throw ScenarioError(step.name + " has no " + std::string(txn::name_of(step.op)) + " to answer");
    return event::Answered{*first, step.ack, step.ack ? "" : kScripted};
  }

  void apply(const engine::Event& event) {
    const std::vector<engine::Action> actions = machine_.apply(scenario_.start + now_, event);
    if (listener_) listener_(now_, event, actions);
    for (const engine::Action& done : actions) {
      if (const auto* stands = std::get_if<action::PledgeStands>(&done)) {
        pledges_.insert_or_assign(stands->pledge.call, stands->pledge);
      } else if (const auto* made = std::get_if<action::CallSite>(&done)) {
        calls_[made->call.site].push_back(made->call.number);
        if (!scenario_.steps) schedule_reply(made->call);
      } else if (const auto* sent = std::get_if<action::Send>(&done); sent != nullptr && !scenario_.steps) {
        schedule_answer(sent->message);
      }
    }
  }

  // Successive calls take successive replies, and the last one repeats.
  void schedule_reply(const txn::Call& call) {
    const std::vector<const Reply*> replies = scenario_.replies_for(call);
    const Reply& reply = *replies[std::min(turns_[replies[0]]++, replies.size() - 1)];
    given_.emplace(call.number, Given{&reply, now_ + reply.delay});
    if (reply.kind != Reply::Kind::Never) agenda_.emplace(now_ + reply.delay, reply.event_for(call.number));
  }

  void schedule_answer(const txn::Message& message) {
    const auto [reply, replied_at] = given_.at(message.call);
    const char* refusal = "";
    if (message.op == txn::Op::CommitInit && reply->ttl && now_ > replied_at + *reply->ttl)
      refusal = "the pledge has expired";
    const txn::Terms terms = machine_.pledge(message.call).second;
    if (terms.kind == txn::PledgeKind::Unknown ? reply->refuses_cancel() : is_refused(terms, message.op))
      refusal = kScripted;
    const bool times_out = txn::is_vote(message.op) && reply->settle_delay >= kPrepareTimeout;
    if (times_out) refusal = "no answer in time";
    agenda_.emplace(now_ + (times_out ? kPrepareTimeout : reply->settle_delay),
                    event::Answered{message, *refusal == '\0', refusal});
  }

  std::optional<Millis> next_timer() const {
    const std::optional<Millis> due = machine_.next_timer();
    return due ? std::optional(*due - scenario_.start) : std::nullopt;
  }

  Ending ending() const {
    Ending end{{machine_.status()}, machine_.result(), machine_.error(), {}, awaited_by(machine_), now_};
    for (const auto& [call, pledge] : pledges_) {
      end.pledges.push_back(pledge);
      if (stands(pledge.state)) end.outcome.standing.push_back({pledge.site, pledge.state});
    }
    std::ranges::sort(end.outcome.standing);
    return end;
  }

  static constexpr const char* kScripted = "the scenario says so";

  const Scenario& scenario_;
  const Listener& listener_;
  engine::Machine machine_;
  Millis now_ = 0;
  std::multimap<Millis, engine::Event> agenda_;
  std::map<std::string, std::vector<txn::CallNumber>> calls_;
  std::map<const Reply*, size_t> turns_;
  std::map<txn::CallNumber, Given> given_;
  std::map<txn::CallNumber, txn::Standing> pledges_;
};

}  // namespace

Ending simulate(const Subject& subject, const Scenario& scenario, const Listener& listener) {
  return Simulation(subject, scenario, listener).run();
}

std::set<std::string> awaited_by(const engine::Machine& machine) {
  std::set<std::string> names;
  for (const txn::Call& call : machine.outstanding().calls) names.insert(call.site);
  for (const std::string& signal : machine.awaited_signals()) names.insert("signal " + signal);
  return names;
}

}  // namespace troth::explore
