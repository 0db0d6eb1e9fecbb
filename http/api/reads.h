#pragma once

#include <atomic>

#include "http/api/backend.h"
#include "http/api/request.h"
#include "http/event_loop.h"

namespace troth::http {

// A thread with a connection of its own to the store, for work that would hold up the loop. A job
// sees all that was stored before it was given.
class Reads {
 public:
  using Job = std::function<void(runtime::StoreReader&)>;
  // Gets the response for what the job threw, if it did.
  using Done = std::function<void(const std::optional<Response>& failure)>;

  Reads(EventLoop& loop, std::unique_ptr<runtime::StoreReader> reader, const Backend& backend, Log& log)
      : reader_(std::move(reader)), backend_(backend), log_(log), worker_(loop) {}
  ~Reads() { closing_ = true; }

  // `done` runs on the loop. What only the loop may destroy must be held by `done` too.
  void run(Job job, Done done);
  // Responds with what the job returns or throws.
  void answer(const ApiRequestPtr& request, std::function<Response(runtime::StoreReader&)> job);
  // For new work: throws a Problem if too much is queued already.
  Reads& unless_busy();

 private:
  std::unique_ptr<runtime::StoreReader> reader_;
  const Backend& backend_;
  Log& log_;
  size_t queued_ = 0;
  std::atomic<bool> closing_ = false;
  ThreadWorker worker_;
};

}  // namespace troth::http
