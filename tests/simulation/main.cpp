#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "base/text.h"
#include "tests/simulation/simulation.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

namespace troth::simulation {
namespace {

constexpr const char* kUsage =
    "usage: simulate --seeds FIRST..LAST   checks each seed, and that together they reach every rare path\n"
    "       simulate --count N             the same for 1..N; TROTH_SEEDS overrides N\n"
    "       simulate --seed N [--trace]    checks one seed\n";
// One seed in this many is run a second time, and must give the same trace.
constexpr int64_t kRepeatEvery = 32;
constexpr int kMostFailuresShown = 10;

struct Options {
  int64_t first = 0;
  int64_t last = 0;
  bool is_range = true;
  bool prints_trace = false;
};

std::optional<Options> parse_options(const std::vector<std::string_view>& words) {
  if (words.size() < 2) return std::nullopt;
  const bool prints_trace = words.size() == 3 && words[0] == "--seed" && words[2] == "--trace";
  if (words.size() > 2 && !prints_trace) return std::nullopt;
  std::optional<int64_t> first;
  std::optional<int64_t> last;
  if (const size_t dots = words[1].find(".."); words[0] == "--seeds" && dots != std::string_view::npos) {
    first = parse_integer(words[1].substr(0, dots));
    last = parse_integer(words[1].substr(dots + 2));
  } else if (words[0] == "--count") {
    const char* count = std::getenv("TROTH_SEEDS");
    first = 1;
    last = parse_integer(count != nullptr ? count : words[1]);
  } else if (words[0] == "--seed") {
    first = last = parse_integer(words[1]);
  }
  if (!first || !last || *first < 0 || *first > *last) return std::nullopt;
  return Options{*first, *last, words[0] != "--seed", prints_trace};
}

// Kept ready, so that a seed which kills the process is named too.
std::string how_to_replay;

void print_how_to_replay() {
  [[maybe_unused]] const auto written = write(STDOUT_FILENO, how_to_replay.data(), how_to_replay.size());
}

void name_the_seed_on_death() {
#ifdef __SANITIZE_ADDRESS__
  __sanitizer_set_death_callback(print_how_to_replay);
  const auto signals = {SIGABRT};
#else
  const auto signals = {SIGABRT, SIGSEGV, SIGBUS, SIGFPE};
#endif
  for (const int deadly : signals) {
    std::signal(deadly, [](int number) {
      print_how_to_replay();
      std::signal(number, SIG_DFL);
      std::raise(number);
    });
  }
}

std::optional<std::string> check_seed(int64_t seed, const Options& options, Coverage& coverage) {
  const Verdict verdict = simulate(seed, options.prints_trace, coverage);
  if (verdict.violation || (options.is_range && seed % kRepeatEvery != 0)) return verdict.violation;
  ++coverage[RarePath("seed: run twice").index];
  Coverage uncounted{};
  if (simulate(seed, false, uncounted).digest != verdict.digest) return "one seed gave two traces";
  return std::nullopt;
}

int print_summary(const Coverage& coverage) {
  int unreached = 0;
  for (size_t i = 0; i < coverage.size(); ++i) {
    std::printf("%10s  %s\n", coverage[i] == 0 ? "NEVER" : std::to_string(coverage[i]).c_str(),
                std::string(kRarePaths[i]).c_str());
    if (coverage[i] == 0) ++unreached;
  }
  return unreached;
}

int run(const std::string& program, const Options& options) {
  name_the_seed_on_death();
  Coverage coverage{};
  int failures = 0;
  int64_t seeds = 0;
  for (; seeds <= options.last - options.first && failures < kMostFailuresShown; ++seeds) {
    const std::string seed = std::to_string(options.first + seeds);
    how_to_replay = "  replay: " + program + " --seed " + seed + " --trace\n";
    const auto violation = check_seed(options.first + seeds, options, coverage);
    if (!violation) continue;
    ++failures;
    std::printf("seed %s: %s\n%s", seed.c_str(), violation->c_str(), how_to_replay.c_str());
    std::fflush(stdout);
  }
  const int unreached = options.is_range && failures == 0 ? print_summary(coverage) : 0;
  std::printf("seeds: %s, with a violation: %d, rare paths never reached: %d\n",
              std::to_string(seeds).c_str(), failures, unreached);
  return failures + unreached == 0 ? 0 : 1;
}

}  // namespace
}  // namespace troth::simulation

int main(int count, char** words) {
  const auto options = troth::simulation::parse_options({words + 1, words + count});
  if (options) return troth::simulation::run(words[0], *options);
  std::fputs(troth::simulation::kUsage, stderr);
  return 2;
}
