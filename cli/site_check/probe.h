#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <mutex>

#include "cli/site_check/answers.h"

namespace troth::cli::site_check {

// What every call of a check says.
struct Subject {
  const Client& client;
  std::string site;
  std::string args;  // a JSON array
};

// One call to the site, and the messages about it. It notes what the site may still hold, so as to
// take that back. Its methods throw Breach or NoAnswer, and may be used from several threads.
class Probe {
 public:
  Probe(const Subject& subject, std::string run);

  const std::string& id() const { return id_; }

  Reply send_call(Signing signing = Signing::Right);
  // Reads a reply that must be a 200, and adopts its pledge.
  Answer accept(const Reply& reply);
  Answer call() { return accept(send_call()); }

  // Settlements go by number; a cancel has none.
  Reply send(txn::Op op, int settlement, Signing signing = Signing::Right);
  Verdict ask(txn::Op op, int settlement = 0);
  // `what` names the message in the Breach: "a repeated vote".
  void expect_ack(const std::string& what, txn::Op op, int settlement = 0);
  void expect_refusal(const std::string& what, txn::Op op, int settlement);

  // Aborts its open votes, and revokes or cancels what is left.
  void clean_up();

  // One line for each message so far, with its answer.
  std::vector<std::string> transcript() const;

 private:
  static constexpr const char* kNoPledge = "never-given";

  Reply logged(const std::string& label, const std::function<Reply()>& exchange);

  const Subject& subject_;
  std::string run_;
  std::string id_;
  std::atomic<int> effective_calls_ = 0;  // sent, and not plainly turned down

  mutable std::mutex mutex_;
  std::vector<std::string> transcript_;
  std::string pledge_ = kNoPledge;
  bool revoked_ = false;
  bool committed_ = false;    // by a settlement, so that cancel no longer applies
  std::map<int, bool> open_;  // by settlement: whether it has a vote and no final
};

}  // namespace troth::cli::site_check
