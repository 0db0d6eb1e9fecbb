#pragma once

#include <span>

#include "cli/site_check/probe.h"

namespace troth::cli::site_check {

// The rule cannot be tried on this site. The message says why.
class Skip : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Trial {
  Probe& probe;       // a call that the site has not heard of
  txn::Terms sample;  // what the first rule found that the site pledges
  bool signs = false;
  // Returns once that instant is past, or throws Skip if it is too far off.
  std::function<void(Millis)> wait_until;
};

struct Rule {
  std::string_view name;
  std::string_view statement;
  // Throws Breach, NoAnswer or Skip unless the site keeps the rule.
  void (*attempt)(Trial&);
};

// The first sets Trial::sample, or throws UsageError if the site has no value for these arguments.
std::span<const Rule> rules();

}  // namespace troth::cli::site_check
