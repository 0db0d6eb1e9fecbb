// Troth inside a C++ program: two of its own functions are sites.
//
//   box_office DATABASE

#include <troth/embed/engine.h>

#include <iostream>
#include <mutex>

namespace {

using troth::kit::Call;

constexpr const char* kProgram = R"(
site Seat
site WithTax

val seat = minBy(lambda(s) = s.price, [Seat("stalls"), Seat("circle")])
{. section = seat.section, total = WithTax(seat.price) .}
)";

// In memory, where a real box office would use its database.
class Seats {
 public:
  troth::kit::Handlers handlers() {
    const auto reserve = [this](const Call& call) {
      note(call, "held");
      troth::JsonWriter seat;
      seat.begin_object().key("section").string(call.text(0));
      seat.key("price").integer(call.text(0) == "stalls" ? 60 : 45).end_object();
      return troth::kit::Offer{.value = seat.take(), .ttl = 60'000};
    };
    return {.reserve = reserve,
            .commit = [this](const Call& call) { note(call, "sold"); },
            .undo = [this](const Call& call) { note(call, "free"); }};
  }

  void print() {
    const std::lock_guard lock(mutex_);
    for (const auto& [section, state] : states_) std::cout << section << ": " << state << '\n';
  }

 private:
  void note(const Call& call, const char* state) {
    const std::lock_guard lock(mutex_);
    states_[call.text(0)] = state;
  }

  std::mutex mutex_;
  std::map<std::string, std::string> states_;
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: box_office DATABASE");
  Seats seats;
  const auto with_tax = [](const Call& call) { return std::to_string(call.integer(0) * 120 / 100); };
  troth::embed::Engine engine(
      {.db = argv[1], .functions = {{"WithTax", with_tax}}, .sites = {{"Seat", seats.handlers()}}});
  engine.deploy("ticket", kProgram);
  const troth::embed::Run ticket = engine.wait(engine.start("ticket"), 60'000);
  std::cout << name_of(ticket.run.status) << ": " << ticket.run.result.value_or("no result") << '\n';
  seats.print();
  return ticket.run.status == troth::txn::Status::Committed ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
