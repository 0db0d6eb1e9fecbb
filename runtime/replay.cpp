#include "runtime/replay.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/digest.h"

namespace troth::runtime {
namespace {

constexpr size_t kChecksumBytes = 8;

// Only what sites would see: a later release may word its errors and reasons differently.
void add_outward(std::string& record, const engine::Action& action) {
  ByteWriter out(record);
  if (const auto* call = std::get_if<engine::action::CallSite>(&action)) {
    out.natural(call->call.number);
    out.text(call->call.site);
    out.text(call->call.url);
    out.text(call->call.args);
  } else if (const auto* send = std::get_if<engine::action::Send>(&action)) {
    out.natural(send->message.call);
    out.text(txn::name_of(send->message.op));
    out.natural(send->message.settlement);
  }
}

[[noreturn]] void diverged() { throw CorruptData("its replay diverges from its journal"); }

std::string checksum(std::string_view run, uint64_t entries, std::string_view body) {
  return sha256({run, ":", std::to_string(entries), ":", body}).substr(0, kChecksumBytes);
}

}  // namespace

void replay(engine::Machine& machine, std::span<const Entry> entries) {
  std::string recorded;
  bool round_ended = false;
  const auto finish_round = [&] {
    machine.advance(UINT64_MAX);
    std::string replayed;
    for (const engine::Action& action : machine.take_actions()) add_outward(replayed, action);
    if (replayed != recorded) diverged();
    recorded.clear();
    round_ended = false;
  };
  for (const Entry& entry : entries) {
    if (const auto* action = std::get_if<engine::Action>(&entry.what)) {
      add_outward(recorded, *action);
      round_ended = true;
    } else if (const auto* event = std::get_if<engine::Event>(&entry.what)) {
      const auto* cancel = std::get_if<engine::event::Cancelled>(event);
      if (cancel != nullptr && cancel->interrupted_after) {
        machine.advance(*cancel->interrupted_after);
      } else {
        finish_round();
      }
      if (machine.objection(*event)) diverged();
      machine.begin(entry.time, *event);
    }
  }
  if (round_ended) finish_round();
}

std::string seal_checkpoint(const RunRecord& run, std::string_view machine) {
  std::string bytes;
  ByteWriter(bytes).text(run.head);
  bytes.append(machine);
  return bytes.append(checksum(run.id, run.entries, bytes));
}

engine::Machine recover_machine(std::shared_ptr<const engine::Executable> executable, const Limits& limits,
                                const StoredRun& stored) {
  // These rounds have ended once, perhaps under other limits. Only the one on steps stays, so that a
  // replay that has gone astray ends.
  Limits lenient = widest_limits();
  lenient.round_steps = std::max(limits.round_steps, Limits().round_steps);
  std::string head;
  uint64_t count = 0;
  std::optional<engine::Machine> machine;
  if (stored.checkpoint) {
    std::string_view body = stored.checkpoint->bytes;
    body.remove_suffix(std::min(kChecksumBytes, body.size()));
    count = stored.checkpoint->entries;
    if (!stored.checkpoint->bytes.ends_with(checksum(stored.run.id, count, body))) {
      throw CorruptData("its checkpoint is damaged");
    }
    const std::string_view sealed_head = ByteReader(body).text();
    head = sealed_head;
    machine = engine::Machine::restore(std::move(executable), lenient,
                                       body.substr(sealed_head.end() - body.begin()));
  } else {
    machine.emplace(std::move(executable), lenient);
  }
  std::vector<Entry> entries;
  for (const JournalPage& page : stored.tail) {
    head = page_hash(head, stored.run.id, page);
    if (head != page.hash)
      throw CorruptData("its journal is damaged at entry " + std::to_string(page.first_entry));
    std::ranges::move(decode_entries(page.bytes), std::back_inserter(entries));
  }
  if (head != stored.run.head || count + entries.size() != stored.run.entries) {
    throw CorruptData("its journal does not end where its record says");
  }
  replay(*machine, entries);
  machine->set_limits(limits);
  return std::move(*machine);
}

}  // namespace troth::runtime
