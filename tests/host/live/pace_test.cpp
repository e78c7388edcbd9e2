// The batches in which a watched model takes its steps. The times are made up, so nothing here is timed.
#include "host/run/pace.hpp"

#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

/// A model with a stride of 16, paced as in the viewer.
struct PacedModel {
  static constexpr u64 stride = 16;
  double seconds_of_step;
  double seconds_of_stride;
  host::run::Pace pace{stride, 0.025, 0.0625};

  struct Minute {
    double steps_a_second = 0;
    double longest_batch = 0;
    double share_in_strides = 0;
  };

  Minute run_for_a_minute() {
    constexpr double length = 60;
    Minute minute;
    for (double now = 0; now < length;) {
      const u64 steps = pace.batch();
      const u64 strides = steps / stride;
      const double seconds =
          static_cast<double>(strides) * seconds_of_stride + static_cast<double>(steps % stride) * seconds_of_step;
      pace.learn(steps, seconds);
      now += seconds;
      minute.steps_a_second += static_cast<double>(steps) / length;
      minute.longest_batch = std::max(minute.longest_batch, seconds);
      minute.share_in_strides += strides > 0 ? seconds / length : 0;
    }
    return minute;
  }
};

TEST(WatchedPace, FindsThatAStrideCostsLittleMoreThanAStep) {
  EXPECT_GT((PacedModel{0.025, 0.03}.run_for_a_minute().steps_a_second), 0.99 * 16 / 0.03);
  EXPECT_GT((PacedModel{0.2, 0.3}.run_for_a_minute().steps_a_second), 0.99 * 16 / 0.3);
}

TEST(WatchedPace, SeldomTakesAStrideThatIsSlowAndNeverOneThatMayBeVerySlow) {
  EXPECT_LT((PacedModel{0.025, 0.4}.run_for_a_minute().share_in_strides), 0.06);
  EXPECT_EQ((PacedModel{1, 16}.run_for_a_minute().longest_batch), 1);
}

TEST(WatchedPace, GoesBackToStridesAfterAStall) {
  PacedModel model{0.025, 0.03};
  model.run_for_a_minute();
  model.pace.learn(PacedModel::stride, 1);
  EXPECT_EQ(model.pace.batch(), 1);
  model.run_for_a_minute();
  EXPECT_GT(model.run_for_a_minute().share_in_strides, 0.99);
}

}  // namespace
}  // namespace biota::tests
