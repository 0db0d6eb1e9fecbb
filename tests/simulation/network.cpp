#include "tests/simulation/network.h"

#include <utility>

#include "runtime/ids.h"
#include "tests/simulation/checks/journals.h"

namespace troth::simulation {
namespace {

using runtime::SiteOutcome;
using runtime::SiteRequest;
using Kind = SiteOutcome::Kind;

constexpr Millis kTimeOut = 1200;
// The runtime may catch up this much on a site's rate.
constexpr double kBurstMillis = 6;

std::string describe(const SiteRequest& request) {
  const std::string call = runtime::call_id(request.run, request.call.number) + " " + request.call.site;
  if (!request.message) return call + request.call.args;
  return call + " " + std::string(txn::name_of(request.message->op)) + " s" +
         std::to_string(request.message->settlement);
}

std::string describe(const SiteOutcome& outcome) {
  constexpr const char* kKinds[] = {"value",      "silent", "202",     "rejected",
                                    "unreadable", "ack",    "refusal", "retry"};
  std::string text = kKinds[static_cast<size_t>(outcome.kind)] + (" " + outcome.value) + outcome.reason;
  if (outcome.pledge) text += " " + std::string(txn::name_of(outcome.pledge->kind));
  return outcome.pledge && !outcome.pledge->revocable ? text + ", irrevocable" : text;
}

}  // namespace

bool Network::Sent::is_caused_by(const runtime::Entry& entry) const {
  if (const auto* made = as<engine::action::CallSite>(entry)) return !message && made->call == call;
  const auto* send = as<engine::action::Send>(entry);
  return send != nullptr && send->message == message;
}

Network::Network(World& world, Host& host, Sites& sites)
    : world_(world),
      host_(host),
      sites_(sites),
      fault_odds_(world.chance.pick<uint64_t>({0, 60, 20, 10})),
      usual_latency_(world.chance.pick<Millis>({1, 10, 120})) {
  Chance& chance = world.chance;
  for (const char* site : {"Hold", "Book", "Mail", "Look", "Later", "Legacy", "Once", "Committed", "Revoking",
                           "Revoked", "Child", "Grandchild"}) {
    routes_[site].policy = {.retry_for = chance.pick<Millis>({300, 3000, 600'000}),
                            .prepare_timeout = chance.pick<Millis>({500, 3000, 10'000}),
                            .concurrency = chance.pick<uint32_t>({1, 2, 256, 256}),
                            .rate = chance.pick<double>({0, 0, 0, 20})};
  }
  routes_["Legacy"].policy.cancels_by_call = false;
  routes_["Once"].policy.cancels_by_call = chance.one_in(3);
  routes_["Once"].policy.idempotent = false;
  for (const char* site : {"Child", "Grandchild"}) routes_[site].policy.program = site;
}

void Network::check_policy(const std::string& site, Route& route) {
  if (++route.in_flight > route.policy.concurrency) world_.violate(site + " has too many requests in flight");
  if (route.in_flight == route.policy.concurrency) world_.reached("network: concurrency limit reached");
  const Millis now = world_.scheduler.steady();
  const auto gap = static_cast<double>(now - std::exchange(route.time_of_last, now));
  if (std::exchange(route.life_of_last, host_.life()) != host_.life() || route.policy.rate == 0) return;
  if (gap < 1000 / route.policy.rate - kBurstMillis) world_.violate(site + " gets requests too fast");
  if (gap <= 1000 / route.policy.rate) world_.reached("network: rate limit reached");
}

Millis Network::latency() {
  return world_.chance.between(0, world_.misfortune(fault_odds_) ? 3 * kTimeOut : usual_latency_);
}

Network::Ticket Network::send(const SiteRequest& request, Done done) {
  const std::string what = describe(request);
  world_.trace("-> " + what);
  const Sent& sent = sent_.try_emplace(what, Sent{request.run, request.call, request.message}).first->second;
  if (host_.spot_check(request.run, what,
                       [&](const runtime::Entry& entry) { return sent.is_caused_by(entry); }))
    world_.reached("disk: message checked against synced bytes");
  sites_.see_leave(request);
  Route& route = routes_.at(request.call.site);
  check_policy(request.call.site, route);

  Scheduler& scheduler = world_.scheduler;
  const Ticket ticket = ++last_ticket_;
  const auto time_out =
      scheduler.after(kTimeOut, [this, ticket] { complete(ticket, {.reason = "timed out"}); });
  attempts_.emplace(ticket, Attempt{&route, std::move(done), time_out});
  if (world_.misfortune(fault_odds_ * 4)) {
    world_.reached("network: site stalls");
    route.stalls_until = scheduler.steady() + world_.chance.between(500, 5000);
  }
  if (world_.misfortune(fault_odds_)) {
    const auto retry_after = world_.chance.pick<Millis>({0, 0, 1000});
    if (retry_after > 0) world_.reached("network: Retry-After");
    scheduler.after(latency(), [this, ticket, retry_after] {
      complete(ticket, {.reason = "turned away", .retry_after = retry_after, .may_have_arrived = false});
    });
  } else if (world_.misfortune(fault_odds_)) {
    world_.reached("network: request lost");
  } else {
    carry(ticket, request, what, std::max(latency(), route.stalls_until - scheduler.steady()));
    if ((request.message || route.policy.idempotent) && world_.misfortune(fault_odds_)) {
      world_.reached("network: request repeated");
      carry(0, request, what, world_.chance.between(0, 3 * kTimeOut));
    }
  }
  return ticket;
}

void Network::carry(Ticket ticket, const SiteRequest& request, const std::string& what, Millis delay) {
  world_.scheduler.outside(delay, [=, this] {
    const SiteOutcome outcome = sites_.answer(request, policy(request.call));
    world_.trace("   " + what + ": " + describe(outcome));
    if (world_.misfortune(fault_odds_)) return world_.reached("network: reply lost");
    world_.scheduler.outside(latency(), [=, this] {
      if (!attempts_.contains(ticket)) return;
      world_.trace("<- " + what);
      if (outcome.kind == Kind::Accepted)
        sites_.see_accepted(runtime::call_id(request.run, request.call.number));
      complete(ticket, outcome);
    });
  });
}

void Network::complete(Ticket ticket, SiteOutcome outcome) {
  const auto attempt = attempts_.find(ticket);
  if (attempt == attempts_.end()) return;
  const Done done = std::move(attempt->second.done);
  abandon(ticket);
  done(std::move(outcome));
}

void Network::abandon(Ticket ticket) {
  const auto attempt = attempts_.extract(ticket);
  if (!attempt) return world_.violate("an attempt that was over has been abandoned");
  --attempt.mapped().route->in_flight;
  world_.scheduler.cancel(attempt.mapped().time_out);
}

}  // namespace troth::simulation
