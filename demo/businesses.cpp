#include "demo/businesses.h"

#include <array>
#include <memory>
#include <mutex>
#include <set>

namespace troth::demo {
namespace {

using kit::Call;
using kit::Intent;
using kit::Refusal;
using Kind = kit::Offer::Kind;

constexpr Millis kHold = 60'000;
constexpr Millis kLodgeHold = 4'000;
constexpr int64_t kStock = 100;

// In dollars: a seat, a night or a day.
struct City {
  std::string_view name;
  int64_t aurora, zephyr, harbor, grand, lodge, wheels;
  Millis zephyr_delay = 0;
};

// Zephyr's long-haul quotes come after the Lodge's hold has run out.
constexpr std::array<City, 4> kCities = {{
    {"Lisbon", 320, 280, 95, 140, 70, 35},
    {"Oslo", 380, 410, 130, 210, 90, 55},
    {"Tokyo", 940, 870, 150, 120, 80, 60, kLodgeHold + 500},
    {"Sydney", 1650, 1480, 140, 190, 85, 45, kLodgeHold + 500},
}};

const City& city_of(const Call& call) {
  for (const City& city : kCities) {
    if (city.name == call.text(0)) return city;
  }
  throw Refusal("we serve only Lisbon, Oslo, Tokyo and Sydney");
}

JsonWriter priced(const char* role, const std::string& name, int64_t price) {
  JsonWriter value;
  value.begin_object().key(role).string(name).key("price").integer(price);
  return value;
}

// Takes (city).
Business airline(const std::string& name, int64_t City::* fare) {
  const auto quote = [=](const Call& call) {
    const City& city = city_of(call);
    return Quote{.offer = {.value = priced("airline", name, city.*fare).end_object().take(), .ttl = kHold},
                 .delay = fare == &City::zephyr ? city.zephyr_delay : 0};
  };
  return {name, "seats", kStock, quote};
}

// Takes (city, days). With no hold, it books at once.
Business rental(const char* role, const std::string& name, const std::string& unit, int64_t City::* rate,
                std::optional<Millis> hold) {
  const auto quote = [=](const Call& call) {
    const City& city = city_of(call);
    const int64_t days = call.integer(1);
    if (days < 1 || days > 30) throw Refusal("a booking lasts from 1 to 30 days");
    JsonWriter value = priced(role, name, city.*rate * days);
    if (hold) value.key("hold").integer(*hold);
    return Quote{
        {.value = value.end_object().take(), .kind = hold ? Kind::Deferred : Kind::Instant, .ttl = hold}};
  };
  return {name, unit, kStock, quote};
}

Business grand_hotel() {
  Business hotel = rental("hotel", "Grand", "rooms", &City::grand, std::nullopt);
  hotel.vote = [](const Call& call, Intent) {
    if (call.text(0) == "Oslo") throw Refusal("the Oslo branch takes cancellations only by telephone");
  };
  return hotel;
}

// Takes (card, dollars).
Business payment() {
  struct Attempts {
    std::mutex mutex;
    std::set<std::string> calls;
  };
  const auto quote = [](const Call& call) {
    const std::string& card = call.text(0);
    const int64_t dollars = call.integer(1);
    if (dollars < 1) throw Refusal("a payment is at least 1 dollar");
    JsonWriter value;
    value.begin_object().key("card").string(card).key("charged").integer(dollars).end_object();
    return Quote{.offer = {.value = value.take(), .ttl = kHold}, .amount = dollars};
  };
  const auto vote = [](const Call& call, Intent intent) {
    if (intent == Intent::Commit && call.text(0) == "declined") throw Refusal("the bank declined the card");
  };
  // Only the first attempt fails, so that an operator's retry has something to show.
  const auto before_commit = [attempts = std::make_shared<Attempts>()](const Call& call) {
    const std::lock_guard lock(attempts->mutex);
    if (call.text(0) == "frozen" && attempts->calls.insert(call.id).second) {
      throw Refusal("the bank froze the card after its vote");
    }
  };
  return {"Payment", "dollars", 100'000, quote, vote, before_commit};
}

// Takes (visitor, dates). The visitor picks the last date.
Business invitation() {
  const auto quote = [](const Call& call) {
    if (call.args.size() < 2 || call.args[1].kind != Json::Kind::Array || call.args[1].items.empty()) {
      throw Refusal("argument 2 must be a list of dates");
    }
    return Quote{{.value = call.args[1].items.back().dump(), .kind = Kind::Instant, .revocable = false}};
  };
  return {"Invite", "emails", kStock, quote};
}

// Takes (date).
Business lecture_room() {
  const auto quote = [](const Call& call) {
    JsonWriter value;
    value.begin_object().key("room").string("Main Hall").key("date").string(call.text(0)).end_object();
    return Quote{{.value = value.take(), .ttl = kHold}};
  };
  return {"Room", "slots", kStock, quote};
}

// Takes anything, and always gives the same answer.
Business errand(const std::string& name, const std::string& unit, const kit::Offer& offer) {
  return {name, unit, kStock, [=](const Call&) { return Quote{offer}; }};
}

}  // namespace

std::vector<Business> businesses() {
  return {
      airline("Aurora", &City::aurora),
      airline("Zephyr", &City::zephyr),
      rental("hotel", "Harbor", "rooms", &City::harbor, kHold),
      grand_hotel(),
      rental("car", "Wheels", "cars", &City::wheels, kHold),
      payment(),
      rental("hotel", "Lodge", "rooms", &City::lodge, kLodgeHold),
      invitation(),
      errand("Itinerary", "emails", {.value = R"("agreed")", .kind = Kind::Instant, .revocable = false}),
      lecture_room(),
      errand("Announce", "notices", {.value = R"("posted")", .kind = Kind::Instant}),
      errand("Technician", "visits", {.value = R"("booked")", .ttl = kHold}),
  };
}

}  // namespace troth::demo
