#include "tests/simulation/sites.h"

#include "base/json.h"
#include "runtime/ids.h"
#include "tests/simulation/programs.h"

namespace troth::simulation {
namespace {

namespace event = engine::event;
using runtime::SiteOutcome;
using runtime::SiteRequest;
using txn::Op;
using Kind = SiteOutcome::Kind;
using State = Booking::State;

std::string id_of(const SiteRequest& request) { return runtime::call_id(request.run, request.call.number); }

bool is_witness(const std::string& site) {
  return site == "Committed" || site == "Revoking" || site == "Revoked";
}

}  // namespace

Sites::Sites(World& world, Host& host)
    : world_(world), host_(host), refusal_odds_(world.chance.pick<uint64_t>({0, 0, 30, 8})) {}

void Sites::see_leave(const SiteRequest& request) {
  const std::string call = id_of(request);
  const auto [known, is_new] = bookings_.try_emplace(call, Booking{request.call.site, request.call.args});
  if (known->second.site != request.call.site || known->second.args != request.call.args)
    world_.violate(call + " is the id of two different calls");
  if (!request.message) {
    if (known->second.reply && !request.is_repeat)
      world_.violate(call + " has arrived before, unknown to Troth");
    return witness(request);
  }
  const txn::Message& message = *request.message;
  if (message.op == Op::Cancel) {
    if (!known->second.finished.empty()) world_.violate(call + " is cancelled after its final");
    return;
  }
  const std::string id = runtime::settlement_id(request.run, message.settlement);
  Settlement& settlement =
      settlements_.try_emplace(id, Settlement{request.run, message.settlement}).first->second;
  if (txn::is_vote(message.op)) {
    if (settlement.goes_ahead == true) world_.violate(id + " asks for a vote after its finals");
    settlement.voters.insert(call);
    return;
  }
  const bool goes_ahead = message.op != Op::AbortFinal;
  if (settlement.goes_ahead == !goes_ahead) world_.violate(id + " both goes ahead and aborts");
  settlement.goes_ahead = goes_ahead;
  if (goes_ahead && (settlement.ayes != settlement.voters || !settlement.ayes.contains(call)))
    world_.violate(id + " goes ahead without every vote");
}

// Programs call Committed(x) once Commit(x) has published, and Revoking(x) and Revoked(x) around Revoke(x).
void Sites::witness(const SiteRequest& request) {
  if (!is_witness(request.call.site)) return;
  for (const std::string& name : names_in(request.call.args)) {
    const auto named = bookings_.find(name);
    if (named == bookings_.end()) continue;
    Booking& booking = named->second;
    if (request.call.site == "Revoking") {
      booking.may_be_revoked = true;
    } else if (request.call.site == "Committed") {
      world_.reached("run: Commit went through");
      if (booking.state != State::Committed && !booking.may_be_revoked)
        world_.violate("Commit has published, but " + name + " is not committed");
    } else if (name.starts_with(request.run)) {
      // Nothing waits for a release, so what a child that was only held has committed may still stand.
      world_.reached("run: Revoke went through");
      if (booking.state == State::Committed) world_.violate("Revoke has published, but " + name + " stands");
    }
  }
}

SiteOutcome Sites::answer(const SiteRequest& request, const runtime::SitePolicy& policy) {
  if (!request.message) return take_call(request, policy);
  const std::string call = id_of(request);
  Booking& booking = bookings_.at(call);
  const txn::Message& message = *request.message;
  std::string refusal;
  if (!policy.cancels_by_call && request.terms.kind == txn::PledgeKind::Unknown) {
    refusal = "it can undo only what it has answered";
  } else if (request.terms.kind != txn::PledgeKind::Unknown && request.terms != booking.reply->pledge) {
    world_.violate("a message about " + call + " has another pledge's terms");
  } else if (txn::is_vote(message.op)) {
    refusal = vote(booking, message);
    if (refusal.empty())
      settlements_.at(runtime::settlement_id(request.run, message.settlement)).ayes.insert(call);
  } else {
    refusal = message.op == Op::Cancel ? cancel(booking) : finish(call, booking, message);
  }
  return {.kind = refusal.empty() ? Kind::Ack : Kind::Refusal, .reason = refusal};
}

SiteOutcome Sites::take_call(const SiteRequest& request, const runtime::SitePolicy& policy) {
  Booking& booking = bookings_.at(id_of(request));
  if (booking.is_cancelled) {
    if (!booking.reply) world_.reached("site: cancel overtakes its call");
    return {.kind = Kind::Rejected, .reason = "409: it was cancelled"};
  }
  if (booking.reply && !policy.idempotent)
    world_.violate(id_of(request) + " was repeated, though it may not be");
  const bool replies_later = request.call.site == "Later";
  if (!booking.reply) {
    booking.reply = make_offer(request, booking);
    if (replies_later) {
      world_.scheduler.outside(world_.chance.pick<Millis>({0, 0, 50, 800, 6000}),
                               [this, request] { post_reply(request, false); });
    }
  }
  if (replies_later) return {.kind = Kind::Accepted};
  if (!world_.misfortune(refusal_odds_ * 3)) return *booking.reply;
  world_.reached("site: unreadable reply");
  return {.kind = Kind::Unreadable, .reason = "garbled"};
}

SiteOutcome Sites::make_offer(const SiteRequest& request, Booking& booking) {
  Chance& chance = world_.chance;
  const std::string& site = request.call.site;
  if (is_witness(site)) return {.kind = Kind::Value, .value = "[]"};
  if (chance.one_in(20)) return {.kind = chance.pick({Kind::Silent, Kind::Rejected}), .reason = "sold out"};
  SiteOutcome offer{.kind = Kind::Value};
  std::set<std::string> names = names_in(request.call.args);
  if (site != "Look") {
    const bool instant = site == "Book" || site == "Mail" || (site != "Hold" && chance.one_in(2));
    txn::Terms& terms = offer.pledge.emplace(txn::Terms{
        "pledge of " + id_of(request), instant ? txn::PledgeKind::Instant : txn::PledgeKind::Deferred});
    booking.state = instant ? State::Committed : State::Held;
    booking.is_revocable = terms.revocable = site != "Mail" && !chance.one_in(25);
    if (chance.one_in(10)) {
      const auto ttl = chance.pick<Millis>({30, 500, 5000});
      booking.expires = world_.scheduler.steady() + ttl;
      terms.deadline = world_.scheduler.now() + ttl;
    }
    if (chance.one_in(4)) {
      const Json args = parse_json(request.call.args);
      names.clear();
      terms.pertinent.emplace();
      for (uint32_t i = 0; i < args.items.size(); ++i) {
        if (chance.one_in(2)) continue;
        terms.pertinent->push_back(i);
        names.merge(names_in(args.items[i].dump()));
      }
    }
    names.insert(id_of(request));
  }
  JsonWriter value;
  value.begin_array();
  for (const std::string& name : names) value.string(name);
  offer.value = value.end_array().take();
  return offer;
}

void Sites::post_reply(const SiteRequest& request, bool is_repeat) {
  using Code = runtime::Outcome::Code;
  const std::string call = id_of(request);
  const SiteOutcome& reply = *bookings_.at(call).reply;
  engine::Event posted = event::Silenced{request.call.number};
  if (reply.kind == Kind::Value) posted = event::Replied{request.call.number, reply.value, reply.pledge};
  if (reply.kind == Kind::Rejected) posted = event::CallFailed{request.call.number, reply.reason, true};
  const bool is_early = !bookings_.at(call).was_accepted;
  world_.trace(call + " posts its reply");
  host_.insist([=](runtime::Runtime& troth, Host::Done done) { troth.submit(request.run, posted, "", done); },
               [=, this](const runtime::Outcome& outcome) {
                 const bool is_taken = outcome.code == Code::Done;
                 if (is_taken ? is_repeat : outcome.code != Code::Repeated)
                   world_.violate("the posted reply to " + call + " was mistaken: " + outcome.message);
                 if (is_taken && is_early) world_.reached("site: 202 reply before the 202");
                 if (is_repeat) return world_.reached("site: 202 reply twice");
                 if (bookings_.at(call).is_cancelled && !is_taken)
                   world_.reached("site: 202 reply after pruning");
                 if (world_.chance.one_in(5))
                   world_.scheduler.outside(world_.chance.between(0, 500),
                                            [=, this] { post_reply(request, true); });
               });
}

bool Sites::has_expired(const Booking& booking) const {
  return booking.votes.empty() && booking.expires && world_.scheduler.steady() > *booking.expires;
}

// An expired hold stays Held here, so that expiry cannot hide a missing cancel.
std::string Sites::vote(Booking& booking, const txn::Message& message) {
  if (booking.votes.contains(message.settlement) || booking.finished.contains(message.settlement)) return "";
  if (booking.aborted.contains(message.settlement)) {
    world_.reached("site: vote comes after its abort");
    return "that settlement has aborted";
  }
  const bool commits = message.op == Op::CommitInit;
  if (booking.state != (commits ? State::Held : State::Committed)) return "there is no such pledge";
  if (!commits && !booking.is_revocable) world_.violate("an irrevocable pledge is in neg");
  if (has_expired(booking)) {
    world_.reached("site: hold expired");
    return "it has expired";
  }
  if (world_.misfortune(refusal_odds_)) {
    world_.reached("site: vote refused");
    return "not now";
  }
  booking.votes.insert(message.settlement);
  return "";
}

std::string Sites::finish(const std::string& call, Booking& booking, const txn::Message& message) {
  if (booking.finished.contains(message.settlement) || booking.aborted.contains(message.settlement))
    return "";
  if (world_.misfortune(refusal_odds_)) {
    world_.reached("site: final refused");
    return "not now";
  }
  if (message.op == Op::AbortFinal) {
    booking.aborted.insert(message.settlement);
    booking.votes.erase(booking.votes.begin(), booking.votes.upper_bound(message.settlement));
    return "";
  }
  if (!booking.votes.contains(message.settlement)) {
    if (!booking.by_hand) world_.violate(call + " got a final, but holds no vote for it");
    return "";
  }
  booking.state = message.op == Op::CommitFinal ? State::Committed : State::Undone;
  booking.finished.insert(message.settlement);
  booking.votes.clear();
  return "";
}

std::string Sites::cancel(Booking& booking) {
  if (booking.is_cancelled) return "";
  if ((booking.state == State::Committed && !booking.is_revocable) || world_.misfortune(refusal_odds_ * 2)) {
    world_.reached("site: cancel refused");
    return "it cannot be undone";
  }
  booking.is_cancelled = true;
  if (booking.state != State::Nothing) booking.state = State::Undone;
  booking.votes.clear();
  return "";
}

bool Sites::is_adamant(const std::string& call, Op refused) const {
  const auto found = bookings_.find(call);
  if (found == bookings_.end() || found->second.state != State::Committed) return false;
  return refused == Op::RevokeInit ? has_expired(found->second)
                                   : refused == Op::Cancel && !found->second.is_revocable;
}

txn::PledgeState Sites::settle_by_hand(const std::string& call, Op refused) {
  const bool stands = refused == Op::CommitFinal || is_adamant(call, refused);
  Booking& booking = bookings_.at(call);
  booking.by_hand = true;
  booking.votes.clear();
  if (booking.state != State::Nothing) booking.state = stands ? State::Committed : State::Undone;
  if (stands) return txn::PledgeState::Committed;
  booking.is_cancelled = refused == Op::Cancel;
  return booking.is_cancelled ? txn::PledgeState::Released : txn::PledgeState::Revoked;
}

}  // namespace troth::simulation
