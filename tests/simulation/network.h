#pragma once

#include "tests/simulation/sites.h"

namespace troth::simulation {

// Carries requests to the sites, losing, repeating and delaying them, and holds Troth to each site's policy.
class Network final : public runtime::Transport {
 public:
  // Something that has left Troth.
  struct Sent {
    std::string run;
    txn::Call call;
    std::optional<txn::Message> message;

    bool is_caused_by(const runtime::Entry& entry) const;
  };

  Network(World& world, Host& host, Sites& sites);

  const runtime::SitePolicy& policy(const txn::Call& call) const override { return route(call.site).policy; }
  Ticket send(const runtime::SiteRequest& request, Done done) override;
  void abandon(Ticket ticket) override;

  // By its description.
  const std::map<std::string, Sent>& sent() const { return sent_; }

 private:
  struct Route {
    runtime::SitePolicy policy;
    uint32_t in_flight = 0;
    Millis stalls_until = 0;
    uint64_t life_of_last = 0;
    Millis time_of_last = 0;
  };
  struct Attempt {
    Route* route = nullptr;
    Done done;
    runtime::Clock::TimerId time_out = 0;
  };

  const Route& route(const std::string& site) const { return routes_.at(site); }
  void check_policy(const std::string& site, Route& route);
  Millis latency();
  void carry(Ticket ticket, const runtime::SiteRequest& request, const std::string& what, Millis delay);
  void complete(Ticket ticket, runtime::SiteOutcome outcome);

  World& world_;
  Host& host_;
  Sites& sites_;
  uint64_t fault_odds_;
  Millis usual_latency_;
  std::map<std::string, Route> routes_;
  std::map<Ticket, Attempt> attempts_;
  Ticket last_ticket_ = 0;
  std::map<std::string, Sent> sent_;
};

}  // namespace troth::simulation
