// Wide kernels: their sums against a direct one in long double, each method, and what is refused.
#include <cmath>

#include "dsl/cell/sum_methods.hpp"
#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::model::Request;
using host::model::Simulation;

Request in(const std::string& precision) { return {.options = {{"precision", precision}}}; }

template <class T>
std::vector<T> cells_of(Simulation& simulation, int field) {
  return std::get<std::vector<T>>(simulation.fields()->read(field).values);
}

struct Layout {
  std::string name;
  int width;
  bool cyclic_x;
  int height;
  bool cyclic_y;
  int radius;

  friend std::ostream& operator<<(std::ostream& out, const Layout& layout) { return out << layout.name; }

  /// The rim is one cell deep.
  Hipster program(const std::string& state, const std::string& weight, const std::string& value) const {
    const auto axis = [](int size, bool cyclic) { return fmt::format("{}{}", size, cyclic ? " cyclic" : ""); };
    return {
        .dimension = axis(width, cyclic_x) + ", " + axis(height, cyclic_y),
        .state = state,
        .functions = fmt::format("kernel k({}) {{ return({}); }}", radius, weight),
        .updater = "total = k:a;",
        .initialiser = fmt::format("for y = {} to {} for x = {} to {} cell [x, y] a = {};", cyclic_y ? 0 : -1,
                                   height - (cyclic_y ? 1 : 0), cyclic_x ? 0 : -1, width - (cyclic_x ? 1 : 0), value)};
  }

  template <class Number, class Weight, class Cell>
  Number direct_sum(int x, int y, const Weight& weight, const Cell& cell, Number past_rim) const {
    Number sum = 0;
    for (int dy = -radius; dy <= radius; ++dy) {
      for (int dx = -radius; dx <= radius; ++dx) {
        const auto column = static_cast<int>(cyclic_x ? kernels::wrap(x + dx, width) : x + dx);
        const auto row = static_cast<int>(cyclic_y ? kernels::wrap(y + dy, height) : y + dy);
        const bool exists = column >= -1 && column <= width && row >= -1 && row <= height;
        sum += weight(dx, dy) * (exists ? cell(column, row) : past_rim);
      }
    }
    return sum;
  }
};

class KernelSum : public ::testing::TestWithParam<Layout> {};
INSTANTIATE_TEST_SUITE_P(
    On, KernelSum,
    ::testing::Values(Layout{"small_walled", 9, false, 7, false, 3}, Layout{"whole_torus", 48, true, 32, true, 9},
                      Layout{"odd_torus", 37, true, 23, true, 6}, Layout{"tube", 171, false, 5, true, 5},
                      Layout{"other_tube", 3, true, 61, false, 10}, Layout{"radius_past_a_torus", 5, true, 4, true, 23},
                      Layout{"radius_past_walls", 6, false, 3, false, 17}),
    ::testing::PrintToStringParamName());

TEST_P(KernelSum, OfFloatsIsWithinItsBoundAndTheSameEverywhere) {
  const Layout& grid = GetParam();
  const Hipster program = grid.program("float a = -0.75; float total;", "(dx + 2 * dy + 3) / (1.0 + dx * dx + dy * dy)",
                                       "(x * 7 + y * y * 3 + 20) % 16 / 16.0");
  const auto weight = [](int dx, int dy) { return (dx + 2 * dy + 3) / (1.0L + dx * dx + dy * dy); };
  const auto cell = [](int x, int y) { return (x * 7 + y * y * 3 + 20) % 16 / 16.0L; };
  const long double magnitude = grid.direct_sum(
      0, 0, [&](int dx, int dy) { return std::fabs(weight(dx, dy)); }, [](int /*x*/, int /*y*/) { return 1.0L; }, 1.0L);
  for (const auto& [precision, bound] : {std::pair("single", 1e-6L), std::pair("double", 1e-14L)}) {
    const auto simulation = program.start(cpu_backend(), in(precision));
    simulation->advance(1);
    const std::vector<double> totals = cells_of<double>(*simulation, 1);
    for (int i = 0; i < std::ssize(totals); ++i) {
      const long double exact = grid.direct_sum(i % grid.width, i / grid.width, weight, cell, -0.75L);
      ASSERT_LT(std::fabs(totals[i] - exact), bound * magnitude) << precision << " at " << i;
    }
    const Request request = in(precision);
    expect_agreement([&](const BackendCase& backend) { return program.start(backend, request); }, {1}, each_backend());
  }
}

TEST_P(KernelSum, OfIntsIsExactAndWraps) {
  const Layout& grid = GetParam();
  for (const auto& [weights, values] :
       {std::pair(1, 1), std::pair(1, 123'456'789), std::pair(987'654'321, -123'456'789)}) {
    const Hipster program = grid.program("int a = 3; int total;", fmt::format("(dy > dx ? 2 : -1) * {}", weights),
                                         fmt::format("(x * 7 + y * y * 3 + 20) % 16 * ({})", values));
    const auto weight = [factor = static_cast<u32>(weights)](int dx, int dy) {
      return static_cast<u32>(dy > dx ? 2 : -1) * factor;
    };
    const auto cell = [factor = static_cast<u32>(values)](int x, int y) {
      return static_cast<u32>((x * 7 + y * y * 3 + 20) % 16) * factor;
    };
    std::vector<std::int32_t> exact(static_cast<std::size_t>(grid.width) * grid.height);
    for (int i = 0; i < std::ssize(exact); ++i)
      exact[i] = static_cast<i32>(grid.direct_sum(i % grid.width, i / grid.width, weight, cell, u32{3}));
    for (const BackendCase& backend : {reference_backend(), cpu_backend()}) {
      const auto simulation = program.start(backend, in("single"));
      simulation->advance(1);
      EXPECT_EQ(cells_of<std::int32_t>(*simulation, 1), exact) << backend << ": " << simulation->description();
    }
  }
}

