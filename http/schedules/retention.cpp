#include "http/schedules/retention.h"

#include <algorithm>

namespace troth::http {
namespace {

constexpr uint32_t kBatch = 200;

struct Batch {
  uint32_t removed = 0;
  std::string failure;
};

}  // namespace

void Retention::sweep(uint64_t removed_so_far) {
  const auto batch = std::make_shared<Batch>();
  worker_.run(
      [this, batch, cutoff = clock_.now() - keep_for_] {
        try {
          batch->removed = store_.remove_finished(cutoff, kBatch);
        } catch (const std::exception& error) {
          batch->failure = error.what();
        }
      },
      [this, batch, removed_so_far] {
        // Removing a parent frees its children, so only an empty batch is the last.
        if (batch->removed > 0) return sweep(removed_so_far + batch->removed);
        if (!batch->failure.empty())
          log_.write(Log::Level::Warning, "", "retention failed: " + batch->failure);
        if (removed_so_far > 0) {
          log_.write(Log::Level::Info, "",
                     "finished runs removed by retention: " + std::to_string(removed_so_far));
        }
        clock_.after(std::clamp<Millis>(keep_for_, 1000, 60'000), [this] { sweep(0); });
      });
}

}  // namespace troth::http
