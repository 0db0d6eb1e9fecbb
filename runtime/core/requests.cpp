#include "base/bytes.h"
#include "base/digest.h"
#include "runtime/core/core.h"
#include "runtime/ids.h"

namespace troth::runtime {
namespace {

using Code = Outcome::Code;

std::string fingerprint(std::string_view name, std::string_view body) {
  return sha256({name, "\n", body}).substr(0, 16);
}

}  // namespace

bool Runtime::Core::refuses(const Promise& promise) const {
  if (available_ && !stopping_) return false;
  promise.keep({Code::Unavailable, stopping_ ? "the server is stopping" : "the database is not available"});
  return true;
}

void Runtime::Core::deploy(ProgramRecord program, const Promise& promise) {
  if (refuses(promise)) return;
  program.created = now();
  const auto deployed = std::make_shared<Store::Deployed>();
  const std::string name = program.name;
  offload([this, deployed, program = std::move(program)] { *deployed = store_.add_program(program); },
          [this, deployed, name, promise] {
            latest_.erase(name);
            promise.keep_now(
                {.code = deployed->is_new ? Code::Done : Code::Repeated, .version = deployed->version});
          });
}

// Requests with one key go one at a time, so that each finds what the one before it stored.
void Runtime::Core::unless_key_is_used(KeyRecord key, const Promise& promise,
                                       std::function<void(KeyRecord, const Promise&)> proceed) {
  const auto [waiting, is_first] = keys_in_use_.try_emplace({key.scope, key.key});
  if (!is_first) {
    waiting->second.emplace_back([=, this] { unless_key_is_used(key, promise, proceed); });
    return;
  }
  const Promise then_next = this->promise(
      [this, promise, name = waiting->first, epoch = std::weak_ptr(epoch_)](const Outcome& outcome) {
        promise.keep_now(outcome);
        if (epoch.expired()) return;
        const std::vector<Task> next = std::move(keys_in_use_.extract(name).mapped());
        for (const Task& request : next) request();
      });
  const auto known = std::make_shared<std::optional<KeyRecord>>();
  offload([this, known, key] { *known = store_.key(key.scope, key.key); },
          [known, key, then_next, proceed = std::move(proceed)] {
            if (!*known) return proceed(key, then_next);
            if ((*known)->fingerprint == key.fingerprint)
              return then_next.keep({.code = Code::Repeated, .run = (*known)->run});
            then_next.keep(
                {Code::Mismatch, "this Idempotency-Key was used with a different request", (*known)->run});
          });
}

void Runtime::Core::start(StartRequest request, const Promise& promise) {
  if (refuses(promise)) return;
  if (request.key.empty()) return start_new(std::move(request), std::nullopt, promise);
  KeyRecord key{"program:" + request.program, request.key, "", fingerprint("", request.input)};
  unless_key_is_used(std::move(key), promise, [this, request](KeyRecord unused, const Promise& next) {
    start_new(request, std::move(unused), next);
  });
}

void Runtime::Core::start_new(StartRequest request, std::optional<KeyRecord> key, const Promise& promise) {
  const auto launch = [this](StartRequest& wanted, std::optional<KeyRecord>& its_key, const Promise& owed,
                             const LoadedProgram& program) {
    if (refuses(owed)) return;
    if (is_overloaded(wanted.program))
      return owed.keep({Code::Overloaded, LimitExceeded(limits_, &Limits::active_runs).what()});
    if (partitions_.none()) return owed.keep(handed_on());
    const uint32_t partition = its_key ? partition_of_key(wanted.program, its_key->key)
                                       : pick_partition(partitions_, clock_.random());
    if (!partitions_[partition]) return owed.keep(handed_on());
    const Millis time = now();
    Resident& run = admit(make_run_id(time, clock_.random(), partition));
    if (its_key) its_key->run = run.record.id;
    create(run,
           {.program = std::move(wanted.program),
            .created = time,
            .bindings = std::move(wanted.bindings),
            .traceparent = std::move(wanted.traceparent)},
           program);
    deliver(run, {time, start_event(std::move(wanted.input), engine::Mode::Goal), owed, std::move(its_key)});
  };
  const auto latest = latest_.find(request.program);
  if (latest != latest_.end() && (request.version == 0 || request.version == latest->second.version)) {
    return launch(request, key, promise, latest->second);
  }
  const auto program = std::make_shared<std::optional<LoadedProgram>>();
  const auto fault = std::make_shared<std::string>();
  offload(
      [this, program, fault, name = request.program, version = request.version] {
        try {
          *program = read_program(name, version);
        } catch (const CorruptData& error) {
          *fault = error.what();
        }
      },
      [=, this]() mutable {
        if (!fault->empty()) return promise.keep({Code::Conflict, *fault + "; deploy the program again"});
        if (!*program) {
          const std::string version =
              request.version == 0 ? "" : "version " + std::to_string(request.version) + " of a ";
          return promise.keep(
              {Code::NotFound, "there is no " + version + "program named " + request.program});
        }
        if (request.version == 0) latest_.insert_or_assign(request.program, **program);
        launch(request, key, promise, **program);
      });
}

void Runtime::Core::create(Resident& run, RunRecord record, const LoadedProgram& program) {
  record.id = run.record.id;
  record.version = program.version;
  set_record(run, std::move(record));
  run.is_new = true;
  run.machine.emplace(program.executable, limits_);
  run.pledges.emplace();
  ++counters_.runs_started;
}

engine::event::Started Runtime::Core::start_event(std::string input, engine::Mode mode) {
  std::string seed;
  for (const uint64_t word : {clock_.random(), clock_.random()}) {
    for (int shift = 0; shift < 64; shift += 8) seed += static_cast<char>(word >> shift);
  }
  return {std::move(input), std::move(seed), mode};
}

void Runtime::Core::submit(const std::string& run, engine::Event event, const std::string& key,
                           const Promise& promise) {
  if (refuses(promise)) return;
  if (!is_run_id(run)) return promise.keep({Code::NotFound, "there is no such run"});
  const auto* signal = std::get_if<engine::event::Signalled>(&event);
  if (key.empty() || signal == nullptr) return deliver(summon(run), {now(), std::move(event), promise});
  unless_key_is_used({run, key, run, fingerprint(signal->name, signal->value)}, promise,
                     [this, run, event](KeyRecord unused, const Promise& next) {
                       deliver(summon(run), {now(), event, next, std::move(unused)});
                     });
}

}  // namespace troth::runtime
