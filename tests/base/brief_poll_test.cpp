#include "base/brief_poll.h"

#include <gmock/gmock.h>

#include <utility>
#include <vector>

namespace troth {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

struct TickingClock {
  static std::chrono::microseconds now() {
    static std::chrono::microseconds time{};
    return ++time;
  }
};

// Waits until `count` polls have been made, and returns how many were left out before each.
std::vector<int> left_out_before_polls(BriefPoll<TickingClock>& poll, size_t count, bool in_vain) {
  std::vector<int> gaps;
  for (int left_out = 0; gaps.size() < count && left_out < 5000; ++left_out) {
    int asked = 0;
    const bool ready = poll.until([&] { return ++asked == 3 && !in_vain; });
    EXPECT_EQ(ready, asked > 1 && !in_vain);
    if (asked > 1) gaps.push_back(std::exchange(left_out, -1));
  }
  return gaps;
}

TEST(BriefPoll, BacksOffWhileItPollsInVainAndComesBack) {
  BriefPoll<TickingClock> poll(5us);
  EXPECT_THAT(left_out_before_polls(poll, 12, true),
              ElementsAre(0, 1, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 1023));
  EXPECT_THAT(left_out_before_polls(poll, 12, false),
              ElementsAre(1023, 511, 255, 127, 63, 31, 15, 7, 3, 1, 0, 0));
}

TEST(BriefPoll, SeesWhatIsReadyAlreadyWhileItBacksOff) {
  BriefPoll<TickingClock> poll(5us);
  left_out_before_polls(poll, 4, true);
  EXPECT_TRUE(poll.until([] { return true; }));
}

}  // namespace
}  // namespace troth
