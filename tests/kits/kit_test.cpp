#include <gmock/gmock.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <future>
#include <mutex>

#include "kits/cpp/server.h"

namespace troth::kit {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr const char* kAck = R"({"ack":true})";
constexpr const char* kSecret = "whsec_a2V5IG9mIHRoZSB0ZXN0";

std::string nack(const std::string& reason) { return R"({"ack":false,"reason":")" + reason + "\"}"; }

// Fails the save that a test chooses, as a crash just before it would.
class FlakyStore final : public Store {
 public:
  std::optional<std::string> load(const std::string& site, const std::string& call) override {
    return real->load(site, call);
  }
  void save(const std::string& site, const std::string& call, const std::string& record,
            std::optional<Millis> due) override {
    if (saves_until_failure-- == 0) throw std::runtime_error("disk full");
    real->save(site, call, record, due);
  }
  std::vector<std::string> due(const std::string& site, Millis now) override { return real->due(site, now); }

  std::shared_ptr<Store> real = open_sqlite_store(":memory:");
  std::atomic<int> saves_until_failure = -1;
};

class Kit : public testing::Test {
 protected:
  Kit() { start(); }

  void start() {
    site.reset();
    site.emplace(
        options,
        Handlers{.reserve = [this](const Call& call) { return step("reserve", call), offer; },
                 .commit = [this](const Call& call) { step("commit", call); },
                 .undo = [this](const Call& call) { step(call.committed ? "refund" : "undo", call); },
                 .vote = [this](const Call& call, Intent) { hook("vote", call); }});
  }
  void step(const std::string& name, const Call& call) {
    hook(name, call);
    const std::lock_guard lock(mutex);
    steps.push_back(name);
  }
  template <class Error>
  void throw_in(const std::string& wanted) {
    hook = [wanted](const std::string& name, const Call&) {
      if (name == wanted) throw Error("no");
    };
  }
  Response call(const std::string& args = "[1]") {
    return site->call({R"({"call":"c","run":"r","site":"S","args":)" + args + "}"});
  }
  std::string send(const std::string& op, const std::string& settlement = "s1") {
    const std::string ids = R"(","call":"c","run":"r","pledge":"c","settlement":")";
    return site->settle({R"({"op":")" + op + ids + settlement + "\"}"}).body;
  }
  void pass(Millis time) {
    now += time;
    site->sweep();
  }

  std::atomic<Millis> now = 1'000'000'000'000;
  std::optional<Offer> offer = Offer{.value = "7", .ttl = 1000};
  std::function<void(const std::string&, const Call&)> hook = [](const std::string&, const Call&) {};
  std::mutex mutex;
  std::vector<std::string> steps;
  std::vector<std::string> failures;
  std::shared_ptr<FlakyStore> store = std::make_shared<FlakyStore>();
  SiteOptions options{.name = "S",
                      .store = store,
                      .sweep_every = 0,
                      .on_failure = [this](const std::string& message) { failures.push_back(message); },
                      .now = [this] { return now.load(); }};
  std::optional<Site> site;
};

TEST_F(Kit, RepeatsAtAnyTimeActOnce) {
  const std::string reply =
      R"({"value":7,"pledge":{"id":"c","kind":"deferred","deadline":"2001-09-09T01:46:41.000Z"}})";
  const std::vector<std::pair<std::string, std::string>> life = {
      {"commit_init", "s1"}, {"commit_final", "s1"}, {"revoke_init", "s2"}, {"revoke_final", "s2"}};
  for (size_t reached = 1; reached <= life.size(); ++reached) {
    EXPECT_EQ(call().body, reply);
    for (size_t i = 0; i < reached; ++i) EXPECT_EQ(send(life[i].first, life[i].second), kAck) << i;
    pass(5000);
  }
  EXPECT_THAT(steps, ElementsAre("reserve", "commit", "refund"));
  EXPECT_EQ(call("[2]").status, 422);
}

TEST_F(Kit, ConcurrentRepeatsAndACancelWaitForReserve) {
  std::promise<void> entered;
  std::promise<void> go;
  hook = [&](const std::string& name, const Call&) {
    if (name != "reserve") return;
    entered.set_value();
    go.get_future().wait();
  };
  auto first = std::async([&] { return call().status; });
  entered.get_future().wait();
  std::vector<std::future<int>> repeats(8);
  for (auto& repeat : repeats) repeat = std::async([&] { return call().status; });
  auto cancel = std::async([&] { return send("cancel"); });
  site->sweep();
  go.set_value();
  EXPECT_EQ(first.get(), 200);
  EXPECT_EQ(cancel.get(), kAck);
  for (auto& repeat : repeats) EXPECT_THAT(repeat.get(), testing::AnyOf(200, 409));
  EXPECT_THAT(steps, ElementsAre("reserve", "undo"));
}

