// Which loops of an initialiser run in parallel, and that they give the cells of the serial interpreter.
#include "dsl/hipster/checker.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

namespace automata = host::automata;

Hipster initialised_by(const std::string& initialiser) {
  return {
      .dimension = "70 cyclic, 20",
      .state = "boolean b; int i = 3; float f;",
      .functions = R"(function either_draw(int k) : int { if k > 0 then return(rnd(9)); return(floor(frnd() * 5.0)); }
            function maybe_draw(int k) : int { if k > 0 then return(0); return(rnd(9)); }
            function bump() { i = i + rnd(4); })",
      .initialiser = initialiser};
}

struct Initialised {
  std::vector<u8> rows;
  u64 parallel_passes;
  std::string warnings;
};

/// Of the rows from `first` on, and the rim's on each side.
Initialised initialise(const Hipster& text, const BackendCase& backend, i64 first = 0, i64 rows = 20) {
  const Source source = text.source();
  const dsl::hipster::Program program = dsl::hipster::load_program(source);
  automata::Initialiser initialiser(source, program, {}, setting_up_on_device(backend).open());
  automata::FirstCells cells(automata::Grid(program.shape, first, rows), true);
  Initialised result;
  initialiser.run(cells, 5, [&](const std::string& warning) { result.warnings += warning; });
  std::vector<u8> row(automata::RowFormat(program.shape).bytes());
  for (i64 y = first - 1; y <= first + rows; ++y) {
    cells.on_host().read_row(y, row);
    result.rows.insert(result.rows.end(), row.begin(), row.end());
  }
  result.parallel_passes = initialiser.parallel_passes();
  return result;
}

/// Each is followed by a draw, which shows whether the generator was left in the right place.
void expect_parallel_passes(const std::vector<std::string>& loops, u64 expected) {
  std::string initialiser;
  for (std::size_t i = 0; i < loops.size(); ++i)
    initialiser += fmt::format("{} cell [{}, 20] f = frnd();\n", loops[i], i);
  const Initialised serial = initialise(initialised_by(initialiser), reference_backend());
  for (const BackendCase& backend : each_backend()) {
    if (backend.options.name == "reference") continue;
    const Initialised parallel = initialise(initialised_by(initialiser), backend);
    EXPECT_TRUE(parallel.rows == serial.rows) << backend;
    EXPECT_EQ(parallel.warnings, serial.warnings);
    EXPECT_EQ(parallel.parallel_passes, expected) << backend;
  }
}

TEST(Nests, RunInParallelInAnyOrderOfAxesAndOverAnyRectangle) {
  expect_parallel_passes(
      {"for y = 0 to 19 for x = 0 to 69 cell [x, y] { b = chance(0.5); f = gauss() + cos(1e9 * x); }",
       "for x = 66 to 33 step -1 for y = 20 to -1 step -1 cell [x, y] i = i + rnd(9);",
       "int k = rnd(3); for y = 1 to 10 { int twice = 2 * y; for x = -5 to 30 cell [k + 7 + x, y - 1] b = b != "
       "(rnd(twice) == k); }",
       "for x = 0 to 69 cell [x, 4] i = either_draw(x % 2);"},
      1400 + 34 * 22 + 360 + 70);
}

TEST(Nests, MayBranchCallAndIterateIfEveryPathDrawsAlike) {
  expect_parallel_passes(
      {"for y = 0 to 19 for x = 0 to 69 if frnd() < 0.5 then cell [x, y] bump(); else cell [x, y] f = frnd();",
       "for y = 0 to 19 for x = 0 to 69 cell [x, y] iterate n over others f = f + (b ? rnd(2) : frnd());"},
      2800);
}

TEST(Nests, ThatOverflowANarrowFieldAreRunAgain) {
  // The first attempt counts too.
  expect_parallel_passes({"for y = 0 to 19 for x = 0 to 69 cell [x, y] i = x == 69 ? 128 + rnd(2) : -rnd(128);"}, 2800);
}

TEST(Nests, StaySerialIfTheirPassesCouldAffectOneAnother) {
  const std::string grid = "for y = 0 to 19 for x = 0 to 69 ";
  expect_parallel_passes(
      {grid + "cell [x, y] if x > y then f = frnd();", grid + "cell [x, y] b = x > y && chance(0.5);",
       grid + "cell [x, y] i = maybe_draw(x % 2);", grid + "cell [x, y] i = W:i + 1;",
       grid + "cell [x, y] E:b = chance(0.5);", grid + "cell [x / 2, y] i = rnd(9);",
       "int sum = 0;" + grid + "cell [x, y] { sum = sum + 1; f = sum; }",
       grid + "{ cell [x, y] i = 1; cell [x + 1, y] i = rnd(3); }",
       "cell [1, 1] " + grid + "{ bump(); cell [x, y] b = true; }",
       "for y = 0 to 19 for x = 0 to 70 cell [x, y] f = frnd();",
       "for y = 0 to 21 for x = 0 to 69 cell [x, y] f = frnd();",
       "for y = 0 to 19 step 2 for x = 0 to 69 cell [x, y] f = frnd();"},
      0);
}

TEST(Nests, OfATriangleRunARowAtATime) {
  expect_parallel_passes({"for y = 0 to 19 for x = 0 to y cell [x, y] f = frnd();"}, 20 * 21 / 2);
}

TEST(Nests, MakeOnlyTheRowsThatARankHolds) {
  const Hipster program = initialised_by("for y = 19 to 0 step -1 for x = 0 to 69 cell [x, y] i = rnd(99);");
  const Initialised band = initialise(program, cpu_backend(), 8, 5);
  EXPECT_EQ(band.parallel_passes, 7 * 70);
  EXPECT_TRUE(band.rows == initialise(program, reference_backend(), 8, 5).rows);
}

TEST(Nests, CountTowardsTheBudgetOfLoops) {
  const Hipster program = initialised_by("for y = 0 to 19 for x = 0 to 69 cell [x, y] b = true; for k = 1 to 5 {}");
  const auto error_with = [&](const char* budget) {
    return error_of([&] {
      program.start(setting_up_on_device(cpu_backend()), {.options = {{"loop-budget", budget}}});
    });
  };
  EXPECT_EQ(error_with("1425"), "no error");
  EXPECT_TRUE(contains(error_with("1424"), "budget of 1424 passes"));
  EXPECT_TRUE(contains(error_with("1419"), "budget of 1419 passes"));
}

TEST(Nests, LeaveTheCellsOnAGpu) {
  if (BIOTA_HAS_CUDA == 0) GTEST_SKIP() << "this build has no CUDA Toolkit";
  const Hipster program{.dimension = "512, 128",
                        .state = "float f;",
                        .initialiser = "for y = 0 to 127 for x = 0 to 511 cell [x, y] f = frnd();"};
  const host::device::Backend backend = setting_up_on_device(simulated_backend()).open();
  const u64 before = simulator_counters().bytes_to_host;
  const auto simulation = automata::hipster_language().start(program.source(), {}, backend);
  EXPECT_LT(simulator_counters().bytes_to_host - before, 512 * 128);
  EXPECT_EQ(simulation->hash(), program.start(reference_backend())->hash());
}

}  // namespace
}  // namespace biota::tests
