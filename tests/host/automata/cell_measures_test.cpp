// `--measure` for automata, on figures whose values can be worked out by hand.
#include <cmath>

#include "tests/support/command_line.hpp"
#include "tests/support/hipster.hpp"

namespace biota::tests {
namespace {

using host::model::Request;

Request measuring_all() { return {.options = {{"measure", "activity,entropy,edges,centre,drift"}}}; }

class CellMeasuresOf : public BackendTest {
 protected:
  std::unique_ptr<host::model::Simulation> pattern(const std::string& rle, const Settings& options) const {
    write_file("cells.rle", rle);
    Request request = measuring_all();
    request.options.insert(options.begin(), options.end());
    return GetParam().run("cells.rle", request);
  }

 private:
  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(CellMeasuresOf);

TEST_P(CellMeasuresOf, ABlinker) {
  const auto blinker = pattern("3o!", {{"size", "8x8"}});
  EXPECT_TRUE(std::isnan(number_named(blinker->statistics(), "activity")));
  blinker->advance(50);
  const std::vector<host::model::Statistic> all = blinker->statistics();
  EXPECT_EQ(number_named(all, "activity"), 4.0 / 64);
  EXPECT_EQ(number_named(all, "edges"), 8.0 / 64);
  // Of its 64 blocks, 56 are blank, four have one corner each, and two pairs have a side.
  const auto bits = [](double blocks) { return -blocks / 64 * std::log2(blocks / 64); };
  EXPECT_NEAR(number_named(all, "entropy"), (bits(56) + 4 * bits(1) + 2 * bits(2)) / 4, 1e-12);
  EXPECT_NEAR(number_named(all, "spread"), std::sqrt(2.0 / 3), 1e-12);
  EXPECT_EQ(number_named(all, "drift"), 0);
}

TEST_P(CellMeasuresOf, AGliderHoweverItsStepsAreDivided) {
  // On the torus it crosses the seams, and its y runs downward.
  for (const Settings& options : {Settings{{"size", "30x26"}}, Settings{}, Settings{{"algorithm", "hashlife"}}}) {
    const auto whole = pattern("bo$2bo$3o!", options);
    const auto divided = pattern("bo$2bo$3o!", options);
    const double first_x = number_named(whole->statistics(), "centre_x");
    whole->advance(120);
    for (const u64 steps : {1, 70, 2, 22, 24, 1}) divided->advance(steps);
    const std::vector<host::model::Statistic> all = whole->statistics();
    EXPECT_NEAR(number_named(all, "drift_x"), 0.25, 1e-12);
    EXPECT_NEAR(number_named(all, "drift_y"), 0.25, 1e-12);
    EXPECT_NEAR(number_named(all, "centre_x"), first_x + (options.contains("size") ? 0 : 30), 1e-12);
    EXPECT_EQ(fingerprint(*whole), fingerprint(*divided));
  }
}

TEST_P(CellMeasuresOf, DriftGoesBackToAMultipleOf24Steps) {
  const auto glider = pattern("bo$2bo$3o!", {});
  glider->advance(48);
  const double then = number_named(glider->statistics(), "centre_x");
  glider->advance(26);
  const std::vector<host::model::Statistic> all = glider->statistics();
  EXPECT_NEAR(number_named(all, "drift_x"), (number_named(all, "centre_x") - then) / 26, 1e-12);
}

TEST_P(CellMeasuresOf, FloatsWeighByHowFarTheyAreFromTheirDefault) {
  const Hipster line{.dimension = "10 cyclic",
                     .neighbourhood = "neighbourhood E = [1];",
                     .state = "float f = 1.0;",
                     .updater = "f = E:f;",
                     .initialiser = "cell [1] f = 0.0; cell [2] f = 4.0;"};
  const auto model = line.start(GetParam(), measuring_all());
  model->advance(2);
  const std::vector<host::model::Statistic> all = model->statistics();
  // A mass of 1 at x = -1, and of 3 at x = 0.
  EXPECT_NEAR(number_named(all, "centre_x"), 9.75, 1e-12);
  EXPECT_NEAR(number_named(all, "drift_x"), -1, 1e-12);
  EXPECT_EQ(number_named(all, "activity"), 0.3);
  EXPECT_EQ(number_named(all, "edges"), 0.8);
  // Five blocks of four cells are blank, and the other five all differ.
  EXPECT_NEAR(number_named(all, "entropy"), (0.5 + 0.5 * std::log2(10)) / 4, 1e-12);
}

TEST_P(CellMeasuresOf, NothingAtAll) {
  const auto lone = pattern("o!", {});
  lone->advance(2);
  const std::vector<host::model::Statistic> all = lone->statistics();
  EXPECT_EQ(number_named(all, "activity") + number_named(all, "entropy") + number_named(all, "edges"), 0);
  EXPECT_TRUE(std::isnan(number_named(all, "centre_x")) && std::isnan(number_named(all, "drift")));
}

}  // namespace
}  // namespace biota::tests
