// Every compiled back end gives the reference's state, statistics and picture.
#include <set>

#include "dsl/cell/emit.hpp"
#include "dsl/hipster/checker.hpp"
#include "dsl/hipster/lower.hpp"
#include "tests/support/random_hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

void expect_source_agrees(const Source& source, const std::vector<u64>& runs, const host::model::Request& request = {},
                          bool builds_cubins = false) {
  expect_agreement(
      [&](const BackendCase& backend) {
        return host::automata::hipster_language().start(source, request, backend.open());
      },
      runs, each_compiled_variant(builds_cubins));
}

constexpr u32 usual_automata = 48;

class RandomAutomaton : public ::testing::TestWithParam<u32> {};
INSTANTIATE_TEST_SUITE_P(Seed, RandomAutomaton, ::testing::Range(0U, random_program_count(usual_automata)));

TEST_P(RandomAutomaton, AgreesWithTheReference) {
  const Hipster program = random_hipster(GetParam());
  SCOPED_TRACE(program.text());
  expect_source_agrees(program.source(), {1, GetParam() % 3 == 0 ? 7U : 35U, 2}, {.seed = GetParam()},
                       GetParam() % 8 == 0);
}

/// With one of the other values of every knob at once. By its seed, it is on the simulated device, or on the CPU with
/// the widest and the narrowest vectors.
TEST_P(RandomAutomaton, AgreesAfterMovingToAnotherPlan) {
  const Hipster program = random_hipster(GetParam());
  SCOPED_TRACE(program.text());
  const auto reference = program.start(reference_backend(), {.seed = GetParam()});
  reference->advance(21);
  const bool on_gpu = BIOTA_HAS_CUDA != 0 && GetParam() % 3 == 0;
  for (const BackendCase& backend :
       on_gpu ? std::vector{simulated_backend("random")} : std::vector{cpu_backend(), cpu_backend(2, 128)}) {
    const auto moved = program.start(backend, {.seed = GetParam()});
    moved->advance(3);
    host::tuning::Placement other = moved->tunable()->placement();
    for (const host::tuning::Knob& knob : moved->tunable()->knobs()) {
      if (!knob.alternatives.empty())
        other.choices[knob.name] = knob.alternatives[GetParam() / 3 % knob.alternatives.size()];
    }
    moved->tunable()->move_to(other);
    moved->advance(18);
    EXPECT_EQ(moved->hash(), reference->hash()) << backend.name << ": " << moved->description();
  }
}

TEST(RandomAutomata, CoverEveryKindOfKernelAndEdge) {
  std::set<std::string> seen;
  for (u32 seed = 0; seed < usual_automata; ++seed) {
    const Source source = random_hipster(seed).source();
    const dsl::hipster::Program program = dsl::hipster::load_program(source);
    const dsl::cell::Shape& shape = program.shape;
    const auto ranges = first_ranges(source, program, seed);
    const dsl::cell::Plan plan = make_plan(lower(program), ranges, {Target::Kind::cpu, 512});
    const std::string kind = plan.is_on_planes() ? "planes" : "arrays";
    seen.insert(shape.dimensions == 1 ? kind + " in one dimension"
                                      : fmt::format("{} {} {}", kind, shape.x.cyclic, shape.y.cyclic));
    if (plan.is_on_planes()) seen.insert(fmt::format("{} phases", plan.layout.phases));
    if (make_plan(lower(program), ranges, {Target::Kind::cpu, 128}).tiling.by_phase)
      seen.insert(shape.x.cyclic && shape.y.cyclic ? "by phase on a torus" : "by phase within a rim");
    if (plan.tiling.depth > 1) seen.insert(kind + " in deep passes");
    if (shape.x.size > plan.tiling.strip) seen.insert(kind + " in several strips");
  }
  for (const std::string kind : {"planes", "arrays"}) {
    for (const char* what : {" in one dimension", " true true", " true false", " false true", " false false",
                             " in deep passes", " in several strips"}) {
      EXPECT_TRUE(seen.contains(kind + what)) << kind << what;
    }
  }
  for (const char* phases : {"1 phases", "2 phases", "4 phases", "by phase on a torus", "by phase within a rim"})
    EXPECT_TRUE(seen.contains(phases)) << phases;
}

