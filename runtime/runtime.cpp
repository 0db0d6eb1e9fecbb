#include "runtime/core/core.h"

namespace troth::runtime {

Runtime::Runtime(Store& store, Worker& worker, Transport& transport, Clock& clock, const Limits& limits,
                 Listener listener)
    : core_(std::make_unique<Core>(store, worker, transport, clock, limits, std::move(listener))) {}
Runtime::~Runtime() = default;

void Runtime::recover() { core_->recover(); }
void Runtime::deploy(ProgramRecord program, Done done) {
  core_->deploy(std::move(program), core_->promise(std::move(done)));
}
void Runtime::start(StartRequest request, Done done) {
  core_->start(std::move(request), core_->promise(std::move(done)));
}

void Runtime::submit(const std::string& run, engine::Event event, std::string key, Done done) {
  core_->submit(run, std::move(event), key, core_->promise(std::move(done)));
}

void Runtime::stop(Task stopped) { core_->stop(std::move(stopped)); }
void Runtime::share(Task forgot) { core_->share(std::move(forgot)); }
void Runtime::take_over(Partitions partitions) { core_->take_over(partitions); }
void Runtime::let_go(Partitions partitions, Task gone) { core_->let_go(partitions, std::move(gone)); }
void Runtime::send_until(Millis time) { core_->send_until(time); }
void Runtime::forget_all(const std::string& why) { core_->store_failed(why); }
void Runtime::note_latest(const std::string& program, uint32_t version) {
  core_->note_latest(program, version);
}
bool Runtime::available() const { return core_->available(); }
bool Runtime::idle() const { return core_->idle(); }
Counters Runtime::counters() const { return core_->counters(); }

}  // namespace troth::runtime
