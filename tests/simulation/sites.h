#pragma once

#include <map>
#include <set>

#include "runtime/transport.h"
#include "tests/simulation/host.h"

namespace troth::simulation {

// What a site knows of one call.
struct Booking {
  enum class State : uint8_t { Nothing, Held, Committed, Undone };

  std::string site;
  std::string args;
  std::optional<runtime::SiteOutcome> reply;
  State state = State::Nothing;
  bool is_revocable = true;
  bool is_cancelled = false;
  std::optional<Millis> expires;  // by the site's own clock
  std::set<txn::SettlementNumber> votes;
  std::set<txn::SettlementNumber> aborted;
  std::set<txn::SettlementNumber> finished;
  bool was_accepted = false;    // its 202 has reached Troth
  bool may_be_revoked = false;  // the program has said that it will call Revoke on it
  bool by_hand = false;         // an operator has settled it
};

// All the sites. They keep to the protocol, but refuse what it lets them refuse, and check what Troth sends.
class Sites {
 public:
  // By call id.
  using Bookings = std::map<std::string, Booking>;
  // By settlement id.
  struct Settlement {
    std::string run;
    txn::SettlementNumber number = 0;
    std::set<std::string> voters;
    std::set<std::string> ayes;
    std::optional<bool> goes_ahead;
  };

  Sites(World& world, Host& host);

  // As a request leaves Troth, whether or not it will arrive.
  void see_leave(const runtime::SiteRequest& request);
  runtime::SiteOutcome answer(const runtime::SiteRequest& request, const runtime::SitePolicy& policy);
  void see_accepted(const std::string& call) { bookings_.at(call).was_accepted = true; }

  // Whether the site will refuse that message however often it is retried.
  bool is_adamant(const std::string& call, txn::Op refused) const;
  // An operator does what the message was to do, if that can be done, and says where the pledge ended.
  txn::PledgeState settle_by_hand(const std::string& call, txn::Op refused);

  const Bookings& bookings() const { return bookings_; }
  const std::map<std::string, Settlement>& settlements() const { return settlements_; }

 private:
  void witness(const runtime::SiteRequest& request);
  runtime::SiteOutcome take_call(const runtime::SiteRequest& request, const runtime::SitePolicy& policy);
  runtime::SiteOutcome make_offer(const runtime::SiteRequest& request, Booking& booking);
  void post_reply(const runtime::SiteRequest& request, bool is_repeat);
  // These return why they refuse, or nothing.
  std::string vote(Booking& booking, const txn::Message& message);
  std::string finish(const std::string& call, Booking& booking, const txn::Message& message);
  std::string cancel(Booking& booking);
  bool has_expired(const Booking& booking) const;

  World& world_;
  Host& host_;
  uint64_t refusal_odds_;
  Bookings bookings_;
  std::map<std::string, Settlement> settlements_;
};

}  // namespace troth::simulation
