#include "demo/sites.h"

#include <future>
#include <list>

#include "demo/businesses.h"
#include "kits/cpp/server.h"

namespace troth::demo {
namespace {

// A business with its stock, as a site.
class Shop {
 public:
  Shop(Business business, const std::shared_ptr<kit::Store>& store, std::shared_future<void> closing)
      : business_(std::move(business)),
        closing_(std::move(closing)),
        stock_({.site = business_.name, .unit = business_.unit, .free = business_.stock}),
        site_({.name = business_.name, .store = store},
              {.reserve = [this](const kit::Call& call) { return reserve(call); },
               .commit = [this](const kit::Call& call) { commit(call); },
               .undo = [this](const kit::Call& call) { stock_.give_back(call.id); },
               .vote = business_.vote}) {}

  kit::Site& site() { return site_; }
  Inventory inventory() const { return stock_.inventory(); }

 private:
  kit::Offer reserve(const kit::Call& call) {
    const Quote quote = business_.quote(call);
    std::shared_future(closing_).wait_for(std::chrono::milliseconds(quote.delay));
    stock_.hold(call.id, quote.amount);
    if (quote.offer.kind == kit::Offer::Kind::Instant) stock_.sell(call.id);
    return quote.offer;
  }

  void commit(const kit::Call& call) {
    if (business_.before_commit) business_.before_commit(call);
    stock_.sell(call.id);
  }

  Business business_;
  std::shared_future<void> closing_;
  Stock stock_;
  kit::Site site_;
};

std::string to_json(const std::vector<Inventory>& inventory) {
  JsonWriter out;
  out.begin_object();
  for (const Inventory& one : inventory) {
    out.key(one.site).begin_object().key("unit").string(one.unit).key("free").integer(one.free);
    out.key("held").integer(one.held).key("sold").integer(one.sold).end_object();
  }
  return out.end_object().take() + '\n';
}

}  // namespace

struct Sites::State {
  std::vector<Inventory> inventory() const {
    std::vector<Inventory> all;
    all.reserve(shops.size());
    for (const Shop& shop : shops) all.push_back(shop.inventory());
    return all;
  }

  std::list<Shop> shops;
  kit::Server server;
  std::promise<void> closing;  // ends before the server, which cuts the slow answers short
  std::string origin;
};

Sites::Sites(uint16_t port) : state_(std::make_unique<State>()) {
  const auto store = kit::open_sqlite_store(":memory:");
  const auto closing = state_->closing.get_future().share();
  for (Business& business : businesses()) {
    state_->server.add(state_->shops.emplace_back(std::move(business), store, closing).site());
  }
  state_->server.add_page("inventory", [state = state_.get()] { return to_json(state->inventory()); });
  state_->origin = "http://127.0.0.1:" + std::to_string(state_->server.start("127.0.0.1", port));
}

Sites::~Sites() = default;

const std::string& Sites::origin() const { return state_->origin; }

std::map<std::string, std::string> Sites::urls() const {
  std::map<std::string, std::string> urls;
  for (const Inventory& one : inventory()) urls[one.site] = origin() + "/" + one.site;
  return urls;
}

std::vector<Inventory> Sites::inventory() const { return state_->inventory(); }

}  // namespace troth::demo
