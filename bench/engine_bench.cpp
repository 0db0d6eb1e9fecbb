#include <benchmark/benchmark.h>

#include "base/files.h"
#include "engine/machine.h"
#include "fsa/compile.h"

namespace troth {
namespace {

namespace event = engine::event;

std::shared_ptr<const engine::Executable> load(const std::string& source) {
  return engine::load_executable(fsa::compile("bench.orc", source).program.value());
}

void steps(benchmark::State& state, const char* source) {
  const auto executable = load(source);
  uint64_t taken = 0;
  for ([[maybe_unused]] auto _ : state) {
    engine::Machine machine(executable, {});
    machine.apply(0, event::Started{});
    if (!machine.result()) state.SkipWithError("the program has no result");
    taken += machine.steps();
  }
  state.counters["steps"] = benchmark::Counter(static_cast<double>(taken), benchmark::Counter::kIsRate);
}
BENCHMARK_CAPTURE(steps, tail_loop,
                  "def loop(0, sum) = sum def loop(n, sum) = loop(n - 1, sum + n) loop(100000, 0)");
BENCHMARK_CAPTURE(steps, clones, "def fib(n) = if n <: 2 then n else fib(n - 1) + fib(n - 2) fib(20)");
BENCHMARK_CAPTURE(steps, channel,
                  "val c = Channel() upto(20000) >n> c.put(n) >> stop | repeat(c.get) >19999> 0");

void compile(benchmark::State& state) {
  std::string source;
  for (int64_t i = 0; i < state.range(0); ++i) {
    source += "val x" + std::to_string(i) + " = (" +
              read_file("examples/trip.orc", {}, &Limits::source_bytes) + ")\n";
  }
  source += "x0";
  for ([[maybe_unused]] auto _ : state)
    benchmark::DoNotOptimize(fsa::compile("trip.orc", source).program.value());
  state.SetBytesProcessed(state.iterations() * std::ssize(source));
}
BENCHMARK(compile)->Arg(1)->Arg(100);

// A run that holds this many pledges and waits for a signal.
engine::Machine waiting_run(const std::shared_ptr<const engine::Executable>& executable, int64_t pledges) {
  engine::Machine machine(executable, {});
  machine.apply(0, event::Started{std::to_string(pledges)});
  for (const txn::Call& call : machine.outstanding().calls) {
    machine.apply(
        0, event::Replied{call.number, R"({"price":100})", txn::Terms{"pledge", txn::PledgeKind::Deferred}});
  }
  return machine;
}

constexpr const char* kWaiting = "site Hotel map(Hotel, range(0, input)) >rooms> Receive(\"go\") >> rooms";

void encode_checkpoint(benchmark::State& state) {
  engine::Machine machine = waiting_run(load(kWaiting), state.range(0));
  for ([[maybe_unused]] auto _ : state) benchmark::DoNotOptimize(machine.checkpoint());
  state.counters["bytes"] = static_cast<double>(machine.checkpoint().size());
}
BENCHMARK(encode_checkpoint)->Arg(3)->Arg(1000);

void decode_checkpoint(benchmark::State& state) {
  const auto executable = load(kWaiting);
  const std::string checkpoint = waiting_run(executable, state.range(0)).checkpoint();
  for ([[maybe_unused]] auto _ : state)
    benchmark::DoNotOptimize(engine::Machine::restore(executable, {}, checkpoint));
}
BENCHMARK(decode_checkpoint)->Arg(3)->Arg(1000);

}  // namespace
}  // namespace troth

BENCHMARK_MAIN();
