// Constants and rules that differ from run to run, which kernels are given as data.
#include <random>

#include "tests/support/random_hipster.hpp"
#include "tests/support/sweeps.hpp"

namespace biota::tests {
namespace {

class Variation : public Sweep {
 protected:
  /// The reference has no kernels, and so knows nothing of what varies.
  static void expect_rows_of_reference(const std::string& words) {
    const auto rows_on = [&](const std::string& backend) {
      fs::remove("out.csv");
      const Finished finished = biota(fmt::format("sweep {} --out out.csv --backend {}", words, backend));
      return fs::exists("out.csv") ? read_file("out.csv") : finished.output;
    };
    const std::string expected = rows_on("reference");
    ASSERT_TRUE(contains(expected, "hash,"));
    const ScopedVariable driver("BIOTA_CUDA_DRIVER", simulated_driver);
    for (const std::string& backend : compiled_backends())
      EXPECT_EQ(rows_on(backend), expected) << words << " on " << backend;
  }

  static std::size_t kernels_compiled_by(const std::string& words, const std::string& steps = "2") {
    fs::remove_all("cache");
    const ScopedVariable cache("XDG_CACHE_HOME", fs::absolute("cache"));
    table(words + " --threads 1 --backend cpu --steps " + steps);
    return files_in("cache/biota/kernels").size();
  }

  /// Each of the parts is in a rule's B and in its S by the toss of a coin.
  static void write_rules(int count, const std::vector<std::string>& parts, std::string_view ending) {
    std::mt19937 random(count);
    std::string text;
    for (int rule = 0; rule < count; ++rule) {
      for (const char* half : {"B", "/S"}) {
        text += half;
        for (const std::string& part : parts) text += random() % 2 == 0 ? part : "";
      }
      text += fmt::format("{}\n", ending);
    }
    write_file("rules.txt", text);
  }

