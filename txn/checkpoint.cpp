#include <algorithm>

#include "base/codec.h"
#include "txn/coordinator.h"

namespace troth::txn {

void Coordinator::save(ByteWriter& out) const {
  encode(out, state_);
  encode(out, book_.all());
}

Coordinator Coordinator::load(ByteReader& in) {
  Coordinator coordinator;
  Book::Pledges pledges;
  decode(in, coordinator.state_);
  decode(in, pledges);
  for (const auto& [call, pledge] : pledges) {
    const auto own = static_cast<size_t>(std::ranges::count(pledge.unanswered, call, &Message::call));
    if (pledge.call.number != call || own != pledge.unanswered.size()) {
      throw CorruptData("a checkpoint files a pledge under another call");
    }
  }
  coordinator.book_ = Book(std::move(pledges));
  return coordinator;
}

void Coordinator::renumber(const Renumbering& numbers) {
  const auto renumber_all = [&](std::vector<CallNumber>& calls) {
    std::ranges::transform(calls, calls.begin(), std::cref(numbers));
    std::ranges::sort(calls);
  };
  if (state_.kept) renumber_all(*state_.kept);
  renumber_all(state_.lost);
  for (Request& request : state_.queued) renumber_all(request.kept);
  if (auto& active = state_.active) {
    for (auto* calls : {&active->request.kept, &active->plan.pos, &active->plan.neg, &active->plan.released})
      renumber_all(*calls);
  }
  Book::Pledges pledges;
  for (const auto& [old_number, old_pledge] : book_.all()) {
    const CallNumber call = numbers(old_number);
    Pledge& pledge = pledges[call] = old_pledge;
    pledge.call.number = call;
    for (Message& message : pledge.unanswered) message.call = call;
    if (pledge.refused) pledge.refused->call = call;
  }
  book_ = Book(std::move(pledges));
  if (!state_.active && book_.busy().empty() && book_.stuck().empty()) state_.settlements = 0;
}

}  // namespace troth::txn
