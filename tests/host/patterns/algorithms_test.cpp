// Dense grids, tiles and HashLife give one result.
#include <random>

#include "base/text.hpp"
#include "host/model/inspector.hpp"
#include "host/patterns/first_cells.hpp"
#include "host/patterns/plane_files.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/golly.hpp"
#include "tests/support/random_rules.hpp"

namespace biota::tests {
namespace {

using host::patterns::Algorithm;

BackendCase using_algorithm(BackendCase backend, const std::string& algorithm) {
  backend.name += " by " + algorithm;
  backend.model_options.emplace("algorithm", algorithm);
  return backend;
}

bool has_radius_one(const std::string& rule) { return !rule.starts_with('R') || rule.starts_with("R1,"); }

class PatternVectors : public ::testing::TestWithParam<std::string> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Of, PatternVectors,
                         ::testing::Values("history", "super", "neighbourhood", "topology", "b0", "hexagonal map"));

/// They come from bgolly 5.1.
TEST_P(PatternVectors, GiveTheirCellsByEachAlgorithm) {
  const std::string lines = read_file(source_folder / "tests/fixtures/pattern_vectors.jsonl");
  int count = 0;
  for (const std::string_view line : split(trim(lines), '\n')) {
    const auto vector = host::model::Json::parse(line);
    if (vector.at("kind") != GetParam()) continue;
    ++count;
    write_file("p.rle", vector.at("pattern").get<std::string>());
    std::vector variants{reference_backend(), using_algorithm(cpu_backend(), "dense"),
                         using_algorithm(cpu_backend(), "tiles")};
    if (GetParam() != "neighbourhood") variants.push_back(using_algorithm(cpu_backend(), "hashlife"));
    for (const BackendCase& variant : variants) {
      const auto plane = variant.run("p.rle");
      plane->advance(vector.at("steps"));
      EXPECT_EQ(runs_in(exported(*plane, "dump", "out.rle")), runs_in(vector.at("cells"))) << variant << ' ' << line;
      EXPECT_EQ(number_named(plane->statistics(), "population"), vector.at("population"));
    }
  }
  EXPECT_GE(count, 2);
}

class RandomRule : public ::testing::TestWithParam<u32> {
  ScratchFolder scratch_;

 protected:
  host::model::Request request() const {
    return {.seed = GetParam(), .options = {{"rule", rule_}, {"soup", "0.35"}, {"soup-size", "41x38"}}};
  }

  const std::string& rule() const { return rule_; }

