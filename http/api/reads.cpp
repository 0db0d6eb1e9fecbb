#include "http/api/reads.h"

namespace troth::http {
namespace {

constexpr size_t kMostQueued = 1024;

}  // namespace

void Reads::run(Job job, Done done) {
  const auto failure = std::make_shared<std::exception_ptr>();
  ++queued_;
  worker_.run(
      [this, failure, job = std::move(job)] {
        try {
          if (!closing_) job(*reader_);
        } catch (...) {
          *failure = std::current_exception();
        }
      },
      [this, failure, done = std::move(done)] {
        --queued_;
        if (!backend_.reads_are_durable())
          *failure = std::make_exception_ptr(Problem(503, "the database is not available"));
        done(*failure ? std::optional(response_for(*failure, log_)) : std::nullopt);
      });
}

void Reads::answer(const ApiRequestPtr& request, std::function<Response(runtime::StoreReader&)> job) {
  const auto response = std::make_shared<Response>();
  run([response, job = std::move(job)](runtime::StoreReader& store) { *response = job(store); },
      [request, response](const std::optional<Response>& failure) {
        request->exchange.respond(failure ? *failure : *response);
      });
}

Reads& Reads::unless_busy() {
  if (queued_ >= kMostQueued) throw Problem(503, "too many reads are queued");
  return *this;
}

}  // namespace troth::http
