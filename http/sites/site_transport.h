#pragma once

#include <memory>

#include "base/limits.h"
#include "http/event_loop.h"
#include "http/sites/settings.h"

namespace troth::http {

// The real Transport: HTTP and HTTPS to sites, on the loop's thread. The loop must outlive it.
class SiteTransport final : public runtime::Transport {
 public:
  // The URL to which a site may post its reply to that call later.
  using ReplyTo = std::function<std::string(const std::string& call_id)>;

  // Without `reply_to`, a 202 is an error. Throws FileError for a ca_file that cannot be used.
  SiteTransport(EventLoop& loop, TransportSettings settings, const Limits& limits, ReplyTo reply_to = {});
  ~SiteTransport() override;

  const runtime::SitePolicy& policy(const txn::Call& call) const override;
  Ticket send(const runtime::SiteRequest& request, Done done) override;
  void abandon(Ticket ticket) override;

  // Reads `{"value": …, "pledge": …}` as posted to a reply_to URL: a Value, or Unreadable with a reason.
  runtime::SiteOutcome read_late_reply(std::string_view body) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace troth::http
