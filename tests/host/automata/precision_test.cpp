// Single precision, and the warning that a field has turned to NaN or infinity.
#include <cmath>

#include "tests/support/command_line.hpp"
#include "tests/support/hipster.hpp"

namespace biota::tests {
namespace {

const host::model::Request single{.options = {{"precision", "single"}}};

double first_cell(host::model::Simulation& simulation, int field) {
  return std::get<std::vector<double>>(simulation.fields()->read(field).values)[0];
}

TEST(SinglePrecision, RoundsEveryConstantAndOperation) {
  const Hipster program{.constants = "float tenth = 0.1; float third = 1.0 / 3.0; int large = 16777217;",
                        .state = "float sum = pi; float lost; float widened; float drawn;",
                        .updater =
                            "sum = sum + tenth * third; lost = (lost + 16777216.0) - 16777216.0; "
                            "widened = large + xpos(); drawn = noise();",
                        .initialiser = "cell [0, 0] lost = 0.3 + frnd() / 2.0;"};
  for (const BackendCase& backend : each_backend()) {
    const auto simulation = program.start(backend, single);
    const auto in_doubles = program.start(backend);
    simulation->advance(2);
    in_doubles->advance(2);
    const float step = 0.1F * (1.0F / 3.0F);
    EXPECT_EQ(first_cell(*simulation, 0), 3.14159265F + step + step) << backend;
    EXPECT_EQ(first_cell(*simulation, 1), 0) << backend;
    EXPECT_EQ(first_cell(*simulation, 2), 16777216) << backend;
    EXPECT_EQ(first_cell(*simulation, 3), std::floor(first_cell(*in_doubles, 3) * 0x1p24) * 0x1p-24) << backend;
  }
}

TEST(SinglePrecision, RoundsWhatIsWrittenAndMeasuresInDoubles) {
  const Hipster program{.dimension = "2, 1", .state = "float f;", .updater = "f = f * 2.0;"};
  for (const BackendCase& backend : each_backend()) {
    const auto simulation = program.start(backend, single);
    simulation->fields()->write(0, {1, 2, 0, 0}, std::vector<double>{0.1, 1e8});
    simulation->advance(1);
    EXPECT_EQ(number_named(simulation->statistics(), "f"), double{0.2F} + 2e8) << backend;
  }
}

class PrecisionCommand : public CommandTest {};

TEST_F(PrecisionCommand, ACheckpointKeepsItAndRefusesAnother) {
  fs::copy(source_folder / "examples/hipster/gray_scott.hip", ".");
  const std::string start = "run gray_scott.hip --set width=40 --set height=30 --precision single";
  ASSERT_TRUE(succeeds(start + " --steps 5 --save five.biota"));
  EXPECT_EQ(summary("run five.biota --steps 4", "/hash"), summary(start + " --steps 9", "/hash"));
  EXPECT_TRUE(succeeds("run five.biota --precision single --steps 1"));
  EXPECT_TRUE(contains(biota("run five.biota --precision double").output, "which is single"));
  EXPECT_TRUE(contains(biota("run gray_scott.hip --precision half").output, "not one of double, single"));
}

std::string warnings_of(const Hipster& program, const BackendCase& backend, host::model::Request request) {
  std::string text;
  request.warn = [&](const std::string& warning) { text += warning; };
  const auto simulation = program.start(backend, request);
  for (int part = 0; part < 3; ++part) simulation->advance(16);
  return text;
}

/// 1e30 to the 11th power is the first that no double holds.
const Hipster exploding{.dimension = "70 cyclic, 40",
                        .state = "int i; float calm; float wild;",
                        .updater = "calm = 0.5 * W:calm + 1.0; wild = 1e30 * S:wild;",
                        .initialiser = "cell [69, 3] wild = 1.0;"};

TEST(NonFinite, DrawsOneWarningWithTheFieldAndTheStep) {
  for (const BackendCase& backend : each_backend()) {
    for (const auto& [request, step] : {std::pair(host::model::Request{}, 11), std::pair(single, 2)}) {
      const std::string text = warnings_of(exploding, backend, request);
      EXPECT_TRUE(contains(text, fmt::format("the field 'wild' turned to NaN or infinity at step {},", step)))
          << backend;
      EXPECT_EQ(count_in(text, "turned"), 1) << backend;
    }
  }
}

TEST(NonFinite, IsNotSaidOfAnInfinityThatWasThereOrOfTheMargins) {
  const Hipster distances{.dimension = "21, 9",
                          .state = "float far = 1.0 / 0.0; float ratio = 1.0;",
                          .updater = "far = min(far, W:far + 1.0); ratio = N:ratio / E:ratio;",
                          .initialiser = "cell [0, 0] far = 0.0; cell [3, 3] ratio = 1.0 + 1e-15;"};
  for (const BackendCase& backend : each_backend()) EXPECT_EQ(warnings_of(distances, backend, {}), "") << backend;
}

TEST_F(PrecisionCommand, ASweepWarnsOnceOfNonFiniteFields) {
  Hipster program = exploding;
  program.constants = "int unused = 0;";
  write_file("wild.hip", program.text());
  const std::string output = biota("sweep wild.hip --set unused=7 --seeds 4 --steps 12 --out rows.csv").output;
  EXPECT_EQ(count_in(output, "at step 11"), 1) << output;
  EXPECT_TRUE(contains(output, "unused=7"));
}

}  // namespace
}  // namespace biota::tests
