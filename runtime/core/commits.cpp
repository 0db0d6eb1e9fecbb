// Journal, then act: the one place where many runs' rounds are committed, and what they asked for is done.

#include <algorithm>

#include "runtime/core/core.h"
#include "runtime/replay.h"

namespace troth::runtime {
namespace {

// What nobody waits for, such as two of three replies, is left this long to share a later sync.
constexpr Millis kLazyFlush = 2;
// A run whose next timer is further off than this leaves memory.
constexpr Millis kWorthStaying = 1000;
// A checkpoint is taken once the tail is this long and outweighs the last one, so that writing
// checkpoints costs no more than the journal does, however large the run.
constexpr uint64_t kLongestTail = 256;
constexpr uint64_t kMostStepsToReplay = 200'000;
constexpr size_t kMostPledgesAtHand = 64;

void update_pledges(std::optional<std::vector<txn::Standing>>& all,
                    const std::vector<txn::Standing>& changed) {
  for (const txn::Standing& pledge : changed) {
    if (!all) return;
    const auto place = std::ranges::lower_bound(*all, pledge.call, {}, &txn::Standing::call);
    if (place != all->end() && place->call == pledge.call) {
      *place = pledge;
    } else if (all->size() < kMostPledgesAtHand) {
      all->insert(place, pledge);
    } else {
      all.reset();
    }
  }
}

}  // namespace

struct Runtime::Core::Batch {
  std::vector<Resident*> runs;
  std::vector<Unwritten> written;
};

void Runtime::Core::mark_dirty(Resident& run, bool urgent) {
  if (!std::exchange(run.is_dirty, true)) dirty_.push_back(&run);
  if (urgent && !std::exchange(flush_is_urgent_, true) && !committing_) post([this] { flush(); });
  if (flush_is_urgent_ || flush_timer_ != 0) return;
  flush_timer_ = after(kLazyFlush, [this] {
    flush_timer_ = 0;
    flush_is_urgent_ = true;
    flush();
  });
}

void Runtime::Core::flush() {
  if (committing_ || dirty_.empty()) return;
  committing_ = true;
  flush_is_urgent_ = false;
  clock_.cancel(std::exchange(flush_timer_, 0));
  const auto batch = std::make_shared<Batch>(Batch{std::exchange(dirty_, {})});
  const auto writes = std::make_shared<std::vector<RunWrite>>();
  writes->reserve(batch->runs.size());
  batch->written.reserve(batch->runs.size());
  for (Resident* run : batch->runs) {
    writes->push_back(prepare_write(*run));
    run->is_dirty = false;
    run->is_writing = true;
    run->is_about_to_send = run->unwritten.sends;
    batch->written.push_back(std::exchange(run->unwritten, {}));
  }
  offload([this, writes] { store_.commit(*writes); },
          [this, batch, writes] {
            ++counters_.commits;
            for (size_t i = 0; i < writes->size(); ++i) act(*batch->runs[i], (*writes)[i], batch->written[i]);
            committing_ = false;
            if (flush_is_urgent_) flush();
          });
}

RunWrite Runtime::Core::prepare_write(Resident& run) {
  RunRecord& record = run.record;
  Unwritten& unwritten = run.unwritten;
  const engine::Machine& machine = *run.machine;
  const auto indexed = [&] { return std::tuple(record.status, record.needs_attention, record.wake_at); };
  const auto indexed_before = indexed();
  RunWrite write{.is_new = std::exchange(run.is_new, false),
                 .pledges = std::move(unwritten.pledges),
                 .keys = std::move(unwritten.keys)};
  if (unwritten.entries > 0) {
    JournalPage& page = write.page.emplace(JournalPage{record.entries, std::move(unwritten.page)});
    record.head = page.hash = page_hash(record.head, record.id, page);
    record.entries += unwritten.entries;
    record.updated = now();
    run.tail_entries += unwritten.entries;
    run.tail_bytes += page.bytes.size();
  }
  const bool idle = is_idle(run);
  record.wake_at = idle ? machine.next_timer() : kAwake;
  if (!machine.in_round()) {
    record.status = machine.status();
    record.paused = machine.paused();
    record.result = machine.result();
    record.error = machine.error();
    record.cleanup_pending = machine.cleanup_pending();
    record.needs_attention = machine.needs_attention();
    record.finished = machine.finished();
    add_checkpoint(run, write, idle);
  } else if (std::ranges::count(write.pledges, txn::PledgeState::Stuck, &txn::Standing::state) > 0) {
    record.needs_attention = true;
  }
  write.reindex = indexed() != indexed_before;
  write.run = record;
  return write;
}

void Runtime::Core::add_checkpoint(Resident& run, RunWrite& write, bool is_idle) {
  engine::Machine& machine = *run.machine;
  // A child keeps its checkpoint: its parent may yet take it back.
  if (run.record.finished && run.record.parent_call.empty()) {
    write.drop_checkpoint = std::exchange(run.checkpoint_bytes, 0) > 0;
    run.tail_entries = 0;
    return;
  }
  const uint64_t steps = machine.steps() - run.steps_before_tail;
  const bool tail_is_long = (run.tail_entries >= kLongestTail && run.tail_bytes >= run.checkpoint_bytes) ||
                            steps >= std::max(kMostStepsToReplay, run.checkpoint_bytes);
  if (run.tail_entries == 0 || !(is_idle || tail_is_long || run.needs_checkpoint || run.record.finished))
    return;
  write.checkpoint = {run.record.entries, seal_checkpoint(run.record, machine.checkpoint())};
  run.checkpoint_bytes = write.checkpoint->bytes.size();
  run.tail_entries = run.tail_bytes = 0;
  run.steps_before_tail = machine.steps();
  run.needs_checkpoint = false;
}

void Runtime::Core::act(Resident& run, const RunWrite& write, Unwritten& written) {
  // No vote should queue behind its own round's cancels. A cancel is always its call's last message.
  const auto is_no_cancel = [](const engine::Action& action) {
    const auto* send = std::get_if<engine::action::Send>(&action);
    return send == nullptr || send->message.op != txn::Op::Cancel;
  };
  if (!std::ranges::all_of(written.actions, is_no_cancel))
    std::ranges::stable_partition(written.actions, is_no_cancel);
  for (const engine::Action& action : written.actions) {
    run.outbox.perform(action, *run.machine);
    if (const auto* due = std::get_if<engine::action::Report>(&action)) report(run, *due);
  }
  run.is_about_to_send = false;
  update_pledges(run.pledges, write.pledges);
  for (const auto& [promise, outcome] : written.answers) promise.keep_now(outcome);
  if (listener_.stored)
    listener_.stored({write.run, write.page ? &*write.page : nullptr, run.pledges ? &*run.pledges : nullptr});
  run.is_writing = false;
  rest(run);
}

// Whether only a distant timer, or something from outside, can move it.
bool Runtime::Core::is_idle(const Resident& run) const {
  const bool has_work =
      run.machine->in_round() || run.is_queued || !run.inbox.empty() || !run.questions.empty();
  const bool has_mail =
      !run.outbox.empty() || run.unwritten.sends || run.is_about_to_send || run.is_reporting;
  return !has_work && !has_mail && run.machine->next_timer().value_or(kEndOfTime) > now() + kWorthStaying;
}

// An idle run leaves memory once the store says that it is idle too.
void Runtime::Core::rest(Resident& run) {
  const auto can_rest = [this](const Resident& one) {
    return !one.is_loading && !one.is_dirty && !one.is_writing && is_idle(one);
  };
  if (!can_rest(run)) return;
  // Not here: a caller up the stack may be using the run.
  post([this, can_rest, id = run.record.id] {
    Resident* idle = find(id);
    if (idle == nullptr || !can_rest(*idle)) return;
    const std::optional<Millis> wake = idle->machine->next_timer();
    if (idle->record.wake_at != wake || idle->tail_entries > 0) return mark_dirty(*idle, false);
    if (wake && !recovering_) return;
    if (wake) plan_sweep(*wake);
    evict(*idle);
  });
}

}  // namespace troth::runtime
