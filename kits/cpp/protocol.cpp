#include "kits/cpp/protocol.h"

#include <algorithm>

namespace troth::kit {
namespace {

using State = Record::State;
using Ballot = Record::Ballot;

Ballot promised(Intent intent) { return intent == Intent::Commit ? Ballot::WillCommit : Ballot::WillRevoke; }
Ballot fulfilled(Intent intent) { return intent == Intent::Commit ? Ballot::DidCommit : Ballot::DidRevoke; }

std::optional<Ballot> ballot_in(const Record& record, const std::string& settlement) {
  const auto found = record.ballots.find(settlement);
  return found == record.ballots.end() ? std::nullopt : std::optional(found->second);
}

void write_pledge(JsonWriter& out, const Record& record, const Offer& offer) {
  out.begin_object().key("id").string(record.pledge);
  out.key("kind").string(record.instant ? "instant" : "deferred");
  // An instant, unlike ttl_ms, is still true when the reply is repeated.
  if (record.deadline) out.key("deadline").string(format_rfc3339(*record.deadline));
  if (!record.revocable) out.key("revocable").boolean(false);
  if (offer.pertinent) {
    out.key("pertinent").begin_array();
    for (const uint32_t argument : *offer.pertinent) out.integer(argument);
    out.end_array();
  }
  out.end_object();
}

}  // namespace

Response error_response(int status, std::string_view message) {
  return {status, JsonWriter().begin_object().key("error").string(message).end_object().take()};
}

Protocol::Protocol(const SiteOptions& options, const Handlers& handlers, std::string call)
    : options_(options), handlers_(handlers), call_(std::move(call)) {
  if (const auto stored = options_.store->load(options_.name, call_)) record_ = decode_record(*stored);
}

Response Protocol::call(const std::string& run, const std::string& args) {
  if (record_.state == State::Cancelled) return error_response(409, "the call was cancelled");
  if (record_.state == State::Reserving) undo_if_due();
  if (record_.state == State::Unseen) {
    record_ = {.state = State::Reserving, .run = run, .args = args};
    save();
    reserve();
    save();
  }
  if (record_.args != args) return error_response(422, "this call was first made with other arguments");
  return {record_.status, record_.reply};
}

void Protocol::reserve() {
  const Call call = describe();
  record_.state = State::Answered;
  record_.status = 204;
  try {
    if (const auto offer = handlers_.reserve(call)) accept(*offer);
  } catch (const Refusal& refusal) {
    record_.status = 409;
    record_.reply = error_response(record_.status, refusal.what()).body;
  }
}

void Protocol::accept(const Offer& offer) {
  JsonWriter out;
  out.begin_object().key("value").value(parse_json(offer.value, options_.limits));
  if (offer.kind != Offer::Kind::Plain) {
    record_.instant = offer.kind == Offer::Kind::Instant;
    record_.state = record_.instant ? State::Committed : State::Held;
    record_.pledge = offer.id.empty() ? call_ : offer.id;
    record_.revocable = offer.revocable;
    if (offer.ttl) {
      const Millis now = options_.now();
      record_.deadline = now + std::clamp<Millis>(*offer.ttl, 0, kEndOfTime - now);
    }
    write_pledge(out.key("pledge"), record_, offer);
  }
  record_.status = 200;
  record_.reply = out.end_object().take();
  // Whatever is stored must be readable when the time comes to undo it.
  parse_json(record_.reply, options_.limits);
}

void Protocol::vote(Intent intent, const std::string& pledge, const std::string& settlement) {
  if (record_.pledge.empty() || record_.pledge != pledge) throw Refusal("the call gave no such pledge");
  const auto ballot = ballot_in(record_, settlement);
  if (ballot == fulfilled(intent)) return;
  if (ballot == Ballot::Aborted) throw Refusal("the settlement was aborted");
  require(intent == Intent::Commit ? State::Held : State::Committed);
  if (ballot == promised(intent)) return;
  if (ballot) throw Refusal("the settlement has already asked for the opposite");
  if (intent == Intent::Revoke) {
    require_revocable();
  } else if (past_deadline()) {
    throw Refusal("the pledge is expired");
  }
  if (handlers_.vote) handlers_.vote(describe(), intent);
  record_.ballots[settlement] = promised(intent);
  save();
}

void Protocol::finish(Intent intent, const std::string& settlement) {
  const auto ballot = ballot_in(record_, settlement);
  if (ballot == fulfilled(intent)) return;
  if (ballot != promised(intent)) throw Refusal("the site has not voted for this in that settlement");
  if (intent == Intent::Commit && record_.state != State::Committed) {
    require(State::Held);
    if (handlers_.commit) handlers_.commit(describe());
    record_.state = State::Committed;
  } else if (intent == Intent::Revoke && record_.state == State::Committed) {
    handlers_.undo(describe());
    record_.state = State::Revoked;
  }
  record_.ballots[settlement] = fulfilled(intent);
  save();
}

void Protocol::abort(const std::string& settlement) {
  const auto ballot = ballot_in(record_, settlement);
  if (ballot == Ballot::DidCommit || ballot == Ballot::DidRevoke) throw Refusal("the settlement went ahead");
  if (ballot == Ballot::Aborted || record_.pledge.empty()) return;
  record_.ballots[settlement] = Ballot::Aborted;
  save();
}

void Protocol::cancel() {
  if (record_.state == State::Cancelled) return;
  if (record_.state == State::Committed) {
    if (!record_.instant)
      throw Refusal("the pledge was committed by a settlement, and only one can revoke it");
    require_revocable();
  }
  if (record_.state == State::Reserving || record_.state == State::Held ||
      record_.state == State::Committed) {
    handlers_.undo(describe());
  }
  record_.state = State::Cancelled;
  save();
}

void Protocol::undo_if_due() {
  const auto due = record_.due();
  if (!due || *due > options_.now()) return;
  handlers_.undo(describe());
  record_.state = record_.state == State::Held ? State::Expired : State::Unseen;
  save();
}

void Protocol::require(State state) const {
  if (record_.state != state) throw Refusal(std::string("the pledge is ").append(name_of(record_.state)));
}

void Protocol::require_revocable() const {
  if (!record_.revocable) throw Refusal("the pledge is not revocable");
  // A deferred pledge's deadline was for committing it.
  if (record_.instant && past_deadline()) throw Refusal("the time to revoke the pledge has passed");
}

bool Protocol::past_deadline() const { return record_.deadline && *record_.deadline <= options_.now(); }

Call Protocol::describe() const {
  Call call{.id = call_,
            .run = record_.run,
            .args = parse_json(record_.args, options_.limits).items,
            .committed = record_.state == State::Committed};
  if (record_.status == 200) {
    call.value = std::move(parse_json(record_.reply, options_.limits).items.at(0));
    call.value->key.clear();
  }
  return call;
}

void Protocol::save() { options_.store->save(options_.name, call_, encode_record(record_), record_.due()); }

}  // namespace troth::kit