TEST_F(Kit, ACancelThatOvertakesItsCallRefusesIt) {
  EXPECT_EQ(send("cancel"), kAck);
  EXPECT_EQ(call().status, 409);
  EXPECT_THAT(steps, IsEmpty());
}

TEST_F(Kit, ACancelEndsAnOpenVoteButNoCommitment) {
  call();
  send("commit_init");
  EXPECT_EQ(send("cancel"), kAck);
  EXPECT_EQ(send("cancel"), kAck);
  EXPECT_EQ(send("commit_init"), nack("the pledge is cancelled"));
  EXPECT_EQ(send("commit_final"), nack("the pledge is cancelled"));
  EXPECT_THAT(steps, ElementsAre("reserve", "undo"));

  store->real = open_sqlite_store(":memory:");
  call();
  send("commit_init");
  send("commit_final");
  EXPECT_THAT(send("cancel"), HasSubstr("committed by a settlement"));
  EXPECT_EQ(send("abort_final"), nack("the settlement went ahead"));
}

TEST_F(Kit, AnAbortTouchesOnlyItsOwnSettlement) {
  call();
  EXPECT_EQ(send("abort_final"), kAck);
  EXPECT_EQ(send("commit_init"), nack("the settlement was aborted"));
  EXPECT_THAT(send("commit_final"), HasSubstr("has not voted"));
  EXPECT_EQ(send("commit_init", "s2"), kAck);
  EXPECT_EQ(send("commit_init", "s3"), kAck);
  EXPECT_EQ(send("abort_final", "s2"), kAck);
  pass(5000);
  EXPECT_EQ(send("commit_final", "s3"), kAck);
  EXPECT_THAT(steps, ElementsAre("reserve", "commit"));
}

TEST_F(Kit, AVoteHoldsOffExpiryUntilItIsAborted) {
  call();
  pass(999);
  EXPECT_EQ(send("commit_init"), kAck);
  pass(5000);
  EXPECT_THAT(steps, ElementsAre("reserve"));
  send("abort_final");
  EXPECT_EQ(send("commit_init", "s2"), nack("the pledge is expired"));
  pass(0);
  EXPECT_EQ(send("cancel"), kAck);
  EXPECT_THAT(steps, ElementsAre("reserve", "undo"));
}

TEST_F(Kit, HoldsExpireUnasked) {
  std::promise<void> undone;
  hook = [&](const std::string& name, const Call&) {
    if (name == "undo") undone.set_value();
  };
  options.sweep_every = 1;
  start();
  call();
  now += 1000;
  EXPECT_EQ(undone.get_future().wait_for(std::chrono::minutes(1)), std::future_status::ready);
  site.reset();
}

TEST_F(Kit, AVoteSurvivesARestart) {
  const std::string path = testing::TempDir() + "kit-" + std::to_string(getpid()) + ".db";
  options.store = open_sqlite_store(path);
  EXPECT_THAT([&] { open_sqlite_store(path); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("another process")));
  start();
  call();
  send("commit_init");
  site.reset();
  options.store.reset();
  options.store = open_sqlite_store(path);
  start();
  pass(5000);
  EXPECT_EQ(send("commit_final"), kAck);
  EXPECT_THAT(steps, ElementsAre("reserve", "commit"));
  site.reset();
  options.store.reset();
  std::filesystem::remove(path);
}

TEST_F(Kit, AnInstantPledgeIsRevocableUntilItsDeadline) {
  offer->kind = Offer::Kind::Instant;
  call();
  EXPECT_EQ(send("commit_init", "s0"), nack("the pledge is committed"));
  EXPECT_EQ(send("revoke_init"), kAck);
  pass(5000);
  EXPECT_THAT(send("revoke_init", "s2"), HasSubstr("has passed"));
  EXPECT_THAT(send("cancel"), HasSubstr("has passed"));
  EXPECT_EQ(send("revoke_final"), kAck);
  EXPECT_THAT(steps, ElementsAre("reserve", "refund"));
}

TEST_F(Kit, AnIrrevocablePledgeIsNeverUndone) {
  offer = Offer{.kind = Offer::Kind::Instant, .revocable = false, .pertinent = {{0, 2}}};
  EXPECT_EQ(call().body,
            R"({"value":null,"pledge":{"id":"c","kind":"instant","revocable":false,"pertinent":[0,2]}})");
  EXPECT_EQ(send("revoke_init"), nack("the pledge is not revocable"));
  EXPECT_EQ(send("cancel"), nack("the pledge is not revocable"));
  EXPECT_THAT(steps, ElementsAre("reserve"));
}

