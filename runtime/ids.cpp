#include "runtime/ids.h"

#include <algorithm>
#include <bit>

#include "base/digest.h"
#include "base/text.h"

namespace troth::runtime {
namespace {

constexpr std::string_view kDigits = "0123456789abcdefghjkmnpqrstvwxyz";
constexpr int kTimeDigits = 9;
constexpr int kChanceDigits = 11;
constexpr int kPartitionDigits = 2;
constexpr size_t kRunIdLength = kTimeDigits + kChanceDigits + kPartitionDigits;

void append_digits(std::string& out, uint64_t value, int count) {
  while (count-- > 0) out += kDigits[(value >> (5 * count)) & 31];
}

uint64_t hash_of(std::string_view a, std::string_view b) {
  uint64_t value = 0;
  for (const char byte : sha256({a, "\n", b}).substr(0, 8)) value = value << 8 | static_cast<uint8_t>(byte);
  return value;
}

}  // namespace

std::string first_run_id_at(Millis time) {
  std::string id;
  id.reserve(kRunIdLength);
  append_digits(id, std::clamp<Millis>(time, 0, (Millis{1} << (5 * kTimeDigits)) - 1), kTimeDigits);
  return id;
}

std::string make_run_id(Millis time, uint64_t chance, uint32_t partition) {
  std::string id = first_run_id_at(time);
  append_digits(id, chance, kChanceDigits);
  append_digits(id, partition, kPartitionDigits);
  return id;
}

bool is_run_id(std::string_view text) {
  return text.size() == kRunIdLength && text.find_first_not_of(kDigits) == std::string_view::npos;
}

uint32_t partition_of(std::string_view run) {
  return (kDigits.find(run[kRunIdLength - 2]) * 32 + kDigits.find(run.back())) % kPartitions;
}

uint32_t partition_of_key(std::string_view program, std::string_view key) {
  return hash_of(program, key) % kPartitions;
}

uint32_t pick_partition(Partitions among, uint64_t chance) {
  if (among.all()) return chance % kPartitions;
  uint64_t bits = among.to_ullong();
  for (uint64_t skipped = chance % among.count(); skipped > 0; --skipped) bits &= bits - 1;
  return std::countr_zero(bits);
}

std::string child_run_id(std::string_view parent, const txn::Call& call) {
  return make_run_id(call.time, hash_of(parent, std::to_string(call.number)), partition_of(parent));
}

std::string call_id(std::string_view run, txn::CallNumber call) {
  return std::string(run) + "-" + std::to_string(call);
}

std::string settlement_id(std::string_view run, txn::SettlementNumber settlement) {
  return std::string(run) + "-s" + std::to_string(settlement);
}

std::optional<CallAddress> parse_call_id(std::string_view text) {
  const std::string_view run = text.substr(0, kRunIdLength);
  if (!is_run_id(run) || !text.substr(kRunIdLength).starts_with('-')) return std::nullopt;
  const auto call = static_cast<txn::CallNumber>(parse_integer(text.substr(kRunIdLength + 1)).value_or(0));
  if (call == 0 || call_id(run, call) != text) return std::nullopt;
  return CallAddress{std::string(run), call};
}

}  // namespace troth::runtime
