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

}  // namespace troth::txn
