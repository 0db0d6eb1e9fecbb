#include "http/sites/site_transport.h"

#include "http/sites/adapters/adapter.h"
#include "http/sites/adapters/dtm.h"
#include "http/sites/adapters/plain.h"
#include "http/sites/client/client.h"
#include "http/sites/protocols/native.h"

namespace troth::http {
namespace {

using Kind = SiteOutcome::Kind;

SiteOutcome unsent(const Destination& destination, const SiteRequest& request) {
  Kind kind = Kind::Retry;
  if (destination.fault != Destination::Fault::Unbound) {
    // A URL that is not allowed today may have been called before, so its cancel is not just dropped.
    const Kind of_message = destination.fault == Destination::Fault::NotAUrl ? Kind::Ack : Kind::Refusal;
    kind = request.message ? of_message : Kind::Rejected;
  }
  return {.kind = kind, .reason = destination.reason, .may_have_arrived = false};
}

// That a repeat was rejected does not show that the attempt before it did nothing.
SiteOutcome doubt_if(bool is_repeat, SiteOutcome outcome) {
  if (is_repeat && outcome.kind == Kind::Rejected) outcome.kind = Kind::Unreadable;
  return outcome;
}

}  // namespace

struct SiteTransport::State {
  struct Attempt {
    Done done;
    std::shared_ptr<const Endpoint> endpoint;
    bool is_message = false;
    bool is_repeat = false;
    std::unique_ptr<SiteRequest> request;  // only adapters need it again
  };

  State(EventLoop& loop, TransportSettings given, const Limits& limits, ReplyTo reply_to)
      : loop(loop),
        settings(std::move(given)),
        around{loop, limits, Secrets(settings.secrets), std::move(reply_to)},
        directory(settings),
        client(loop, around.limits, [this](Ticket ticket, const HttpReply& reply) {
          Attempt attempt = std::move(attempts.extract(ticket).mapped());
          attempt.is_repeat = attempt.is_repeat || (reply.was_resent && !attempt.is_message);
          if (attempt.request) attempt.request->is_repeat = attempt.is_repeat;
          attempt.done(read(attempt, reply));
        }) {}

  Step prepare(const Destination& destination, const SiteRequest& request) const {
    if (!destination.endpoint) return unsent(destination, request);
    const Endpoint& endpoint = *destination.endpoint;
    if (!endpoint.settings.adapter) return native::prepare(endpoint, request, around);
    const bool is_plain = endpoint.settings.adapter->kind == Adapter::Kind::Plain;
    return (is_plain ? plain::prepare : dtm::prepare)(endpoint, request, around);
  }

  SiteOutcome read(const Attempt& attempt, const HttpReply& reply) const {
    if (reply.kind == HttpReply::Kind::Lost || reply.kind == HttpReply::Kind::Unsent) {
      return retry_after(reply, around);
    }
    const Adapter* adapter = attempt.endpoint->settings.adapter.get();
    if (adapter == nullptr && attempt.is_message) return native::read_message_reply(reply, around);
    if (adapter == nullptr) return doubt_if(attempt.is_repeat, native::read_call_reply(reply, around));
    const bool is_plain = adapter->kind == Adapter::Kind::Plain;
    return (is_plain ? plain::read : dtm::read)(reply, *attempt.endpoint, *attempt.request, around);
  }

  EventLoop& loop;
  const TransportSettings settings;
  const Surroundings around;
  Directory directory;
  std::unordered_map<Ticket, Attempt> attempts;
  HttpClient client;
  Ticket last_ticket = 0;
};

SiteTransport::SiteTransport(EventLoop& loop, TransportSettings settings, const Limits& limits,
                             ReplyTo reply_to)
    : state_(std::make_shared<State>(loop, std::move(settings), limits, std::move(reply_to))) {
  const auto load_authorities = [&](const SiteSettings& site) {
    if (!site.ca_file.empty()) state_->client.trust().load(site.ca_file);
  };
  load_authorities(state_->settings.defaults);
  for (const auto& entry : state_->settings.sites) load_authorities(entry.second);
}

SiteTransport::~SiteTransport() = default;

const runtime::SitePolicy& SiteTransport::policy(const txn::Call& call) const {
  return state_->directory.settings_of(call).policy;
}

SiteTransport::Ticket SiteTransport::send(const SiteRequest& request, Done done) {
  const Destination& destination = state_->directory.find(request.call, request.bound_url);
  Step step = state_->prepare(destination, request);
  const Ticket ticket = ++state_->last_ticket;
  State::Attempt& attempt = state_->attempts[ticket];
  attempt = {std::move(done), destination.endpoint, request.message.has_value(), request.is_repeat};
  if (auto* text = std::get_if<std::string>(&step)) {
    const SiteSettings& site = attempt.endpoint->settings;
    if (site.adapter) attempt.request = std::make_unique<SiteRequest>(request);
    state_->client.send(ticket, attempt.endpoint->origin, std::move(*text),
                        attempt.is_message || site.policy.idempotent);
    return ticket;
  }
  SiteOutcome outcome = doubt_if(request.is_repeat, std::get<SiteOutcome>(std::move(step)));
  state_->loop.post([weak = std::weak_ptr(state_), ticket, outcome = std::move(outcome)] {
    const std::shared_ptr<State> state = weak.lock();
    if (!state) return;
    if (const auto answered = state->attempts.extract(ticket)) answered.mapped().done(outcome);
  });
  return ticket;
}

void SiteTransport::abandon(Ticket ticket) {
  state_->client.abandon(ticket);
  state_->attempts.erase(ticket);
}

SiteOutcome SiteTransport::read_late_reply(std::string_view body) const {
  return native::read_value(body, state_->around);
}

}  // namespace troth::http