TEST_F(Kit, AnswersWithoutAPledgeAreRememberedAndHaveNothingToUndo) {
  const auto expect_twice = [&](int status, const std::string& body) {
    store->real = open_sqlite_store(":memory:");
    EXPECT_THAT(call(), testing::FieldsAre(status, body));
    offer = Offer{};
    EXPECT_THAT(call(), testing::FieldsAre(status, body));
    EXPECT_EQ(send("commit_init"), nack("the call gave no such pledge"));
    EXPECT_EQ(send("cancel"), kAck);
  };
  offer->kind = Offer::Kind::Plain;
  expect_twice(200, R"({"value":7})");
  offer.reset();
  expect_twice(204, "");
  hook = [](const std::string&, const Call& call) { call.text(0); };
  expect_twice(409, R"({"error":"argument 1 must be a string"})");
  EXPECT_THAT(steps, ElementsAre("reserve", "reserve"));
}

TEST_F(Kit, AReserveThatWasNotRecordedIsUndoneBeforeItIsTriedAgain) {
  store->saves_until_failure = 1;
  EXPECT_EQ(call().status, 500);
  offer->value = "not JSON";
  EXPECT_EQ(call().status, 500);
  site->sweep();
  EXPECT_THAT(steps, ElementsAre("reserve", "undo", "reserve", "undo"));
  offer->value = "1";
  EXPECT_EQ(call().status, 200);
  EXPECT_THAT(failures, ElementsAre("S: call c: disk full", HasSubstr("not JSON")));
}

TEST_F(Kit, RefusedAndFailedStepsCanBeRetried) {
  call();
  throw_in<Refusal>("vote");
  EXPECT_EQ(send("commit_init"), nack("no"));
  throw_in<Refusal>("commit");
  store->saves_until_failure = 0;
  EXPECT_THAT(send("commit_init", "s2"), HasSubstr("the site failed"));
  EXPECT_EQ(send("commit_init", "s2"), kAck);
  EXPECT_EQ(send("commit_final", "s2"), nack("no"));
  throw_in<std::runtime_error>("undo");
  EXPECT_EQ(send("commit_final", "s2"), kAck);
}

TEST_F(Kit, AFailedExpiryIsTriedAgainAfterARest) {
  call();
  throw_in<std::runtime_error>("undo");
  pass(1000);
  pass(1000);
  EXPECT_THAT(failures, ElementsAre("S: undoing call c: no"));
  throw_in<Refusal>("nothing");
  pass(10'000);
  EXPECT_THAT(steps, ElementsAre("reserve", "undo"));
}

TEST_F(Kit, NumbersKeepTheirDigits) {
  const std::string numbers = "[123456789012345678901234567890,0.10,1e400]";
  std::string seen;
  hook = [&](const std::string& name, const Call& call) {
    if (name == "reserve") offer->value = call.args[0].dump();
    if (name == "undo") seen = call.value->dump() + call.args[0].dump();
  };
  EXPECT_THAT(call("[" + numbers + "]").body, HasSubstr(numbers));
  send("cancel");
  EXPECT_EQ(seen, numbers + numbers);
}

TEST_F(Kit, BadRequestsChangeNothing) {
  for (const char* body : {"", "[]", R"({"call":7})", R"({"call":"c","run":"r","args":{}})"}) {
    EXPECT_EQ(site->call({body}).status, 400) << body;
  }
  EXPECT_EQ(call(std::string(500, '[') + std::string(500, ']')).status, 400);
  EXPECT_EQ(call('[' + std::string(5 << 20, ' ') + ']').status, 413);
  EXPECT_EQ(site->settle({R"({"op":"commit","call":"c"})"}).status, 400);
  EXPECT_THAT(steps, IsEmpty());
}

TEST_F(Kit, OnlySignedRequestsGetThrough) {
  options.secret = kSecret;
  start();
  const std::string body = R"({"call":"c","run":"r","args":[]})";
  const SigningKey key(kSecret);
  Signature good = key.sign("m", now, body);
  EXPECT_EQ(good.signature, "v1,A+FnEmIaYtkIMPX1oDLSl3yR6kBfsQP2yeJ/7ujW13A=");  // by openssl dgst -hmac
  for (const Signature& bad :
       {Signature{}, key.sign("m", now, body + " "), key.sign("m", now - 301'000, body),
        key.sign("m", now + 301'000, body), SigningKey("whsec_YQ==").sign("m", now, body),
        Signature{"other", good.timestamp, good.signature}}) {
    EXPECT_EQ(site->call({body, bad}).status, 401);
  }
  EXPECT_THAT(steps, IsEmpty());
  good.signature = "v1,b2xk " + good.signature;
  EXPECT_EQ(site->call({body, good}).status, 200);
  options.secret = "";
  EXPECT_THROW(start(), std::invalid_argument);
}

TEST_F(Kit, ATakenPortIsRefused) {
  Server first;
  first.add(*site);
  const uint16_t port = first.start("127.0.0.1", 0);
  EXPECT_THAT([&] { Server().start("127.0.0.1", port); },
              testing::ThrowsMessage<ListenError>(HasSubstr("in use")));
}

}  // namespace
}  // namespace troth::kit
