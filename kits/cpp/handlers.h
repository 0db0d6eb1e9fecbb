#pragma once

// What a site's author writes.

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/json.h"
#include "base/time.h"

namespace troth::kit {

// A handler's "no", thrown before it has changed anything. Troth records the reason and does not ask
// again. Any other exception is a failure, which Troth retries.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Call {
  std::string id;
  std::string run;
  std::vector<Json> args;     // numbers keep their digits, in Json::text
  std::optional<Json> value;  // what reserve offered; absent if it has not returned
  bool committed = false;

  // These count from 0, and throw a Refusal that names a missing or mistyped argument.
  const std::string& text(size_t argument) const;
  const std::string& number(size_t argument) const;
  int64_t integer(size_t argument) const;
};

struct Offer {
  enum class Kind : uint8_t {
    Deferred,  // held until it is committed or undone
    Instant,   // done already, and may be undone
    Plain,     // a value with no pledge: there is nothing to undo
  };

  std::string value = "null";  // JSON text, as from JsonWriter
  Kind kind = Kind::Deferred;
  // How long a deferred pledge is held, or an instant one can be revoked. Absent: for ever.
  std::optional<Millis> ttl;
  bool revocable = true;  // once it is committed
  // The arguments, from 0, whose pledges this one needs. Absent: all.
  std::optional<std::vector<uint32_t>> pertinent;
  std::string id;  // the pledge's name in Troth's audit; the call's id if empty
};

enum class Intent : uint8_t { Commit, Revoke };

// Handlers for one call never overlap; those for different calls run at once, on many threads.
//
// A crash can come between a handler's work and the kit's note of it. So key the work by Call::id:
// commit and undo may be repeated, and undo also follows a reserve that failed at an unknown point.
struct Handlers {
  // No offer is silence: the call halts, and that is no error.
  std::function<std::optional<Offer>(const Call&)> reserve;
  // Makes a hold permanent. Optional.
  std::function<void(const Call&)> commit;
  // Releases a hold or, if Call::committed, reverses the deed.
  std::function<void(const Call&)> undo;
  // Optional: the last moment at which a Refusal aborts the settlement cleanly. It changes nothing.
  std::function<void(const Call&, Intent)> vote;
};

}  // namespace troth::kit