constexpr u32 usual_stochastic_automata = 32;

class RandomStochasticAutomaton : public ::testing::TestWithParam<u32> {};
INSTANTIATE_TEST_SUITE_P(Seed, RandomStochasticAutomaton,
                         ::testing::Range(0U, random_program_count(usual_stochastic_automata)));

TEST_P(RandomStochasticAutomaton, AgreesWithTheReference) {
  const Hipster program = random_stochastic_hipster(GetParam());
  SCOPED_TRACE(program.text());
  expect_agreement(
      [&](const BackendCase& backend) { return program.start(setting_up_on_device(backend), {.seed = GetParam()}); },
      {1, 4}, each_compiled_variant(GetParam() % 8 == 1));
}

TEST(RandomStochasticAutomata, CoverEveryKindOfDrawOnPlanesAndArrays) {
  std::set<std::string> seen;
  for (u32 seed = 0; seed < usual_stochastic_automata; ++seed) {
    const Source source = random_stochastic_hipster(seed).source();
    const dsl::hipster::Program program = dsl::hipster::load_program(source);
    const dsl::cell::Automaton automaton = lower(program);
    const dsl::cell::Plan plan = make_plan(automaton, first_ranges(source, program, seed), {Target::Kind::cpu, 512});
    const std::string kernels = emit_kernels(automaton, plan);
    for (const char* part : {".noise(", ".noise_below(", ".chance(", ".contest(", ".priority(", ".column_plane(",
                             ".row_plane(", "measure_words<", "measure_cells<"}) {
      const std::size_t rule = kernels.find("struct Rule");
      if (kernels.substr(rule, kernels.find("struct Mapper") - rule).find(part) != std::string::npos)
        seen.insert((plan.is_on_planes() ? "planes " : "arrays ") + std::string(part));
    }
  }
  for (const char* wanted : {"planes .noise(", "planes .chance(", "planes .contest(", "planes .column_plane(",
                             "planes .row_plane(", "planes measure_words<", "planes measure_cells<", "arrays .noise(",
                             "arrays .noise_below(", "arrays .chance(", "arrays .priority("})
    EXPECT_TRUE(seen.contains(wanted)) << wanted;
}

constexpr u32 usual_kernel_automata = 20;

class RandomKernelAutomaton : public ::testing::TestWithParam<u32> {};
INSTANTIATE_TEST_SUITE_P(Seed, RandomKernelAutomaton,
                         ::testing::Range(0U, random_program_count(usual_kernel_automata)));

TEST_P(RandomKernelAutomaton, AgreesWithTheReference) {
  const Hipster program = random_kernel_hipster(GetParam());
  SCOPED_TRACE(program.text());
  expect_source_agrees(program.source(), {2},
                       {.seed = GetParam(), .options = {{"precision", GetParam() % 2 == 0 ? "single" : "double"}}},
                       GetParam() % 10 == 0);
}

class RandomSingleAutomaton : public ::testing::TestWithParam<u32> {};
INSTANTIATE_TEST_SUITE_P(Seed, RandomSingleAutomaton, ::testing::Range(0U, random_program_count(10)));

/// Those seeds of the other generators that use every operation on floats.
TEST_P(RandomSingleAutomaton, AgreesWithTheReference) {
  const Hipster program = (GetParam() % 2 == 0 ? random_hipster : random_stochastic_hipster)(3 * GetParam());
  SCOPED_TRACE(program.text());
  const host::model::Request request{.seed = GetParam(), .options = {{"precision", "single"}}};
  expect_agreement([&](const BackendCase& backend) { return program.start(setting_up_on_device(backend), request); },
                   {3}, each_compiled_variant(GetParam() % 5 == 0));
}

