#pragma once

#include <array>
#include <list>
#include <unordered_map>

#include "runtime/clock.h"
#include "runtime/transport.h"

namespace troth::runtime {

// Shares each site among all runs: it holds attempts to the site's concurrency and rate, and lets
// settlement messages go ahead of calls. Each site has a lane of its own, so a slow one starves no other.
class Courier {
  struct Lane;

 public:
  // In order of precedence. Cancels, which no result waits for, take at most half of a lane.
  enum class Rank : uint8_t { Settlement, Cancel, Call };

  // One attempt's place in a lane. It must be left before it is destroyed.
  class Rider {
   public:
    virtual ~Rider() = default;
    // One that tarries keeps its place until it calls departed() or leaves; one that declines has left.
    enum class Departure : uint8_t { Gone, Tarries, Declines };
    // Its turn has come. It must not leave inside this call.
    virtual Departure depart() = 0;
    bool is_queued() const { return lane_ != nullptr && queue_ != nullptr; }

   private:
    friend class Courier;
    Lane* lane_ = nullptr;
    Rank rank_ = Rank::Call;
    bool tarries_ = false;
    std::list<Rider*>* queue_ = nullptr;  // null once it has departed
    std::list<Rider*>::iterator place_;
  };

  // `children` carries the requests of sites that are programs; without it they are sent as any other.
  Courier(Transport& sites, Transport* children, Clock& clock)
      : clock(clock), sites_(sites), children_(children) {}
  Courier(const Courier&) = delete;
  ~Courier();

  const SitePolicy& policy(const txn::Call& call) const { return sites_.policy(call); }
  Transport& transport_for(const SitePolicy& policy) const {
    return policy.program.empty() || children_ == nullptr ? sites_ : *children_;
  }

  void board(Rider& rider, const std::string& site, const SitePolicy& policy, Rank rank);
  // Whether it is waiting, under way or neither.
  void leave(Rider& rider);
  // For a rider that tarried. False if it is too late, and nothing may be sent.
  bool departed(Rider& rider);
  // Nobody departs from this steady time on. It is for good unless it is moved before it has passed.
  void close_at(Millis time) { closing_time_ = time; }
  // While held, nobody departs.
  void hold() { ++holds_; }
  void release();
  uint64_t under_way() const { return under_way_; }

  Clock& clock;
  // Kept up by the outboxes.
  uint64_t attempts = 0;
  uint64_t retries = 0;
  uint64_t pending = 0;
  uint64_t backing_off = 0;
  uint64_t unrepeatable = 0;  // calls that are out at sites that are not idempotent

 private:
  struct Lane {
    const SitePolicy* policy = nullptr;
    uint32_t under_way = 0;
    uint32_t cancels_under_way = 0;
    uint32_t tarrying = 0;
    std::array<std::list<Rider*>, 3> queues;  // by rank
    double next_departure = 0;                // in steady time
    Clock::TimerId timer = 0;
  };

  void admit(Lane& lane);

  bool is_closed() const { return closing_time_ && clock.steady() >= *closing_time_; }
  static std::list<Rider*>* next_queue(Lane& lane);

  Transport& sites_;
  Transport* children_;
  std::unordered_map<std::string, Lane> lanes_;
  uint64_t under_way_ = 0;
  uint32_t holds_ = 0;
  std::optional<Millis> closing_time_;
};

}  // namespace troth::runtime
