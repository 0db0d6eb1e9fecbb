#pragma once

#include "cli/config/entry.h"
#include "http/sites/adapters/template.h"
#include "http/sites/settings.h"

namespace troth::cli {

// Reads text that may name environment variables, and notes their values as secrets. A variable that
// is unset is no error yet, since this command may never need it.
class Variables {
 public:
  explicit Variables(std::vector<http::Secret>& secrets) : secrets_(secrets) {}

  std::string expand(const Entry& entry) { return read(entry, false, false).constant(); }
  // A variable that comes before the URL's path is an address, not a secret.
  std::string expand_url(const Entry& entry) { return read(entry, false, true).constant(); }
  // The entry must be one variable and nothing else.
  std::string secret(const Entry& entry);
  http::Template with_holes(const Entry& entry) { return read(entry, true, false); }

  // What is wrong with the first variable that could not be used, if any.
  const std::string& fault() const { return fault_; }
  void note_fault(const Entry& entry, const std::string& complaint);

 private:
  http::Template read(const Entry& entry, bool holes, bool is_url);

  std::vector<http::Secret>& secrets_;
  std::string fault_;
};

}  // namespace troth::cli
