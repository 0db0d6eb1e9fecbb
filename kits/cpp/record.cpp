#include "kits/cpp/record.h"

#include <algorithm>
#include <array>
#include <span>

#include "base/json.h"

namespace troth::kit {
namespace {

constexpr std::array<std::string_view, 8> kStates = {"unseen",    "reserving", "answered", "held",
                                                     "committed", "expired",   "revoked",  "cancelled"};
constexpr std::array<std::string_view, 5> kBallots = {"will_commit", "will_revoke", "did_commit",
                                                      "did_revoke", "aborted"};

[[noreturn]] void damaged(std::string_view part) {
  throw std::runtime_error("a stored record is damaged at " + json_string(part));
}

template <class Enum>
Enum named(std::span<const std::string_view> names, const std::string& name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) damaged(name);
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::optional<Millis> Record::due() const {
  if (state == State::Reserving) return 0;
  const bool voted =
      std::ranges::any_of(ballots, [](const auto& entry) { return entry.second == Ballot::WillCommit; });
  return state == State::Held && !voted ? deadline : std::nullopt;
}

std::string_view name_of(Record::State state) { return kStates.at(static_cast<size_t>(state)); }

std::string encode_record(const Record& record) {
  JsonWriter out;
  out.begin_object().key("state").string(name_of(record.state));
  out.key("run").string(record.run).key("args").string(record.args);
  out.key("status").integer(record.status).key("reply").string(record.reply);
  out.key("pledge").string(record.pledge).key("instant").boolean(record.instant);
  out.key("revocable").boolean(record.revocable);
  out.key("deadline").raw(record.deadline ? std::to_string(*record.deadline) : "null");
  out.key("ballots").begin_object();
  for (const auto& [settlement, ballot] : record.ballots) {
    out.key(settlement).string(kBallots.at(static_cast<size_t>(ballot)));
  }
  return out.end_object().end_object().take();
}

Record decode_record(std::string_view text) {
  const Json json = parse_json(text);
  const auto field = [&](std::string_view name) -> const Json& {
    const Json* found = json.find(name);
    if (found == nullptr) damaged(name);
    return *found;
  };
  Record record{.state = named<Record::State>(kStates, field("state").text),
                .run = field("run").text,
                .args = field("args").text,
                .status = static_cast<int>(field("status").integer().value_or(0)),
                .reply = field("reply").text,
                .pledge = field("pledge").text,
                .instant = field("instant").kind == Json::Kind::True,
                .revocable = field("revocable").kind == Json::Kind::True,
                .deadline = field("deadline").integer()};
  for (const Json& ballot : field("ballots").items) {
    record.ballots[ballot.key] = named<Record::Ballot>(kBallots, ballot.text);
  }
  return record;
}

}  // namespace troth::kit
