#include "runtime/cluster/mailbox.h"

#include "base/codec.h"

namespace troth::runtime::cluster {
namespace {

using Code = Outcome::Code;

// Long enough for partitions to move, whether their node is frozen or is waiting for its calls.
constexpr Millis kGoodFor = kLeaseTime + 7000;
// By then a letter has expired, or its taker has answered or lost its lease, or is very busy.
constexpr Millis kLongestWait = kGoodFor + kLeaseTime + 2000;
constexpr size_t kMostAwaited = 10'000;

Outcome unknown_fate() {
  return {Code::Unavailable,
          "the run's server did not answer, and may or may not have done this; try again with the same "
          "Idempotency-Key"};
}

template <class T>
std::string pack(const T& value) {
  std::string bytes;
  ByteWriter out(bytes);
  encode(out, value);
  return bytes;
}

// Absent for what a later release wrote and this one cannot read.
template <class T>
std::optional<T> unpack(const std::string& bytes) {
  try {
    T value;
    ByteReader in(bytes);
    decode(in, value);
    return value;
  } catch (const CorruptData&) {
    return std::nullopt;
  }
}

}  // namespace

void Mailbox::forward(uint32_t partition, const Request& request, Promise promise) {
  if (awaited_.size() >= kMostAwaited)
    return promise.keep({Code::Overloaded, "too many requests wait for other servers"});
  awaited_.emplace(++last_ticket_, Awaited{std::move(promise), parts_.clock.steady()});
  out_.letters.push_back({last_ticket_, partition, pack(request)});
  exchange();
}

void Mailbox::exchange() {
  exchange_again_ = exchanging_;
  if (exchanging_ || !lease_.is_valid()) return;
  exchanging_ = true;
  const Millis now = parts_.clock.steady();
  const auto mail = std::make_shared<Mail>(std::exchange(out_, {}));
  for (Letter& letter : mail->letters) letter.good_for = awaited_.at(letter.ticket).sent + kGoodFor - now;
  give_up_on(now - kLongestWait);
  const Partitions taking = stopping_ || !parts_.runtime.available() ? Partitions() : lease_.served();
  lease_.in_hub(
      [this, mail, taking, epoch = lease_.epoch()] { *mail = parts_.hub.exchange(epoch, *mail, taking); },
      [this, mail] {
        for (const Letter& letter : mail->letters) open(letter);
        for (const Answer& answer : mail->answers) hear(answer);
        exchanging_ = false;
        if (exchange_again_ || mail->letters.size() == kMostLettersAtOnce) exchange();
      });
}

void Mailbox::open(const Letter& letter) {
  const auto answer = [this, sender = letter.sender, ticket = letter.ticket](const Outcome& outcome) {
    out_.answers.push_back({sender, ticket, pack(outcome)});
    // Those of one commit go together.
    if (out_.answers.size() == 1) parts_.clock.post([this] { exchange(); });
  };
  auto request = unpack<Request>(letter.request);
  if (!request) return answer({Code::Unavailable, "the run's server is of an older release"});
  apply_(letter.partition, *std::move(request), answer);
}

void Mailbox::hear(const Answer& answer) {
  const auto awaited = awaited_.extract(answer.ticket);
  if (!awaited) return;
  Outcome outcome = answer.was_taken
                        ? unknown_fate()
                        : Outcome{Code::Unavailable, "no server took the request in time; nothing was done"};
  if (answer.outcome) outcome = unpack<Outcome>(*answer.outcome).value_or(outcome);
  outcome.was_forwarded = true;
  awaited.mapped().promise.keep(std::move(outcome));
}

void Mailbox::give_up_on(Millis sent_before) {
  while (!awaited_.empty() && awaited_.begin()->second.sent < sent_before)
    awaited_.extract(awaited_.begin()).mapped().promise.keep(unknown_fate());
}

void Mailbox::reset() {
  give_up_on(INT64_MAX);
  out_ = {};
  exchanging_ = exchange_again_ = false;
}

}  // namespace troth::runtime::cluster
