#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/time.h"

namespace troth::kit {

// All that the kit remembers of one call. Its stored form is JSON, the same in the Node kit.
struct Record {
  enum class State : uint8_t {
    Unseen,
    Reserving,  // reserve began, and may have done any part of its work
    Answered,   // with no pledge
    Held,
    Committed,
    Expired,
    Revoked,
    Cancelled,
  };
  // Where this call stands in one settlement.
  enum class Ballot : uint8_t { WillCommit, WillRevoke, DidCommit, DidRevoke, Aborted };

  State state = State::Unseen;
  std::string run;
  std::string args = "[]";
  int status = 0;  // and `reply`: the answer to the call, and to each repeat
  std::string reply;
  std::string pledge;
  bool instant = false;
  bool revocable = true;
  std::optional<Millis> deadline;
  std::map<std::string, Ballot> ballots;  // by settlement

  // From when the kit must undo it unasked.
  std::optional<Millis> due() const;
};

std::string_view name_of(Record::State state);
std::string encode_record(const Record& record);
// Throws if the text is damaged.
Record decode_record(std::string_view text);

}  // namespace troth::kit
