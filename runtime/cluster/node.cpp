#include "runtime/cluster/node.h"

#include <set>

namespace troth::runtime::cluster {
namespace {

using Code = Outcome::Code;

// How long a stopping node waits for its mail.
constexpr Millis kLongestGoodbye = 1000;
constexpr Millis kGoodbyePoll = 5;

}  // namespace

Node::Node(Parts parts, Audience audience)
    : parts_(std::move(parts)),
      alive_(&parts_.clock, [](Clock*) {}),
      lease_(parts_, {.lost =
                          [this] {
                            mailbox_.reset();
                            follower_.reset();
                            unchecked_.clear();
                            being_checked_.clear();
                          },
                      .renewed =
                          [this](Partitions gained) {
                            mailbox_.exchange();
                            follower_.keep_up(gained);
                          }}),
      mailbox_(parts_, lease_,
               [this](uint32_t partition, Request request, Done done) {
                 apply(partition, std::move(request), std::move(done));
               }),
      follower_(parts_, lease_, std::move(audience)) {}

void Node::begin(Epoch epoch) { lease_.begin(epoch); }

void Node::ring(Epoch epoch) {
  if (epoch == lease_.epoch()) mailbox_.exchange();
}

bool Node::refuses(const Promise& promise) const {
  if (available() && !stopping_) return false;
  promise.keep({Code::Unavailable, stopping_ ? "the server is stopping" : "the database is not available"});
  return true;
}

void Node::deploy(ProgramRecord program, Done done) {
  parts_.runtime.deploy(std::move(program), std::move(done));
}

void Node::start(StartRequest request, Done done) {
  const Partitions served = lease_.served();
  const uint32_t partition = request.key.empty()
                                 ? pick_partition(served.any() ? served : ~served, parts_.clock.random())
                                 : partition_of_key(request.program, request.key);
  route(partition, std::move(request), std::move(done));
}

void Node::submit(const std::string& run, engine::Event event, std::string key, Done done) {
  if (!is_run_id(run)) return parts_.runtime.submit(run, std::move(event), std::move(key), std::move(done));
  route(partition_of(run), Submission{run, std::move(event), std::move(key)}, std::move(done));
}

void Node::route(uint32_t partition, Request request, Done done) {
  if (lease_.served()[partition]) return apply(partition, std::move(request), std::move(done));
  Promise promise(std::move(done), alive_);
  if (!refuses(promise)) mailbox_.forward(partition, request, std::move(promise));
}

void Node::apply(uint32_t partition, Request request, Done done) {
  const Promise promise(
      [done = std::move(done), pin = lease_.pin(partition)](const Outcome& outcome) { done(outcome); },
      alive_);
  if (refuses(promise)) return;
  const auto keep = [promise](const Outcome& outcome) { promise.keep_now(outcome); };
  if (auto* submission = std::get_if<Submission>(&request))
    return parts_.runtime.submit(submission->run, std::move(submission->event), submission->key, keep);
  auto& start = std::get<StartRequest>(request);
  if (start.version != 0) return parts_.runtime.start(std::move(start), keep);
  unchecked_.push_back({std::move(start), promise});
  check_versions();
}

// A client that has deployed through one node must get the new version from any other, so each start
// waits for a look that began after it came. Those that come together share one.
void Node::check_versions() {
  if (unchecked_.empty() || !being_checked_.empty()) return;
  being_checked_.swap(unchecked_);
  std::set<std::string> distinct;
  for (const Start& start : being_checked_) distinct.insert(start.request.program);
  const std::vector<std::string> names(distinct.begin(), distinct.end());
  const auto versions = std::make_shared<std::vector<uint32_t>>();
  lease_.in_hub([this, names, versions] { *versions = parts_.hub.latest_versions(names); },
                [this, names, versions] {
                  for (size_t i = 0; i < names.size(); ++i)
                    parts_.runtime.note_latest(names[i], versions->at(i));
                  for (Start& start : std::exchange(being_checked_, {})) {
                    parts_.runtime.start(
                        std::move(start.request),
                        [promise = start.promise](const Outcome& outcome) { promise.keep_now(outcome); });
                  }
                  check_versions();
                });
}

void Node::stop(Task stopped) {
  stopping_ = true;
  lease_.stop();
  mailbox_.stop();
  parts_.runtime.stop([this, stopped = std::move(stopped)] {
    leave_when_quiet(parts_.clock.steady() + kLongestGoodbye, stopped);
  });
}

void Node::leave_when_quiet(Millis at_the_latest, Task left) {
  parts_.clock.after(kGoodbyePoll, [this, at_the_latest, left = std::move(left)] {
    if (mailbox_.is_quiet() || parts_.clock.steady() >= at_the_latest) return lease_.leave(left);
    leave_when_quiet(at_the_latest, left);
  });
}

}  // namespace troth::runtime::cluster
