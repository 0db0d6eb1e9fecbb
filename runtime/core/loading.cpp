// Bringing a run back into memory.

#include "base/bytes.h"
#include "base/check.h"
#include "runtime/core/core.h"
#include "runtime/replay.h"

namespace troth::runtime {
namespace {

namespace event = engine::event;
using Code = Outcome::Code;

constexpr size_t kExecutablesKept = 256;

// A finished run has no machine to ask.
Outcome outcome_when_finished(const RunRecord& run, const engine::Event& event) {
  const Outcome too_late{Code::Conflict, "the run is " + std::string(txn::name_of(run.status)), run.id};
  const Outcome not_stuck{Code::Conflict, "the pledge is not stuck", run.id};
  const Outcome repeated{Code::Repeated, "", run.id};
  return std::visit(
      Overloaded{
          [&](const event::Cancelled&) { return run.status == txn::Status::Cancelled ? repeated : too_late; },
          [&](const event::Signalled&) { return Outcome(too_late); },
          [&](const event::Paused&) { return Outcome(too_late); },
          [&](const event::Resumed&) { return Outcome(too_late); },
          [&](const event::Retried&) { return Outcome(not_stuck); },
          [&](const event::Resolved&) { return Outcome(not_stuck); },
          [&](const auto&) { return Outcome(repeated); },
      },
      event);
}

}  // namespace

struct Runtime::Core::Loaded {
  std::optional<StoredRun> stored;
  std::optional<engine::Machine> machine;
  std::optional<LoadedProgram> program;  // for a child run that is yet to be born
  std::string fault;
};

std::optional<LoadedProgram> Runtime::Core::read_program(const std::string& name, uint32_t version) {
  if (const auto kept = executables_.find({name, version}); kept != executables_.end()) {
    return LoadedProgram{version, kept->second};
  }
  const std::optional<ProgramRecord> record = store_.program(name, version);
  if (!record) return std::nullopt;
  if (executables_.size() >= kExecutablesKept) executables_.clear();
  const std::pair key(name, record->version);
  if (!executables_.contains(key))
    executables_.emplace(key, engine::load_executable(fsa::decode_program(record->automata)));
  return LoadedProgram{record->version, executables_.at(key)};
}

Resident& Runtime::Core::summon(const std::string& id, std::optional<RunRecord> birth) {
  if (Resident* run = find(id)) return *run;
  Resident& run = admit(id);
  run.birth = std::move(birth);
  load(run);
  return run;
}

void Runtime::Core::load(Resident& run) {
  run.is_loading = true;
  if (!holds(run.record.id)) {
    return post([this, &run] {
      // It may have been taken over meanwhile, and passed over by the sweep since it is here.
      if (holds(run.record.id)) return load(run);
      turn_away(run, [](const engine::Event&) { return handed_on(); });
      evict(run);
    });
  }
  const auto loaded = std::make_shared<Loaded>();
  offload(
      [this, loaded, id = run.record.id, program = run.birth ? run.birth->program : ""] {
        try {
          loaded->stored = store_.load(id);
          if (!loaded->stored) {
            if (!program.empty()) loaded->program = read_program(program, 0);
            return;
          }
          const RunRecord& record = loaded->stored->run;
          if (record.finished && !loaded->stored->checkpoint) return;
          const auto its_program = read_program(record.program, record.version);
          if (!its_program) throw CorruptData("its program is missing");
          loaded->machine = recover_machine(its_program->executable, limits_, *loaded->stored);
        } catch (const CorruptData& error) {
          loaded->fault = error.what();
        }
      },
      [this, loaded, &run] { take_up(run, *loaded); });
}

void Runtime::Core::take_up(Resident& run, Loaded& loaded) {
  run.is_loading = false;
  auto birth = std::exchange(run.birth, std::nullopt);
  if (!loaded.fault.empty()) return quarantine(run, loaded);
  if (!loaded.stored && !loaded.program) {
    const std::string what = birth ? "program named " + birth->program : "such run";
    turn_away(run, [&](const engine::Event&) { return Outcome{Code::NotFound, "there is no " + what}; });
    return evict(run);
  }
  if (!loaded.stored) {
    create(run, std::move(*birth), *loaded.program);
    return pump(run);
  }
  set_record(run, std::move(loaded.stored->run));
  if (!loaded.machine) {
    turn_away(run, [&](const engine::Event& event) { return outcome_when_finished(run.record, event); });
    return evict(run);
  }
  run.machine = std::move(loaded.machine);
  const std::optional<CheckpointRecord>& checkpoint = loaded.stored->checkpoint;
  run.checkpoint_bytes = checkpoint ? checkpoint->bytes.size() : 0;
  run.tail_entries = run.record.entries - (checkpoint ? checkpoint->entries : 0);
  for (const JournalPage& page : loaded.stored->tail) run.tail_bytes += page.bytes.size();
  run.outbox.send_again(*run.machine);
  if (const auto due = run.machine->outstanding().report) report(run, *due);
  if (!run.is_queued) pump(run);
}

void Runtime::Core::turn_away(Resident& run, const std::function<Outcome(const engine::Event&)>& outcome) {
  for (const Arrival& arrival : run.inbox) arrival.promise.keep(outcome(arrival.event));
  for (const Question& question : run.questions)
    question.promise.keep(outcome(event::ParentAsked{question.message}));
  run.inbox.clear();
  run.questions.clear();
}

// The run is left as it is, since its pledges may stand: a restored backup or a mended release can
// still take it up, and every restart tries.
void Runtime::Core::quarantine(Resident& run, Loaded& loaded) {
  const std::string message = "the run cannot be recovered: " + loaded.fault;
  report_trouble(run.record.id, message);
  turn_away(run, [&](const engine::Event&) { return Outcome{Code::Conflict, message, run.record.id}; });
  evict(run);
  if (!loaded.stored || loaded.stored->run.finished) return;
  const auto writes = std::make_shared<std::vector<RunWrite>>(1, RunWrite{loaded.stored->run});
  RunRecord& record = writes->front().run;
  if (record.needs_attention && record.error == message && record.wake_at == kAwake) return;
  record.needs_attention = true;
  record.error = message;
  record.wake_at = kAwake;
  offload([this, writes] { store_.commit(*writes); },
          [this, writes] {
            if (listener_.stored) listener_.stored({writes->front().run, nullptr, nullptr});
          });
}

}  // namespace troth::runtime
