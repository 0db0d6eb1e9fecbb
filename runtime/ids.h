#pragma once

#include <bitset>
#include <string>

#include "txn/pledge.h"

namespace troth::runtime {

// A run's id is 22 characters of lower-case base 32: nine for its start time, so that ids sort by
// age, eleven by chance, and two for its partition.
inline constexpr uint32_t kPartitions = 64;
using Partitions = std::bitset<kPartitions>;

std::string make_run_id(Millis time, uint64_t chance, uint32_t partition);
bool is_run_id(std::string_view text);
// `run` must be a run id.
uint32_t partition_of(std::string_view run);
// Where the run with this idempotency key belongs, so that one owner sees every repeat.
uint32_t partition_of_key(std::string_view program, std::string_view key);
// One of `among`, which must not be empty.
uint32_t pick_partition(Partitions among, uint64_t chance);
// Sorts before the id of each run started at `time` or later, and after all others.
std::string first_run_id_at(Millis time);
// The same for each repeat of the call, and in its parent's partition.
std::string child_run_id(std::string_view parent, const txn::Call& call);

// As sites see them: "<run>-7" and "<run>-s2".
std::string call_id(std::string_view run, txn::CallNumber call);
std::string settlement_id(std::string_view run, txn::SettlementNumber settlement);

struct CallAddress {
  std::string run;
  txn::CallNumber call = 0;
};
std::optional<CallAddress> parse_call_id(std::string_view text);

}  // namespace troth::runtime
