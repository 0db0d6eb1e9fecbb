#pragma once

#include <span>

#include "engine/machine.h"
#include "runtime/journal.h"
#include "runtime/store.h"

namespace troth::runtime {

// Applies the entries' events to the machine, which must stand where they begin, and checks that each
// round makes the calls and sends the messages that were recorded; else it throws CorruptData. If the
// last round recorded nothing it is only begun, since it may never have ended.
void replay(engine::Machine& machine, std::span<const Entry> entries);

// What goes into CheckpointRecord::bytes: the machine, the journal's hash there, and a checksum.
std::string seal_checkpoint(const RunRecord& run, std::string_view machine);

// The run as its last stored round left it, perhaps with that round still to finish. Throws CorruptData.
engine::Machine recover_machine(std::shared_ptr<const engine::Executable> executable, const Limits& limits,
                                const StoredRun& stored);

}  // namespace troth::runtime
