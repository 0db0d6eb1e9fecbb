#include "txn/pledge.h"

namespace troth::txn {

std::string_view name_of(PledgeKind kind) {
  constexpr std::string_view kNames[] = {"unknown", "deferred", "instant"};
  return kNames[static_cast<size_t>(kind)];
}

std::string_view name_of(PledgeState state) {
  constexpr std::string_view kNames[] = {"held", "committed", "revoked", "released", "stranded", "stuck"};
  return kNames[static_cast<size_t>(state)];
}

std::string_view name_of(Op op) {
  constexpr std::string_view kNames[] = {"commit_init",  "revoke_init", "commit_final",
                                         "revoke_final", "abort_final", "cancel"};
  return kNames[static_cast<size_t>(op)];
}

std::string_view name_of(Status status) {
  constexpr std::string_view kNames[] = {"running", "settling",  "committed", "aborted",
                                         "halted",  "cancelled", "failed",    "mixed"};
  return kNames[static_cast<size_t>(status)];
}

}  // namespace troth::txn
