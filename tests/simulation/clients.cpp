#include "tests/simulation/clients.h"

#include "base/json.h"
#include "tests/simulation/checks/journals.h"
#include "tests/simulation/programs.h"

namespace troth::simulation {
namespace {

namespace event = engine::event;
using runtime::Outcome;
using runtime::Runtime;
using Code = Outcome::Code;

bool is_success(const Outcome& outcome) {
  return outcome.code == Code::Done || outcome.code == Code::Repeated;
}

}  // namespace

void Clients::soon(Task task) {
  const auto most = world_.chance.pick<Millis>({2, 30, 300, 2500});
  world_.scheduler.outside(world_.chance.between(0, most), std::move(task));
}

void Clients::begin() {
  const Task deploy_main = [this] { deploy_random("Main", [this] { plan(); }); };
  const Task deploy_child = [=, this] { deploy_random("Child", deploy_main); };
  switch (world_.chance.below(6)) {
    case 0: return deploy_random("Grandchild", deploy_child);
    case 1:
    case 2: return deploy_child();
    default: return deploy_main();
  }
}

void Clients::deploy(const std::string& name, const std::string& source, const Task& then) {
  world_.trace("client: deploys " + name + "\n" + source);
  const runtime::ProgramRecord program = compile_program(name, source);
  host_.insist([program](Runtime& troth, Host::Done done) { troth.deploy(program, done); },
               [=, this](const Outcome& outcome) {
                 if (!is_success(outcome)) return world_.violate("a deploy failed: " + outcome.message);
                 deployed_.push_back({.name = name, .version = outcome.version, .source = source});
                 world_.scheduler.outside(0, then);
               });
}

// A program may call those that were deployed before it.
void Clients::deploy_random(const std::string& name, const Task& then) {
  const std::string source = random_program(world_.chance, children_, host_.has_tight_limits());
  if (name != "Main") children_.assign(1, name);
  deploy(name, source, then);
}

void Clients::plan() {
  Chance& chance = world_.chance;
  for (int64_t runs = chance.between(1, 3); runs > 0; --runs) soon([this] { start("Main"); });
  if (chance.one_in(8)) deploy("Gather", gathering_program(), [this] { start("Gather"); });
  if (!chance.one_in(8)) return;
  soon([this] {
    deploy_random("Main", [this] {
      for (const auto& [id, run] : host_.announced()) {
        if (run.program == "Main" && !run.finished) world_.reached("client: new version with runs in flight");
      }
      start("Main");
    });
  });
}

void Clients::start(const std::string& program) {
  const size_t index = starts_.size();
  runtime::StartRequest request{.program = program, .input = "[" + std::to_string(index) + "]"};
  starts_.push_back({request.input});
  world_.trace("client: starts " + program + request.input);
  const auto make = [](const runtime::StartRequest& wanted) {
    return [wanted](Runtime& troth, Host::Done done) { troth.start(wanted, done); };
  };
  const auto hear = [this, index](const Outcome& outcome) { started(index, outcome); };
  // Without a key, a client that gets no answer dare not ask again.
  if (world_.chance.one_in(4)) return host_.ask(make(request), hear);
  request.key = "start " + std::to_string(index);
  if (world_.chance.one_in(4)) host_.insist(make(request), hear);
  host_.insist(make(request), [=, this](const Outcome& outcome) {
    hear(outcome);
    if (!world_.chance.one_in(8)) return;
    runtime::StartRequest other = request;
    other.input = "\"another\"";
    soon([=, this] {
      host_.insist(make(other), [this](const Outcome& refusal) {
        world_.reached("client: key used for another request");
        if (refusal.code != Code::Mismatch) world_.violate("a key was accepted for another input");
      });
    });
  });
}

void Clients::started(size_t index, const Outcome& outcome) {
  if (outcome.code == Code::Unavailable || outcome.code == Code::Overloaded) return;
  if (!is_success(outcome)) return world_.violate("a start failed: " + outcome.message);
  if (outcome.code == Code::Repeated) world_.reached("client: start repeated by key");
  const std::string what = "the answer to start " + starts_[index].input;
  world_.trace("client: " + what + " is " + outcome.run);
  if (host_.spot_check(outcome.run, what, as<event::Started>))
    world_.reached("disk: answer checked against synced bytes");
  std::string& run = starts_[index].run;
  if (!run.empty() && run != outcome.run)
    world_.violate("one key has started " + run + " and " + outcome.run);
  if (!run.empty()) return;
  run = outcome.run;
  if (world_.chance.one_in(2)) {
    world_.scheduler.outside(0, [this, run] {
      if (host_.is_in_first_round(run)) cancel(run);
    });
  }
  for (int acts = world_.chance.pick({0, 0, 1, 2, 4}); acts > 0; --acts) soon([this, run] { meddle(run); });
}

void Clients::meddle(const std::string& started_run) {
  Chance& chance = world_.chance;
  std::string run = started_run;
  const auto known = host_.announced().find(run);
  if (known != host_.announced().end() && known->second.program == "Gather") {
    for (int notes = 0; notes < 3; ++notes) soon([this, run] { signal(run, "note"); });
  }
  // Children can be meddled with like any other run.
  for (const auto& [id, other] : host_.announced()) {
    if (other.parent_call.starts_with(run) && chance.one_in(3)) run = id;
  }
  switch (chance.below(6)) {
    case 0: return cancel(run);
    case 1:
      submit(run, "pauses", event::Paused{"client"});
      if (chance.one_in(3)) return;
      return soon([this, run] { submit(run, "resumes", event::Resumed{"client"}); });
    case 2: return signal(run, "Interrupt");
    default: return signal(run, "go");
  }
}

void Clients::cancel(const std::string& run) {
  submit(run, "cancels", event::Cancelled{"client"}, [this, run](const Outcome& outcome) {
    if (outcome.code == Code::Conflict) return world_.reached("client: cancel too late");
    cancelled_.insert(run);
  });
}

void Clients::submit(const std::string& run, const std::string& what, const engine::Event& event,
                     const Host::Done& done) {
  world_.trace("client: " + what + " " + run);
  host_.insist([=](Runtime& troth, Host::Done tell) { troth.submit(run, event, "", tell); },
               [=, this](const Outcome& outcome) {
                 if (outcome.code == Code::NotFound) return world_.violate(run + " is lost");
                 if (done) done(outcome);
               });
}

void Clients::signal(const std::string& run, const std::string& name) {
  const size_t index = signals_.size();
  const std::string label = name + " " + std::to_string(index);
  const std::string value = "[" + json_string(label) + "]";
  signals_.push_back({run, value});
  world_.trace("client: signals " + run + " " + value);
  const std::string key = world_.chance.one_in(4) ? "" : label;
  const auto request = [=](Runtime& troth, Host::Done done) {
    troth.submit(run, event::Signalled{name, value, "client"}, key, done);
  };
  const auto hear = [=, this](const Outcome& outcome) {
    if (outcome.code == Code::NotFound) world_.violate(run + " is lost");
    if (!is_success(outcome)) return;
    if (outcome.code == Code::Repeated) world_.reached("client: signal repeated by key");
    signals_[index].is_acknowledged = true;
    host_.spot_check(run, "the answer to signal " + value, [&](const runtime::Entry& entry) {
      const auto* signalled = as<event::Signalled>(entry);
      return signalled != nullptr && signalled->value == value;
    });
  };
  if (key.empty()) return host_.ask(request, hear);
  host_.insist(request, hear);
  if (world_.chance.one_in(4)) host_.insist(request, hear);
}

void Clients::wake(const std::string& run, bool is_paused, const std::vector<std::string>& awaited) {
  if (is_paused) return submit(run, "resumes", event::Resumed{"client"});
  for (const std::string& name : awaited) {
    if (name == "note") {
      submit(run, "ends the notes of", event::Signalled{name, "\"end\"", "client"});
    } else {
      signal(run, name);
    }
  }
}

}  // namespace troth::simulation