/// g++ 12 drops the call to this rule's loop, unless it is kept from deducing that a function has no effects.
TEST(Agreement, HoldsForARuleThatTheCompilerTakesToStoreNothing) {
  const Hipster program = random_stochastic_hipster(57);
  expect_agreement([&](const BackendCase& backend) { return program.start(backend); }, {1}, {cpu_backend(1, 128)});
}

class ExampleAutomaton : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(File, ExampleAutomaton, ::testing::ValuesIn(files_in(source_folder / "examples/hipster")),
                         stem_name);

TEST_P(ExampleAutomaton, HasNoWarningsAndAgreesWithTheReference) {
  const Source source = Source::read(GetParam());
  host::model::Request request{.warn = [](const std::string& warning) { ADD_FAILURE() << warning; }};
  for (const auto& constant : dsl::hipster::load_program(source).constants) {
    if (constant.name == "height" && GetParam().stem() != "wireworld")
      request.settings = {{"width", "150"}, {"height", "70"}};
  }
  // Transforms are slow on the simulated device, and take one generation a pass anyway.
  const bool has_kernels = !dsl::hipster::load_program(source).kernels.empty();
  if (has_kernels) request.settings = {{"width", "64"}, {"height", "32"}};
  for (const dsl::hipster::Routine& initialiser : dsl::hipster::load_program(source).initialisers) {
    request.options = {{"init", initialiser.name}, {"precision", has_kernels ? "single" : "double"}};
    expect_source_agrees(source, {has_kernels ? 2U : 19U}, request);
  }
}

struct Sized {
  std::string name;
  std::string dimension;
  friend std::ostream& operator<<(std::ostream& out, const Sized& grid) { return out << grid.name; }
};

class GridShape : public ::testing::TestWithParam<Sized> {};
INSTANTIATE_TEST_SUITE_P(Of, GridShape,
                         ::testing::Values(Sized{"one_cell_torus", "1 cyclic, 1 cyclic"},
                                           Sized{"one_cell_walled", "1, 1"}, Sized{"narrow_tube", "3 cyclic, 600"},
                                           Sized{"wide_tube", "6001, 5 cyclic"}, Sized{"many_tiles_walled", "5900, 45"},
                                           Sized{"tall_torus", "70 cyclic, 1100 cyclic"}),
                         ::testing::PrintToStringParamName());

TEST_P(GridShape, CountingRuleAgrees) {
  const Hipster program{
      .dimension = GetParam().dimension,
      .state = "boolean b = true;",
      .updater = "int c = 0; iterate n over others if n:b then c = c + 1; b = c == 3 || c == 0 || (b && c == 2);",
      .mapper = "if b then return(255); return(0);",
      .initialiser = "for i = 0 to 99999 cell [rnd(6003) - 1, rnd(47) - 1 + i % 2 * rnd(1055)] b = false;"};
  expect_source_agrees(program.source(), {GetParam().name == "many_tiles_walled" ? 11U : 37U});
}

TEST_P(GridShape, FloatStencilAgrees) {
  const Hipster program{
      .dimension = GetParam().dimension,
      .state = "float f = 0.5;",
      .updater = "f = 0.3 * NE:f + 0.5 * S:f + 0.21 * W:f;",
      .mapper = "return(floor(f * 255.0));",
      .initialiser = "for i = 0 to 99999 cell [rnd(6003) - 1, rnd(47) - 1 + i % 2 * rnd(1055)] f = frnd();"};
  expect_source_agrees(program.source(), {GetParam().name == "many_tiles_walled" ? 6U : 19U});
}

TEST(Agreement, HoldsForNoiseInDeepPassesAcrossTheSeam) {
  const Hipster program{.dimension = "90 cyclic, 70 cyclic",
                        .state = "float f; float g; float h;",
                        .updater = "f = 0.5 * W:f + noise(); g = N:f + SE:h; h = S:g * 0.25;"};
  expect_source_agrees(program.source(), {11});
}

