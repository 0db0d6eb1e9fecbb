#include "tests/properties/play.h"

#include <algorithm>
#include <deque>

#include "base/json.h"
#include "fsa/compile.h"

namespace troth::test {
namespace {

namespace action = engine::action;
namespace event = engine::event;

class Player {
 public:
  Player(const std::string& source, const Sites& sites) : sites_(sites), machine_(compiled(source), {}) {}

  Played run(engine::Mode mode) {
    deliver(event::Started{.mode = mode});
    while (machine_.status() == txn::Status::Running && deliver_next()) {
    }
    if (machine_.status() == txn::Status::Halted) note("halt");
    Trace trace = played_.trace;
    std::ranges::sort(trace);
    deliver(event::Cancelled{});
    return {trace, machine_.result(), played_.sent};
  }

 private:
  struct Made {
    std::string label;
    Response response;
    bool pledged = false;
  };

  bool deliver_next() {
    const Millis never = sites_.horizon + 1;
    const auto first = std::ranges::min_element(in_flight_, {}, [&](txn::CallNumber call) {
      return std::tie(calls_.at(call).response.due, calls_.at(call).label);
    });
    const Millis timer = machine_.next_timer().value_or(never);
    now_ = std::min(timer, first == in_flight_.end() ? never : calls_.at(*first).response.due);
    if (now_ >= never) return false;
    if (now_ == timer) {
      deliver(event::TimerFired{});
      return true;
    }
    const txn::CallNumber call = in_flight_.extract(first).value();
    const Response response = calls_.at(call).response;
    calls_.at(call).pledged = response.pledge.has_value();
    deliver(response.value ? engine::Event(event::Replied{call, *response.value, response.pledge})
                           : event::Silenced{call});
    return true;
  }

  void deliver(const engine::Event& first) {
    for (events_.push_back(first); !events_.empty(); events_.pop_front()) {
      for (const engine::Action& action : machine_.apply(now_, events_.front())) take(action);
    }
  }

  void take(const engine::Action& action) {
    if (const auto* published = std::get_if<action::Published>(&action)) {
      note("publish " + published->text);
    } else if (const auto* error = std::get_if<action::ErrorRaised>(&action)) {
      note("error " + error->message);
    } else if (const auto* made = std::get_if<action::CallSite>(&action)) {
      SiteCall call{made->call.site, {}, made->call.time};
      const Json args = parse_json(made->call.args);
      for (const Json& arg : args.items) call.args.push_back(arg.dump());
      calls_[made->call.number] = {call.label(), sites_.respond(call)};
      in_flight_.insert(made->call.number);
      note("call " + call.label());
    } else if (const auto* dropped = std::get_if<action::DropCall>(&action)) {
      in_flight_.erase(dropped->call);
      note("prune " + calls_.at(dropped->call).label);
    } else if (const auto* send = std::get_if<action::Send>(&action)) {
      const Made& call = calls_.at(send->message.call);
      if (call.pledged) played_.sent[send->message.op].insert(call.label);
      events_.emplace_back(event::Answered{send->message, true});
    }
  }

  void note(const std::string& what) { played_.trace.push_back(trace_line(now_, what)); }

  const Sites& sites_;
  engine::Machine machine_;
  Millis now_ = 0;
  std::map<txn::CallNumber, Made> calls_;
  std::set<txn::CallNumber> in_flight_;
  std::deque<engine::Event> events_;
  Played played_;
};

}  // namespace

std::shared_ptr<const engine::Executable> compiled(const std::string& source) {
  fsa::Compilation compilation = fsa::compile("random.orc", source);
  if (compilation.program) return engine::load_executable(std::move(*compilation.program));
  throw std::runtime_error(source + compilation.diagnostics.at(0).render());
}

Played play(const std::string& source, const Sites& sites, engine::Mode mode) {
  return Player(source, sites).run(mode);
}

}  // namespace troth::test
