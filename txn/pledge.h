#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/time.h"

namespace troth::txn {

// Both count from 1 within a run. A pledge goes by the number of the call that brought it.
using CallNumber = uint32_t;
using SettlementNumber = uint32_t;

// Unknown stands for whatever a call did whose reply Troth never read.
enum class PledgeKind : uint8_t { Unknown, Deferred, Instant };
enum class PledgeState : uint8_t { Held, Committed, Revoked, Released, Stranded, Stuck };
enum class Op : uint8_t { CommitInit, RevokeInit, CommitFinal, RevokeFinal, AbortFinal, Cancel };
enum class Status : uint8_t { Running, Settling, Committed, Aborted, Halted, Cancelled, Failed, Mixed };

constexpr PledgeKind last_of(PledgeKind) { return PledgeKind::Instant; }
constexpr PledgeState last_of(PledgeState) { return PledgeState::Stuck; }
constexpr Op last_of(Op) { return Op::Cancel; }
constexpr Status last_of(Status) { return Status::Mixed; }

// The names that the site protocol and the API use.
std::string_view name_of(PledgeKind kind);
std::string_view name_of(PledgeState state);
std::string_view name_of(Op op);
std::string_view name_of(Status status);

template <class Enum>
std::optional<Enum> from_name(std::string_view name) {
  for (int i = 0; i <= static_cast<int>(last_of(Enum{})); ++i) {
    if (name_of(static_cast<Enum>(i)) == name) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

constexpr bool is_vote(Op op) { return op == Op::CommitInit || op == Op::RevokeInit; }
constexpr bool is_final(Status status) { return status != Status::Running && status != Status::Settling; }

struct Call {
  CallNumber number = 0;
  std::string site;
  std::string url;     // from `site X = "URL"` or `Site(url)`; else empty
  std::string args;    // a JSON array
  std::string source;  // file:line:column
  Millis time = 0;
  bool found_at_run_time = false;  // by `Site(url)`, so `site` is only a label and binds nothing

  bool operator==(const Call&) const = default;
};

// What a site says of its pledge.
struct Terms {
  std::string id;
  PledgeKind kind = PledgeKind::Unknown;
  std::optional<Millis> deadline;
  bool revocable = true;
  std::optional<std::vector<uint32_t>> pertinent;  // absent: every argument
  std::string memo;  // the transport's own note, handed back with each message; never a secret

  bool operator==(const Terms&) const = default;
};

// A message to a site's /settle.
struct Message {
  CallNumber call = 0;
  Op op = Op::Cancel;
  SettlementNumber settlement = 0;  // 0 for Cancel

  bool operator==(const Message&) const = default;
};

// A pledge as the audit shows it.
struct Standing {
  CallNumber call = 0;
  std::string site;
  std::string id;
  PledgeKind kind = PledgeKind::Unknown;
  PledgeState state = PledgeState::Held;
  std::string reason;
  std::string source;
  std::optional<Millis> deadline;
  Millis time = 0;  // of its call

  bool operator==(const Standing&) const = default;
};

}  // namespace troth::txn