  const std::vector<std::string> counts_{"0", "1", "2", "3", "4", "5", "6", "7", "8"};
  const std::vector<std::string> shapes_{"1c", "1e",  "2a", "2ik", "2cen", "3aj", "3-aj",
                                         "4w", "4-w", "5q", "6n",  "7e",   "8"};
};

class RandomVariation : public Variation, public ::testing::WithParamInterface<u32> {};

TEST_P(RandomVariation, GivesTheRowsOfTheReference) {
  const u32 seed = GetParam();
  const auto generate = seed % 4 == 3   ? random_kernel_hipster
                        : seed % 4 == 2 ? random_stochastic_hipster
                                        : random_hipster;
  // Seeds that leave these remainders have narrow grids.
  const Hipster program = with_constants_to_vary(generate(seed * 16 + seed % 5 + 3));
  write_file("random.hip", program.text());
  SCOPED_TRACE(program.text());
  // Twenty runs with one float can be a batch, and two cannot.
  expect_rows_of_reference("random.hip --set share=0.5 --set flag=true,false --set whole=1:5 --seeds 2 --steps 3");
  expect_rows_of_reference("random.hip --set share=0.75,1 --steps 3");
}
INSTANTIATE_TEST_SUITE_P(Seed, RandomVariation, ::testing::Range(2U, 2 + random_program_count(4)));

TEST_F(Variation, GivesEachLaneItsOwnRule) {
  const std::string soup = "--size 21x9 --soup 0.4 --set rule=@rules.txt --steps 5";
  write_rules(300, counts_, "");
  expect_rows_of_reference(soup + " --measure activity,centre");
  write_rules(20, counts_, "/C4:P21,9");
  expect_rows_of_reference(soup);
  write_rules(20, {"0", "1", "2", "3", "4", "5", "6"}, "H");
  expect_rows_of_reference(soup);
  write_rules(20, shapes_, "");
  write_file("glider.rle", "bo$2bo$3o!");
  expect_rows_of_reference("glider.rle --size 9x8 --set rule=@rules.txt --steps 5");
  expect_rows_of_reference("elementary.hip --set width=70 --set rule=0:255:3 --init scattered --steps 5");
}

TEST_F(Variation, GivesALoneRunItsRule) {
  const std::string soup = "--size 70x24 --soup 0.4 --steps 4 --set rule=";
  expect_rows_of_reference(soup + "B3/S23,B018/S8,B2-a/S12,W30,345/2/4,B3/S23:K70*");
  write_file("rules.txt", "R5,C0,M1,S34..58,B34..45,NM\nR5,C0,M1,S30..50,B41..81,NM\nR9,C3,M0,S90..200,B120..160,NM\n");
  expect_rows_of_reference(soup + "@rules.txt");
}

TEST_F(Variation, ReachesMeasuresInitialisersAndWideKernels) {
  write_file("all.hip",
             "int top = 3; float cut = 0.5; int side = 20; dimension(side cyclic, 9); state { int v; float f; } "
             "kernel near(9) normalised { return(1.0 + cut * dx * dx); } "
             "updater { v = (v + xpos() % top) % (top + 2); f = pow(near:f, cut) + top; } "
             "measure high = sum(f > cut * 8.0 && v < top ? 1 : 0); mapper { return(top); } "
             "initialiser i { for y = 0 to 8 for x = 0 to top cell [x, y] { v = rnd(top); f = frnd() * cut; } }");
  expect_rows_of_reference("all.hip --set top=1,7 --set cut=1,0.3 --steps 3 --precision single");
  write_file("count.hip",
             "int least = 1; dimension(9 cyclic); neighbourhood E = [1]; state { int v; } "
             "updater { v = (E:v + 1) % 4; } measure high = sum(v >= least ? least : 0); mapper { return(0); } "
             "initialiser i { for x = 0 to 8 cell [x] v = rnd(4); }");
  expect_rows_of_reference("count.hip --set least=0:3 --seeds 5 --steps 2");
}

TEST_F(Variation, CompilesNothingForANewValue) {
  write_rules(300, counts_, "");
  EXPECT_EQ(kernels_compiled_by("--size 16x16 --soup 0.4 --set rule=@rules.txt"), 1);
  // The rule, and what counts the cells.
  EXPECT_EQ(kernels_compiled_by("--size 16x16 --soup 0.4 --set rule=B3/S23,B2/S,B1357/S1357,B0/S8"), 2);
  // The initialiser, the rule, and the sums of its fields.
  EXPECT_EQ(kernels_compiled_by("elementary.hip --set rule=0,1,30,54,90,110,184,255"), 3);
  EXPECT_EQ(
      kernels_compiled_by("gray_scott.hip --set width=16 --set height=16 --set feed=0,0.05,1 --set drain=0.05,0.2"), 3);
}

TEST_F(Variation, IsLeftOutForASettingThatHasWorkEnoughForKernelsOfItsOwn) {
  for (const char* model :
       {"--size 64x64 --soup 0.4 --set rule=B3/S23,B2/S,B1/S1", "elementary.hip --set rule=30,90,110"}) {
    // Each run stops at once.
    const std::string words = fmt::format("{} --until step==0 --seeds 16", model);
    EXPECT_EQ(kernels_compiled_by(words, "1e9"), kernels_compiled_by(words) + 2) << model;
  }
}

TEST_F(Variation, LeavesRoomForCellsThatAnAdderPutsInAndTakesOff) {
  write_file("adder.hip", with_constants_to_vary(random_hipster(260)).text());
  expect_rows_of_reference("adder.hip --set flag=true,false --seeds 10 --steps 3");
}

TEST_F(Variation, PassesByAFaultyRunOfABatch) {
  write_rules(20, counts_, "");
  write_file("rules.txt", read_file("rules.txt") + "B9/S\n" + read_file("rules.txt"));
  expect_rows_of_reference("--size 21x9 --soup 0.4 --set rule=@rules.txt --steps 5");
  EXPECT_EQ(count_in(read_file("out.csv"), "is not a rule"), 1);
  EXPECT_EQ(lines_of(read_file("out.csv")).size(), 42);
}

}  // namespace
}  // namespace biota::tests
