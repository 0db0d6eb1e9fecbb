#pragma once

#include <functional>

#include "txn/pledge.h"

namespace troth::runtime {

// How the runtime treats one site.
struct SitePolicy {
  Millis retry_for = 600'000;
  Millis prepare_timeout = 10'000;
  uint32_t concurrency = 256;  // requests in flight
  double rate = 0;             // requests a second; 0 for no limit
  // If set, the site is this program, and its calls are child runs that never reach the Transport.
  std::string program;
  // False for a service that can only undo what it has answered. Its pruned call is left to finish
  // (or repeated, after a crash), and only then does a Cancel go out, with the reply's terms.
  bool cancels_by_call = true;
  // False if a call may not be sent again once an attempt may have arrived. Such a call's unknown
  // outcome ends as a stuck pledge.
  bool idempotent = true;
};

struct SiteRequest {
  std::string run;
  txn::Call call;
  std::string bound_url;    // what --site bound the name to when `troth run` started the run, if anything
  std::string traceparent;  // the run's W3C trace context, if it has one
  std::optional<txn::Message> message;  // absent for the call itself
  txn::Terms terms;                     // with a message; of kind Unknown if no reply was read
  bool is_repeat = false;               // of a call: an earlier attempt may have arrived
};

struct SiteOutcome {
  enum class Kind : uint8_t {
    Value,       // a call's reply: `value`, and perhaps `pledge`
    Silent,      // a call halts
    Accepted,    // a call's reply will come to its reply_to address
    Rejected,    // a call failed, and the site did nothing
    Unreadable,  // a call failed for good, and the site may have acted
    Ack,
    Refusal,  // of a message
    Retry,
  };

  Kind kind = Kind::Retry;
  std::string value;  // valid JSON within the limits
  std::optional<txn::Terms> pledge;
  std::string reason;            // for people; never holds a secret
  Millis retry_after = 0;        // Retry: the least wait
  bool may_have_arrived = true;  // Retry: false if the site cannot have acted on this attempt
};

// Carries single attempts to sites. Retries, ordering and limits are the runtime's business.
// Lives on the clock's thread.
class Transport {
 public:
  using Ticket = uint64_t;  // never 0
  using Done = std::function<void(SiteOutcome)>;

  virtual ~Transport() = default;

  // The reference stays valid as long as the transport.
  virtual const SitePolicy& policy(const txn::Call& call) const = 0;
  // Calls `done` once, never inside send(), and within a bounded time.
  virtual Ticket send(const SiteRequest& request, Done done) = 0;
  // `done` will not be called. The request may still arrive.
  virtual void abandon(Ticket ticket) = 0;
};

}  // namespace troth::runtime
