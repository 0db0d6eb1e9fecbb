#pragma once

#include <string>

namespace troth::storage::postgres {

// Where a database is, and what this process calls itself there.
struct Address {
  // Throws StoreError, whose message quotes no part of `url`.
  explicit Address(std::string url);

  std::string url;    // may hold a password
  std::string shown;  // for messages
  std::string node;   // the application_name of its connections; no other Address has the same
};

}  // namespace troth::storage::postgres
