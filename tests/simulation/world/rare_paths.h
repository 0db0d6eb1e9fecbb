#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace troth::simulation {

// What a range of seeds must reach at least once, or it has not tested what it claims to.
inline constexpr auto kRarePaths = std::to_array<std::string_view>({
    "host: crash between steps",
    "host: crash in the middle of a write",
    "host: crash during recovery",
    "host: crash in a long round",
    "host: crash between decision and finals",
    "host: power cut with unsynced writes",
    "host: graceful stop",
    "host: clock jumps ahead",
    "host: clock jumps back",
    "host: run evicted and woken by its timer",
    "disk: new database",
    "disk: failed write",
    "disk: failed sync",
    "disk: full",
    "disk: store cannot be opened",
    "disk: store works again",
    "disk: message checked against synced bytes",
    "disk: answer checked against synced bytes",
    "network: request lost",
    "network: reply lost",
    "network: request repeated",
    "network: Retry-After",
    "network: site stalls",
    "network: concurrency limit reached",
    "network: rate limit reached",
    "site: cancel overtakes its call",
    "site: vote comes after its abort",
    "site: vote refused",
    "site: hold expired",
    "site: final refused",
    "site: cancel refused",
    "site: unreadable reply",
    "site: 202 reply before the 202",
    "site: 202 reply twice",
    "site: 202 reply after pruning",
    "client: start repeated by key",
    "client: signal repeated by key",
    "client: key used for another request",
    "client: overloaded",
    "client: unavailable",
    "client: cancel too late",
    "client: new version with runs in flight",
    "client: all signals gathered",
    "run: committed",
    "run: aborted",
    "run: halted",
    "run: cancelled",
    "run: mixed",
    "run: limit on steps",
    "run: limit on tokens",
    "run: limit on memory",
    "run: limit on child depth",
    "run: cancelled in a long round",
    "run: paused and resumed",
    "run: call out of retries",
    "run: vote timed out",
    "run: pruned call left to finish",
    "run: call not repeated after a crash",
    "run: call waits its turn to go once",
    "run: Commit went through",
    "run: Revoke went through",
    "run: operator retries",
    "run: operator resolves",
    "pledge: revoked",
    "pledge: stranded",
    "pledge: released early",
    "child: committed",
    "child: released",
    "child: revoked",
    "child: stuck",
    "child: has a child",
    "seed: run twice",
});

// One of the above; any other name does not compile.
struct RarePath {
  // NOLINTNEXTLINE(google-explicit-constructor): it is written as its name
  consteval RarePath(const char* name) {
    while (kRarePaths.at(index) != name) ++index;
  }

  size_t index = 0;
};

using Coverage = std::array<uint64_t, kRarePaths.size()>;

}  // namespace troth::simulation
