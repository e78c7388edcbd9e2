// The choice of an algorithm, with made-up speeds in place of a clock.
#include "host/patterns/race.hpp"

#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::patterns::Algorithm;

struct RaceRecord {
  Algorithm last;
  /// By algorithm.
  std::array<double, 3> seconds{};
};

/// `rate_of` is given an algorithm, the time, and how much of it that algorithm has had. The run wants
/// `unreachable` generations more than it has time for.
RaceRecord race_for(double seconds, Algorithm first, const std::function<double(Algorithm, double, double)>& rate_of,
                    double cost = 0.001, double unreachable = 0) {
  host::patterns::Race race;
  RaceRecord record{first};
  const host::patterns::Race::Scout scout{[&](Algorithm /*other*/) { return cost; },
                                          [](Algorithm /*other*/) { return std::nullopt; }};
  for (double now = 0; now < seconds;) {
    const double lap = race.lap_seconds();
    double& own = record.seconds[static_cast<int>(record.last)];
    const double rate = rate_of(record.last, now, own);
    now += lap;
    own += lap;
    const Algorithm next =
        race.after_lap(record.last, rate * lap, lap, rate * std::max(seconds - now, 0.0) + unreachable, false, scout);
    if (std::exchange(record.last, next) != next) race.note_change(cost);
  }
  return record;
}

TEST(Race, SettlesOnTheFastestFromAnyStart) {
  for (const int fastest : {0, 1, 2}) {
    for (const int first : {0, 1, 2}) {
      const RaceRecord record =
          race_for(100, static_cast<Algorithm>(first), [&](Algorithm algorithm, double /*now*/, double /*own*/) {
            return static_cast<int>(algorithm) == fastest ? 300.0 : 100.0;
          });
      EXPECT_GT(record.seconds[fastest], 80) << fastest << ' ' << first;
    }
  }
}

TEST(Race, ChangesOverWhenThePatternDoes) {
  const RaceRecord record = race_for(100, Algorithm::dense, [](Algorithm algorithm, double now, double /*own*/) {
    return algorithm == (now < 10 ? Algorithm::dense : Algorithm::tiles) ? 300.0 : 100.0;
  });
  EXPECT_GT(record.seconds[static_cast<int>(Algorithm::dense)], 8);
  EXPECT_GT(record.seconds[static_cast<int>(Algorithm::tiles)], 50);
}

TEST(Race, GivesHashLifeTimeToLearn) {
  const RaceRecord record = race_for(
      100, Algorithm::tiles,
      [](Algorithm algorithm, double /*now*/, double own) {
        const double learnt = own < 3 ? 1 : 1e6;
        return algorithm == Algorithm::hashlife ? learnt : 100.0;
      },
      0.001, 1e12);
  EXPECT_GT(record.seconds[static_cast<int>(Algorithm::hashlife)], 50);
}

TEST(Race, MakesNoChangeThatWouldCostMoreThanTheRunCanSpare) {
  const auto rate_of = [](Algorithm algorithm, double /*now*/, double /*own*/) {
    return algorithm == Algorithm::dense ? 1.0 : 9.0;
  };
  EXPECT_EQ(race_for(1, Algorithm::dense, rate_of, 5).last, Algorithm::dense);
}

}  // namespace
}  // namespace biota::tests