 private:
  std::string rule_ = random_rule(GetParam());
};
INSTANTIATE_TEST_SUITE_P(Random, RandomRule, ::testing::Range(0U, random_program_count(16)));

TEST_P(RandomRule, GivesOneResultByEveryAlgorithmOnEveryBackEnd) {
  SCOPED_TRACE(rule());
  const auto first = host::languages::named("pattern").start({"", ""}, request(), {});
  write_file("soup.rle", exported(*first, "dump", "soup.rle"));
  const std::vector<int> widths = each_vector_width();
  const BackendCase cpu = cpu_backend(2, widths[GetParam() / 2 % widths.size()]);
  std::vector variants{using_algorithm(cpu_backend(), "dense"), using_algorithm(cpu_backend(), "tiles"),
                       using_algorithm(cpu, "tiles")};
  if (has_radius_one(rule()))
    variants.insert(variants.end(),
                    {using_algorithm(cpu, "hashlife"), using_algorithm(reference_backend(), "hashlife")});
  for (const BackendCase& backend : each_backend()) {
    if (backend.options.name != "cuda") continue;
    variants.push_back(using_algorithm(backend, "tiles"));
    // Other tests run the dense kernels of the other families there.
    if (rule().find(':') != std::string::npos || rule().starts_with("B0"))
      variants.push_back(using_algorithm(backend, "dense"));
  }
  expect_agreement([](const BackendCase& backend) { return backend.run("soup.rle"); },
                   has_radius_one(rule()) ? std::vector<u64>{1, 2, 34} : std::vector<u64>{1, 4}, variants);
}

TEST_P(RandomRule, GivesOneHashAcrossChangesOfAlgorithmEditsAndResumes) {
  SCOPED_TRACE(rule());
  namespace patterns = host::patterns;
  const patterns::Beginning start = patterns::read_beginning({"", ""}, request());
  const host::device::Backend backend = cpu_backend().open();
  const auto make = [&] { return std::make_unique<patterns::Engines>(start.universe, request(), backend); };
  const auto steady = make();
  auto changing = make();
  for (patterns::Engines* engines : {steady.get(), changing.get()}) start_from(*engines, {}, start.soup);
  steady->change_to(Algorithm::dense);

  std::mt19937 random(GetParam());
  u64 step = 0;
  for (int round = 0; round < 24; ++round) {
    if (round % 2 == 0) changing->change_to(static_cast<Algorithm>(random() % (has_radius_one(rule()) ? 3 : 2)));
    const u64 end = step + std::array{1, 1, 2, 7, 15, 30, 64}[random() % (has_radius_one(rule()) ? 7 : 4)];
    const i64 y = static_cast<i64>(random() % 40) - 20;
    const host::automata::Stroke stroke{y, -19, y, 0, host::automata::Value::of(static_cast<i32>(random() % 2))};
    for (patterns::Engines* engines : {steady.get(), changing.get()}) {
      if (round % 3 == 1) engines->parts().store->paint({stroke});
      for (u64 now = step; now < end;) now += engines->parts().stepper->advance(now, end - now);
    }
    step = end;
    ASSERT_EQ(hash_of_cells(*changing), hash_of_cells(*steady))
        << "round " << round << ' ' << changing->parts().stepper->description();
    ASSERT_EQ(changing->population(), steady->population());
    if (round % 8 != 5) continue;
    // A step so high that the cells are saved as a tree.
    const BigInt saved_step = round == 13 ? BigInt::power_of_two(70) : step;
    host::io::CheckpointWriter writer("cells.biota", checkpoint_version_for(*changing, saved_step));
    save_cells(*changing, saved_step, writer);
    writer.finish();
    host::io::CheckpointReader reader("cells.biota");
    changing = make();
    EXPECT_EQ(load_cells(reader, step, start.universe.rule->states, *changing), saved_step);
  }
}

class Algorithms : public CommandTest {
 protected:
  void SetUp() override { fs::copy(source_folder / "examples/patterns", "."); }

