#include "explore/verify/trace.h"

#include <algorithm>
#include <utility>

#include "base/check.h"

namespace troth::explore {
namespace {

namespace event = engine::event;

// Round `later` comes at least `gap` after round `earlier`; the gap may be negative.
struct Gap {
  size_t earlier;
  size_t later;
  Millis gap;
};

std::vector<Gap> gaps_between(const std::vector<Round>& rounds) {
  struct Timer {
    size_t set_in;
    Millis delay;
  };
  std::vector<Gap> gaps;
  std::vector<Timer> timers;
  for (size_t now = 0; now < rounds.size(); ++now) {
    const std::optional<Zone::Firing>& firing = rounds[now].move.firing;
    if (now > 0) gaps.push_back({now - 1, now, 0});
    for (size_t i = 0; i < timers.size(); ++i) {
      const bool fires = firing && std::ranges::binary_search(firing->timers, i);
      if (fires) gaps.push_back({timers[i].set_in, now, timers[i].delay});
      // No round passes a timer, and one that a firing leaves out is due strictly later.
      gaps.push_back({now, timers[i].set_in, (firing && !fires ? 1 : 0) - timers[i].delay});
    }
    const std::vector<Timer> before = std::exchange(timers, {});
    for (const size_t left : rounds[now].timers_left) timers.push_back(before[left]);
    for (const Millis delay : rounds[now].new_delays) timers.push_back({now, delay});
  }
  return gaps;
}

// Bellman and Ford's relaxation. The zones have shown that there is a solution.
std::vector<Millis> earliest_times(const std::vector<Round>& rounds) {
  const std::vector<Gap> gaps = gaps_between(rounds);
  std::vector<Millis> times(rounds.size());
  bool changed = true;
  for (size_t pass = 0; std::exchange(changed, false); ++pass) {
    TROTH_CHECK(pass <= rounds.size());
    for (const auto& [earlier, later, gap] : gaps) {
      changed = changed || times[later] < times[earlier] + gap;
      times[later] = std::max(times[later], times[earlier] + gap);
    }
  }
  return times;
}

// Follows each call through the search's renumberings, to name it by its site and turn.
class CallNames {
 public:
  void follow(const Round& round) {
    for (const engine::Action& action : round.actions) {
      if (const auto* made = std::get_if<engine::action::CallSite>(&action))
        names_[made->call.number] = {made->call.site, ++calls_of_[made->call.site]};
    }
    if (!round.renumbering) return;
    for (auto& [call, name] : std::exchange(names_, {})) {
      if (round.renumbering->live.contains(call)) names_[(*round.renumbering)(call)] = std::move(name);
    }
  }

  Step step(Step::Kind kind, txn::CallNumber call) const {
    return {.kind = kind, .name = names_.at(call).first, .nth = names_.at(call).second};
  }

 private:
  std::map<txn::CallNumber, std::pair<std::string, uint32_t>> names_;
  std::map<std::string, uint32_t> calls_of_;
};

Step step_of(const Move& move, const CallNames& names) {
  const auto answer_to = [&](txn::CallNumber call) {
    Step step = names.step(Step::Kind::Call, call);
    step.reply = *move.reply;
    return step;
  };
  return std::visit(Overloaded{[&](const event::Replied& reply) { return answer_to(reply.call); },
                               [&](const event::Silenced& silence) { return answer_to(silence.call); },
                               [&](const event::Answered& answer) {
                                 Step step = names.step(Step::Kind::Settle, answer.message.call);
                                 step.op = answer.message.op;
                                 step.ack = answer.ack;
                                 return step;
                               },
                               [](const event::Signalled& signal) {
                                 return Step{.kind = Step::Kind::Signal,
                                             .name = signal.name,
                                             .reply = {.text = signal.value}};
                               },
                               [](const auto& /*timer*/) { return Step{}; }},
                    move.event);
}

bool goes_without_saying(const Round& round) {
  const auto* answer = std::get_if<event::Answered>(&round.move.event);
  return !round.was_running && answer != nullptr && answer->ack;
}

}  // namespace

Scenario trace_of(const Setting& setting, const std::vector<uint32_t>& choices) {
  std::vector<Round> rounds;
  Situation situation(setting);
  situation = situation.after(situation.start(), &rounds);
  for (const uint32_t choice : choices) situation = situation.after(situation.moves()[choice], &rounds);
  while (goes_without_saying(rounds.back())) rounds.pop_back();

  const std::vector<Millis> times = earliest_times(rounds);
  std::vector<Step> steps;
  CallNames names;
  for (size_t i = 1; i < rounds.size(); ++i) {
    names.follow(rounds[i - 1]);
    steps.emplace_back(step_of(rounds[i].move, names)).at = times[i] - times[0];
  }
  const Scenario& given = setting.scenario;
  return {.input = given.input, .seed = given.seed, .start = given.start, .steps = std::move(steps)};
}

}  // namespace troth::explore
