#pragma once

#include "http/event_loop.h"
#include "runtime/cluster/node.h"

namespace troth::cli {

// A node with the threads that it needs. The runtime's worker must end before it does.
class Membership {
 public:
  Membership(std::unique_ptr<runtime::cluster::Hub> hub, runtime::Runtime& runtime,
             runtime::Worker& store_worker, http::EventLoop& loop,
             std::function<void(const std::string&)> log, runtime::cluster::Audience audience)
      : hub_(std::move(hub)),
        worker_(std::in_place, loop),
        node_({runtime, *hub_, store_worker, *worker_, loop, std::move(log)}, std::move(audience)) {
    hub_->listen(
        [this, &loop](runtime::cluster::Epoch epoch) { loop.post([this, epoch] { node_.ring(epoch); }); });
  }
  Membership(const Membership&) = delete;
  ~Membership() { worker_.reset(); }

  runtime::cluster::Node& node() { return node_; }

 private:
  std::unique_ptr<runtime::cluster::Hub> hub_;
  std::optional<http::ThreadWorker> worker_;
  runtime::cluster::Node node_;
};

}  // namespace troth::cli