  static void expect_one(const std::string& words, const std::string& pointer, const std::string& expected) {
    for (const char* algorithm : {"auto", "dense", "tiles", "hashlife"})
      EXPECT_EQ(summary(fmt::format("{} --algorithm {}", words, algorithm), pointer), expected)
          << algorithm << ": " << words;
  }
};

TEST_F(Algorithms, KeepTheReleasedHashOfAWidePattern) {
  // From the release 0eab288.
  expect_one("run r_pentomino.rle --steps 3e4", "/hash", "\"9009461096ff3efb\"");
}

TEST_F(Algorithms, LetAshSleepAndWakeWhenAGliderComes) {
  const std::string run = "run --soup 0.3 --soup-size 300x200 --steps 4001 --stats all.csv --every 250";
  const std::string hash = summary(run + " --algorithm dense", "/hash");
  const std::string populations = read_file("all.csv");
  for (const char* algorithm : {"tiles", "hashlife", "auto"}) {
    EXPECT_EQ(summary(fmt::format("{} --algorithm {}", run, algorithm), "/hash"), hash);
    EXPECT_EQ(read_file("all.csv"), populations);
  }
}

TEST_F(Algorithms, StoreOnlyTheTilesNearLiveCells) {
  write_file("glider.rle", "bo$2bo$3o!");
  // It passes through 7,800 tiles, and wakes three times as many.
  EXPECT_LT(std::stoi(summary("run glider.rle --steps 1e6 --algorithm tiles", "/counters/tiles")), 1200);
}

TEST_F(Algorithms, PutAPatternOverASoupAlike) {
  const std::string run = "run --soup 0.5 --soup-size 30x30 --pattern acorn.rle --steps 3";
  expect_one(run, "/hash", summary(run + " --backend reference", "/hash"));
}

TEST_F(Algorithms, FindTheSamePeriodsAndSpaceships) {
  expect_one("run xq4_6frc --until-stable", "/period", "4");
  expect_one("run xp15_4r4z4r4 --until-stable", "/period", "15");
  write_file("pair.lif", "#Life 1.05\n#P 0 0\n.*\n..*\n***\n#P 90001 70003\n.*\n..*\n***\n");
  EXPECT_EQ(summary("run pair.lif --until-stable", "/dx"), "1");
  // One cell stays just as it is against a blinking background, but only a step of the same parity has its future.
  write_file("dot.rle", "x = 1, y = 1, rule = B012345678/S\no!");
  expect_one("run dot.rle --until-stable", "/period", "2");
}

TEST_F(Algorithms, WeighStatesAndCountBelowZero) {
  // A dead cell counts 1, a live one 3 and a dying one 0. The cell to the left weighs 2 and that to the right -1. So
  // empty space counts 1, the cell right of a live one 5, and the cell left of it -1.
  write_file("dot.rle", "x = 1, y = 1, rule = R1,C3,S,B5,NW000209000,130\nA!");
  for (const char* way : {"--backend reference", "--algorithm dense", "--algorithm tiles", "--algorithm hashlife"}) {
    ASSERT_TRUE(succeeds(fmt::format("run dot.rle --steps 3 --dump out.rle {}", way)));
    EXPECT_EQ(read_file("out.rle"), "#CXRLE Pos=2,0 Gen=3\nx = 2, y = 1, rule = R1,C3,S,B5,NW000209000,130\nBA!\n")
        << way;
  }
}

TEST_F(Algorithms, RunASmallPatternOnAVastTorus) {
  write_file("glider.rle", "#CXRLE Pos=0,0\nx = 3, y = 3, rule = B3/S23:T1000000000,1000000000\nbo$2bo$3o!");
  EXPECT_EQ(summary("run glider.rle --steps 4e9", "/hash"), summary("run glider.rle --steps 0", "/hash"));
}

TEST_F(Algorithms, SayWhenTheOneAskedForCannotBeUsed) {
  EXPECT_TRUE(fails("run acorn.rle --algorithm quick", 2, "hashlife"));
  EXPECT_TRUE(fails("run acorn.rle --algorithm hashlife --rule Bugs", 2, "needs a rule of radius 1"));
  EXPECT_TRUE(fails("run acorn.rle --rule Bugs:K30*,30", 1, "only a rule of radius 1"));
  EXPECT_TRUE(
      contains(biota("run acorn.rle --steps 1 --algorithm tiles --backend reference").output, "tiles is not used"));
  EXPECT_TRUE(contains(biota("run acorn.rle --steps 1 --algorithm hashlife --rule B03/S23:T9,9").output,
                       "hashlife is not used"));
}

TEST(AutomaticAlgorithm, LeavesADenseGridForAPasteFarAway) {
  const auto plane = host::languages::named("pattern").start(
      {"", ""}, {.options = {{"soup", "0.5"}, {"soup-size", "1024x1024"}}}, cpu_backend().open());
  EXPECT_EQ(plane->decision().choices[0].second, "dense");
  const double population = number_named(plane->statistics(), "population");
  plane->inspector().edit("paste", host::model::Json{{"text", "2o$2o!"}, {"x", i64{1} << 39}, {"y", i64{1} << 39}});
  EXPECT_EQ(number_named(plane->statistics(), "population"), population + 4);
  EXPECT_EQ(plane->decision().choices[0].second, "hashlife");
}

}  // namespace
}  // namespace biota::tests