TEST(Agreement, HoldsForCoordinatesInDeepPassesAcrossTheSeam) {
  const Hipster program{.dimension = "90 cyclic, 70 cyclic",
                        .state = "float f; float g; float h;",
                        .updater = "f = 0.5 * W:f + xpos(); g = N:f + SE:h + generation(); h = S:g * 0.25 - ypos();"};
  expect_source_agrees(program.source(), {11});
}

TEST(Agreement, HoldsForMoreThresholdsAndSitesThanAKernelKeepsAtHand) {
  const Hipster on_planes{.dimension = "130 cyclic, 6",
                          .state = "int s;",
                          .updater = "s = chance((s + N:s) / 23.0) ? floor(noise() * 12.0) : E:s;",
                          .initialiser = "for y = 0 to 5 for x = 0 to 129 cell [x, y] s = rnd(12);"};
  expect_source_agrees(on_planes.source(), {4});
  const Hipster on_arrays{.dimension = "70 cyclic, 2",
                          .state = "float f = 0.5;",
                          .updater =
                              "int k = 0; iterate a over all iterate b over all iterate c over [N, S] if chance(f) "
                              "then k = k + 1; f = k / 162.0;"};
  expect_agreement([&](const BackendCase& backend) { return on_arrays.start(backend); }, {2}, {cpu_backend()});
}

TEST(Agreement, HoldsForAWideCounterBesideABoolean) {
  const Hipster program{
      .dimension = "300 cyclic, 20 cyclic",
      .state = "boolean b; int age = -3;",
      .updater = "b = N:b != (W:b || SE:b); if b then age = age + 1; else if E:age > age then age = age - 7;",
      .initialiser = "for i = 0 to 999 cell [rnd(300), rnd(20)] { b = true; age = 2147483640; }"};
  expect_source_agrees(program.source(), {21});
}

TEST(Agreement, HoldsForARadiusFiveCount) {
  std::string neighbourhood = "neighbourhood far = [17, 0]";
  for (int i = 0; i < 121; ++i) {
    if (i != 60) neighbourhood += fmt::format(", n{} = [{}, {}]", i, i % 11 - 5, i / 11 - 5);
  }
  const Hipster program{.dimension = "70, 40 cyclic",
                        .neighbourhood = neighbourhood + ";",
                        .state = "boolean b;",
                        .updater =
                            "int c = 0; iterate n over others if n != far && n:b then c = c + 1; b = c >= 34 && (c <= "
                            "45 || (b && c < 58));",
                        .initialiser = "for y = 0 to 39 for x = -17 to 80 cell [x, y] b = rnd(3) == 0;"};
  expect_source_agrees(program.source(), {6});
}

TEST(Agreement, HoldsWithALoopToEachPhaseForNeighboursSeveralPhasesAway) {
  const Hipster program{.dimension = "1900, 9 cyclic",
                        .neighbourhood = "neighbourhood A = [-5, 1], B = [5, -1], C = [1, 0], D = [-1, -1];",
                        .state = "boolean b; boolean c = true;",
                        .updater = "b = A:b != ((B:c || C:b) && D:b); c = D:c != (A:b && B:b);",
                        .initialiser = "for y = 0 to 8 for x = -5 to 1904 cell [x, y] b = rnd(2) == 0;"};
  const dsl::hipster::Program checked = dsl::hipster::load_program(program.source());
  EXPECT_TRUE(make_plan(lower(checked), first_ranges(program.source(), checked), Target{}).tiling.by_phase);
  expect_source_agrees(program.source(), {1, 10});
}

TEST(Agreement, HoldsForAFarNeighbourAndForNoFieldsAtAll) {
  const Hipster far{.dimension = "50 cyclic, 9",
                    .neighbourhood = "neighbourhood A = [-333, 2], B = [40, -70];",
                    .state = "int i = 5;",
                    .updater = "i = A:i * 3 + B:i;",
                    .initialiser = "for y = -70 to 9 for x = 0 to 49 cell [x, y] i = rnd(9);"};
  expect_source_agrees(far.source(), {5});
  expect_source_agrees(Hipster{.state = ""}.source(), {3});
}

}  // namespace
}  // namespace biota::tests