Hipster counting(const std::string& kernel) {
  return {.dimension = "96 cyclic, 80 cyclic",
          .neighbourhood = "",
          .state = "boolean b;",
          .functions = kernel,
          .updater = "b = k:b % 3 == 1;",
          .initialiser = "for y = 0 to 79 for x = 0 to 95 cell [x, y] b = chance(0.4);"};
}

TEST(Kernel, TakesTheCheapestMethod) {
  const auto method = [](const std::string& kernel) { return counting(kernel).start(cpu_backend())->description(); };
  EXPECT_TRUE(contains(method("kernel k(1) { return(1); }"), "1 bit plane"));
  EXPECT_TRUE(contains(method("kernel k(30) { return(1); }"), "arrays, 7 bytes a cell, 1 generation"))
      << "running sums";
  EXPECT_TRUE(contains(method("kernel k(30) { return(dx * dy % 7); }"), "1 convolution"));
}

TEST(Kernel, IsNormalisedAndHasNoYInOneDimension) {
  const Hipster line{.dimension = "4 cyclic",
                     .neighbourhood = "",
                     .state = "float f; boolean b;",
                     .functions = "kernel k(1) normalised { return(dy == 0 ? dx * dx * 3 + dx + 2 : 100); }",
                     .updater = "f = 12.0 * k:b; iterate n over others f = 0.0;",
                     .initialiser = "cell [1] b = true; iterate n over others cell [2] b = true;"};
  for (const BackendCase& backend : each_backend()) {
    const auto simulation = line.start(backend);
    simulation->advance(1);
    EXPECT_EQ(cells_of<double>(*simulation, 0), (std::vector<double>{6, 2, 4, 0})) << backend;
  }
}

TEST(Kernel, OnManyTilesAndBatchesIsTheSameAtEveryWidthAndThreadCount) {
  const Hipster program{.dimension = "3301, 333 cyclic",
                        .state = "float a = 0.5;",
                        .functions = "kernel k(7) normalised { return(8 + dx - dy / 2); }",
                        .updater = "a = k:a;",
                        .initialiser = "for i = 0 to 99999 cell [rnd(3301), rnd(333)] a = frnd();"};
  expect_agreement([&](const BackendCase& backend) { return program.start(backend); }, {1},
                   {cpu_backend(1, 128), cpu_backend(3, 256), cpu_backend()});
}

TEST(Kernel, OfLargerThanLifeIsAConvolutionWhereThatIsCheaper) {
  const ScratchFolder scratch;
  write_file("dot.rle", "x = 1, y = 1, rule = R300,C0,M1,S1..1,B1..1,NN:T768,768\no!");
  const auto seed = cpu_backend().run("dot.rle");
  EXPECT_TRUE(contains(seed->description(), "1 convolution"));
  seed->advance(1);
  EXPECT_EQ(number_named(seed->statistics(), "population"), 2 * 300 * 301 + 1) << "the cells of a diamond";
}

/// They decide a float's last bits, so a release may not change them.
TEST(Kernel, KeepsItsTilesAndItsHash) {
  const auto tiles = [](i64 size, bool cyclic, i32 radius) {
    const dsl::cell::Shape shape{2, {size, cyclic}, {size, cyclic}};
    const auto weights = std::make_shared<const dsl::cell::Weights>(dsl::cell::Weights{{radius, -radius, radius}});
    const dsl::cell::Convolution found = convolution_for(shape, weights, {});
    return fmt::format("{}/{} {}/{}", found.along_x.kept, found.along_x.length, found.along_y.kept,
                       found.along_y.length);
  };
  EXPECT_EQ(tiles(1024, true, 27), "512/576 1024/1024");
  EXPECT_EQ(tiles(128, true, 13), "64/96 128/128");
  EXPECT_EQ(tiles(5000, false, 1024), "1024/3072 1024/3072");
  for (const auto& [precision, hash] :
       {std::pair("single", 0xf0297524ba9862f8), std::pair("double", 0xb12c320ea6231507)}) {
    Request request = in(precision);
    request.settings = {{"size", "50"}, {"R", "9"}};
    const auto lenia = cpu_backend().run(source_folder / "tests/bench/workloads/lenia.hip", request);
    lenia->advance(3);
    EXPECT_EQ(lenia->hash(), hash) << precision;
  }
}

TEST(Kernel, OnAGridTooLargeForMemoryIsRefused) {
  Hipster huge = counting("kernel k(50) { return(1.5); }");
  huge.dimension = "2000000000, 2000000000";
  EXPECT_TRUE(contains(error_of([&] { huge.start(cpu_backend()); }), "needs"));
}

}  // namespace
}  // namespace biota::tests
