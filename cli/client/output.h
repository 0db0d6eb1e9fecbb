#pragma once

// Prints the API's answers for people. Others' text is escaped, so it cannot drive the terminal.

#include "base/json.h"

namespace troth::cli {

// A member as one line: a string's text, another value's JSON, or nothing for null or none.
std::string member_text(const Json& object, std::string_view key);

// Lists objects as a table with a column for each key, or as a line of JSON for each.
class Listing {
 public:
  Listing(std::vector<std::string> keys, bool as_json) : keys_(std::move(keys)), as_json_(as_json) {}

  void add(const Json& object);
  // With no rows, `if_empty` goes to standard error.
  void finish(std::string_view if_empty) const;

 private:
  std::vector<std::string> keys_;
  bool as_json_;
  std::vector<std::vector<std::string>> rows_;
};

void print_run(const Json& run, bool as_json);
// To standard error, each with its line and caret.
void print_diagnostics(const Json& answer);

}  // namespace troth::cli
