#pragma once

#include <map>

#include "runtime/cluster/lease.h"
#include "runtime/core/promise.h"

namespace troth::runtime::cluster {

// These cross between releases during an upgrade: see base/codec.h before changing them.
struct Submission {
  std::string run;
  engine::Event event;
  std::string key;
};
using Request = std::variant<StartRequest, Submission>;

// Carries requests to the node that holds their partition, and outcomes back, through the database.
// A request is never sent twice: when its fate is unknown, the client is told so.
class Mailbox {
 public:
  using Apply = std::function<void(uint32_t partition, Request, Runtime::Done)>;

  Mailbox(const Parts& parts, Lease& lease, Apply apply)
      : parts_(parts), lease_(lease), apply_(std::move(apply)) {}

  void forward(uint32_t partition, const Request& request, Promise promise);
  // Sends what waits to go, and fetches what has come.
  void exchange();
  // Takes no more letters.
  void stop() { stopping_ = true; }
  // The lease is lost, and with it all mail.
  void reset();
  // Nothing is awaited, and nothing is owed.
  bool is_quiet() const { return awaited_.empty() && out_.answers.empty() && !exchanging_; }

 private:
  struct Awaited {
    Promise promise;
    Millis sent = 0;  // in steady time
  };

  void open(const Letter& letter);
  void hear(const Answer& answer);
  void give_up_on(Millis sent_before);

  const Parts& parts_;
  Lease& lease_;
  const Apply apply_;
  Mail out_;
  std::map<int64_t, Awaited> awaited_;  // by ticket, and so by age
  int64_t last_ticket_ = 0;
  bool exchanging_ = false;
  bool exchange_again_ = false;
  bool stopping_ = false;
};

}  // namespace troth::runtime::cluster
