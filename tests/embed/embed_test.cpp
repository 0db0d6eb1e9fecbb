#include <gmock/gmock.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "embed/engine.h"

namespace troth::embed {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr Millis kPatience = 60'000;

class Embedding : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directories(folder); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  Options options() {
    const kit::Handlers seat{
        .reserve = [](const kit::Call& call) { return kit::Offer{.value = call.number(0)}; },
        .commit = [this](const kit::Call&) { ++sold; },
        .undo = [this](const kit::Call&) { ++undone; }};
    const Function twice = [](const kit::Call& call) { return std::to_string(call.integer(0) * 2); };
    return {.db = folder / "troth.db", .functions = {{"Größe", twice}}, .sites = {{"Seat", seat}}};
  }

  std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("troth-embed-" + std::to_string(getpid()));
  std::atomic<int> sold = 0;
  std::atomic<int> undone = 0;
};

TEST_F(Embedding, ServesManyThreads) {
  Engine engine(options());
  EXPECT_EQ(engine.deploy("p", "site Seat site Größe Größe(Min(Seat(input), Seat(99)))"), 1);
  std::vector<std::jthread> callers;
  callers.reserve(8);
  for (int i = 0; i < 8; ++i) {
    callers.emplace_back([&, i] {
      const std::string run = engine.start("p", std::to_string(i % 4), "key " + std::to_string(i % 4));
      EXPECT_EQ(engine.wait(run, kPatience).run.result, std::to_string(i % 4 * 2));
    });
  }
  callers.clear();
  EXPECT_EQ(std::pair(sold.load(), undone.load()), std::pair(4, 4));
}

TEST_F(Embedding, RunsAndTheirPledgesOutliveTheEngine) {
  std::string kept;
  std::string dropped;
  {
    Engine engine(options());
    engine.deploy("p", "site Seat Seat(1) >> Receive(\"go\")");
    kept = engine.start("p");
    dropped = engine.start("p");
    while (engine.wait(kept, 5).pledges.empty() || engine.wait(dropped, 5).pledges.empty()) continue;
  }
  Engine engine(options());
  engine.signal(kept, "go", "12345678901234567890.10");
  engine.cancel(dropped);
  EXPECT_EQ(engine.wait(kept, kPatience).run.result, "12345678901234567890.10");
  EXPECT_EQ(engine.wait(dropped, kPatience).run.status, txn::Status::Cancelled);
  EXPECT_EQ(std::pair(sold.load(), undone.load()), std::pair(1, 1));
}

TEST_F(Embedding, AStuckPledgeIsRetriedOrResolved) {
  Options stubborn = options();
  stubborn.sites.at("Seat").undo = [](const kit::Call&) { throw kit::Refusal("no"); };
  Engine engine(stubborn);
  engine.deploy("p", "site Seat Min(Seat(1), Seat(2))");
  const std::string run = engine.start("p");
  const txn::Standing loser = engine.wait(run, kPatience).pledges.at(1);
  ASSERT_EQ(loser.state, txn::PledgeState::Stuck);
  engine.retry(run, loser.call, "desk");
  EXPECT_TRUE(engine.wait(run, kPatience).run.needs_attention);
  EXPECT_THROW(engine.resolve(run, loser.call, txn::PledgeState::Held, "desk", "phoned"), Error);
  engine.resolve(run, loser.call, txn::PledgeState::Released, "desk", "phoned");
  EXPECT_FALSE(engine.wait(run, kPatience).run.needs_attention);
}

TEST_F(Embedding, RefusesWithTheCause) {
  Engine engine(options());
  EXPECT_THAT([&] { engine.deploy("p", "1 == 1"); }, ThrowsMessage<Error>(HasSubstr("p.orc:1:3: error")));
  EXPECT_THAT([&] { engine.deploy("p", "site Other Other()"); },
              ThrowsMessage<Error>(HasSubstr("do not bind the site Other")));
  EXPECT_THAT([&] { engine.start("p"); }, ThrowsMessage<Error>(HasSubstr("no program named p")));
  EXPECT_THAT([&] { engine.start("p", "{"); }, ThrowsMessage<Error>(HasSubstr("not JSON")));
  EXPECT_THAT([&] { engine.wait("none", 0); }, ThrowsMessage<Error>(HasSubstr("no run")));
  EXPECT_THAT([&] { const Engine second(options()); }, ThrowsMessage<Error>(HasSubstr("in use")));
}

}  // namespace
}  // namespace troth::embed
