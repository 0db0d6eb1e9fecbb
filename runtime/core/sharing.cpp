// Holding only some of the partitions, beside other runtimes on the same store.

#include "runtime/core/core.h"

namespace troth::runtime {
namespace {

constexpr Millis kLetGoPoll = 5;

}  // namespace

void Runtime::Core::share(Task forgot) {
  forgot_ = std::move(forgot);
  partitions_.reset();
  recovering_ = true;
}

void Runtime::Core::take_over(Partitions partitions) {
  partitions_ |= partitions;
  sweep_again_ = sweeping_;
  recover();
}

// From here on they make no new call and only take what arrives, so what they have done is soon stored.
// Then they are dropped, as in a crash: the next holder sends again what is unanswered.
void Runtime::Core::let_go(Partitions partitions, Task gone) {
  partitions_ &= ~partitions;
  if (partitions.any()) drain_until_ = clock_.steady() + kLongStopGrace;
  flush();
  std::vector<Resident*> leaving;
  for (const auto& [id, run] : residents_) {
    if (holds(id)) continue;
    if (run->is_loading || run->is_queued || run->is_dirty || run->is_writing ||
        (is_draining() && run->outbox.has_unrepeatable_call_out())) {
      after(kLetGoPoll, [this, gone = std::move(gone)] { let_go({}, gone); });
      return;
    }
    leaving.push_back(run.get());
  }
  courier_.hold();
  for (Resident* run : leaving) evict(*run);
  courier_.release();
  // Behind the write of a run that was quarantined.
  offload([] {}, std::move(gone));
}

void Runtime::Core::note_latest(const std::string& program, uint32_t version) {
  const auto known = latest_.find(program);
  if (known != latest_.end() && known->second.version != version) latest_.erase(known);
}

}  // namespace troth::runtime
