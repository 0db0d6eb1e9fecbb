#include "engine/world.h"

#include <bit>

#include "base/digest.h"
#include "base/json.h"
#include "base/text.h"
#include "engine/values/print.h"
#include "engine/values/read.h"

namespace troth::engine {
namespace {

// A durable run journals what it prints and raises, so a loop must not fill the disk with it.
constexpr uint32_t kRecordsPerRound = 1000;
constexpr size_t kLongestRecord = 64 << 10;

}  // namespace

void World::handle(const event::Started& started) {
  mode = started.mode;
  start_time = time;
  const std::string digest = sha256({started.seed});
  for (size_t i = 0; i < digest.size(); ++i)
    chance_[i / 8] = chance_[i / 8] << 8 | static_cast<uint8_t>(digest[i]);
  input = from_json(heap_, parse_json(started.input, heap_.limits));
}

// xoshiro256**, by Blackman and Vigna: its sequence is the same on every platform, as replay needs.
uint64_t World::random() {
  auto& [a, b, c, d] = chance_;
  const uint64_t drawn = std::rotl(b * 5, 7) * 9;
  const uint64_t shifted = b << 17;
  c ^= a;
  d ^= b;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = std::rotl(d, 45);
  return drawn;
}

Value World::wait_until(Invocation& call, Millis due, Value value) {
  call.token.published = value;
  call.token.state = Token::State::Blocked;
  if (due <= kEndOfTime) {
    timers_.emplace(due, &call.token);
    new_timers_.push_back({due, &call.token, call.origin});
  }
  return Value::unbound();
}

std::optional<Millis> World::next_timer() const {
  while (!timers_.empty() && timers_.begin()->second->state == Token::State::Dead)
    timers_.erase(timers_.begin());
  return timers_.empty() ? std::nullopt : std::optional(timers_.begin()->first);
}

void World::handle(const event::TimerFired& /*fired*/) {
  for (const auto due = next_timer(); next_timer() == due; timers_.erase(timers_.begin())) {
    Token& token = *timers_.begin()->second;
    tokens_.resume(token, token.published);
  }
}

Channel& World::mailbox(const std::string& name) {
  Channel*& channel = mailboxes_[name];
  if (channel == nullptr) channel = heap_.make<Channel>();
  return *channel;
}

Ref& World::interrupt() {
  if (interrupt_ == nullptr) interrupt_ = heap_.make<Ref>();
  return *interrupt_;
}

void World::handle(const event::Signalled& signal) {
  if (signal.name == "Interrupt") return interrupt().write(tokens_, Value());
  const Value value = from_json(heap_, parse_json(signal.value, heap_.limits));
  mailbox(signal.name).put(heap_, tokens_, value);
}

std::vector<std::string> World::awaited_signals() const {
  std::vector<std::string> names;
  if (interrupt_ != nullptr && interrupt_->readers.any()) names.emplace_back("Interrupt");
  for (const auto& [name, channel] : mailboxes_) {
    if (channel->getters.any()) names.push_back(name);
  }
  return names;
}

bool World::expects_anything() const {
  return !calls_.empty() || !requests_.empty() || next_timer() || !awaited_signals().empty();
}

bool World::may_record() {
  if (mode == Mode::Stream || ++recorded_ <= kRecordsPerRound) return true;
  if (recorded_ == kRecordsPerRound + 1) {
    actions.emplace_back(action::Printed{"(the rest of this round's output and errors is left out)\n"});
  }
  return false;
}

void World::print(std::string text) {
  heap_.charge(text.size());
  if (!may_record()) return;
  actions.emplace_back(
      action::Printed{mode == Mode::Stream ? std::move(text) : abbreviate(text, kLongestRecord)});
}

void World::raise(const std::string& message, const std::string& source) {
  // An error costs about as much time as this many items.
  heap_.spend(64);
  std::string shown = abbreviate(message, kLongestRecord);
  last_error = source.empty() ? shown : source + ": " + shown;
  if (may_record()) actions.emplace_back(action::ErrorRaised{std::move(shown), source});
}

void World::publish(Value value) {
  if (mode == Mode::Stream) {
    actions.emplace_back(action::Published{to_orc(heap_, value)});
  } else {
    result = value;
  }
}

std::string World::source_of(uint32_t edge) const {
  return edge == fsa::kNone ? "" : fsa::describe(program_, program_.edges[edge].position);
}

// Calls and timers are roots, as are the signals that nobody has read.
void World::visit(Visitor& visitor) {
  std::erase_if(timers_, [&](const auto& timer) { return is_dead(timer.second); });
  std::erase_if(new_timers_, [&](const NewTimer& timer) { return is_dead(timer.token); });
  std::erase_if(mailboxes_,
                [](const auto& box) { return box.second->items.empty() && !box.second->getters.any(); });
  visitor.scalar(mode, static_cast<uint64_t>(last_of(mode)));
  visitor.integer(start_time);
  visitor.integer(time);
  visitor.value(input);
  visitor.text(last_error);
  for (uint64_t& word : chance_) visitor.natural(word, UINT64_MAX);
  visitor.scalar(last_call_);
  visitor.scalar(last_request_);
  visitor.optional(interrupt_);
  visitor.entries(calls_, [&](txn::CallNumber& number, PendingCall& pending) {
    visitor.scalar(number);
    pending.call.number = number;
    for (std::string* text :
         {&pending.call.site, &pending.call.url, &pending.call.args, &pending.call.source})
      visitor.text(*text);
    visitor.integer(pending.call.time);
    visitor.scalar(pending.call.found_at_run_time);
    visitor.scalar(pending.stage, static_cast<uint64_t>(Stage::Withheld));
    visitor.required(pending.token);
    visitor.optional(pending.site_keep);
    pending.argument_keeps.resize(visitor.count(pending.argument_keeps.size()));
    for (Keep*& keep : pending.argument_keeps) visitor.optional(keep);
    if (visitor.is_filling()) heap_.hold(pending.bytes());
  });
  visitor.entries(requests_, [&](uint32_t& number, Token*& token) {
    visitor.scalar(number);
    visitor.required(token);
  });
  visitor.entries(timers_, [&](Millis& due, Token*& token) {
    visitor.integer(due);
    visitor.required(token);
  });
  visitor.entries(mailboxes_, [&](std::string& name, Channel*& channel) {
    visitor.text(name);
    visitor.required(channel);
  });
  if (visitor.is_filling()) last_announced_ = last_call_;
}

}  // namespace troth::engine
