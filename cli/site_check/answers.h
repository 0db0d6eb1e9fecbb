#pragma once

// Reads a site's answers as Troth's transport does.

#include "cli/site_check/client.h"
#include "txn/pledge.h"

namespace troth::cli::site_check {

// The site broke the rule that is being tried. The message says how.
class Breach : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Answer {
  std::string value;  // JSON
  txn::Terms pledge;  // of unknown kind if there is none
};

struct Verdict {
  bool ack = false;
  std::string reason;
};

// Both throw Breach.
Answer read_answer(const Reply& reply);
Verdict read_verdict(const Reply& reply);

// Its status and the start of its body, on one line.
std::string summarize(const Reply& reply);

}  // namespace troth::cli::site_check
