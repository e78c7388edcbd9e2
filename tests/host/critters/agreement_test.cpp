// Crowded, evolving worlds give the reference's result however they are run.
#include <nlohmann/json.hpp>
#include <random>

#include "base/text.hpp"
#include "host/critters/ancestry.hpp"
#include "host/model/inspector.hpp"
#include "host/system/memory.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

std::vector<BackendCase> compiled_variants() {
  std::vector<BackendCase> cases = each_critter_backend();
  cases.erase(cases.begin());
  for (const int threads : {1, 2}) {
    cases.push_back(cpu_backend(threads));
    cases.back().model_options = {{"turns", "parallel"}};
  }
  return cases;
}

class RandomWorld : public ::testing::TestWithParam<u32> {
 protected:
  /// The seeds come in eights, which between them have each size and setting.
  static bool is_of_2025() { return GetParam() / 8 % 3 == 2; }

 private:
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Seed, RandomWorld, ::testing::Range(0U, random_program_count(24)));

TEST_P(RandomWorld, AgreesWithTheReference) {
  const auto world = write_random_world(GetParam(), is_of_2025());
  const bool large = GetParam() % 8 == 2;
  std::vector<BackendCase> variants = compiled_variants();
  if (BIOTA_HAS_CUDA != 0 && !large) variants.push_back(simulated_backend(GetParam() % 2 == 0 ? "forward" : "reverse"));
  if (BIOTA_HAS_CUDA != 0 && GetParam() % 4 == 1) {
    variants.push_back(simulated_backend());
    variants.back().has_short_deadlines = true;
    variants.back().model_options = {{"turns", GetParam() % 8 == 1 ? "in-order" : "parallel"}};
  }
  // Only the compiler's flags differ between widths, so one world of each dialect and one with native code try them
  // all.
  for (const int bits : each_vector_width()) {
    if ((GetParam() >= 1 && GetParam() <= 3) || GetParam() == 16) variants.push_back(cpu_backend(2, bits));
  }
  expect_agreement([&](const BackendCase& backend) { return backend.run(world.first, world.second); },
                   {1, 2, large ? 7U : 45U}, variants);
}

TEST_P(RandomWorld, ResumesExactlyWhileHoppingBetweenBackEnds) {
  const auto [file, request] = write_random_world(GetParam() * 8 + GetParam() % 2 * 3, is_of_2025());
  const auto whole = reference_backend().run(file, request);
  save_checkpoint(*whole, "hop.biota");
  std::unique_ptr<host::model::Simulation> resumed;
  for (const BackendCase& backend : each_critter_backend()) {
    resumed = backend.run("hop.biota", {.options = {{"measure", request.option("measure").value_or("")}}});
    resumed->advance(8);
    whole->advance(8);
    save_checkpoint(*resumed, "hop.biota");
  }
  EXPECT_EQ(fingerprint(*resumed), fingerprint(*whole));
  for (const auto& [option, name] : {std::pair("ancestry", "a.csv"),
                                     {"ancestry", "a.nwk"},
                                     {"census", "c.csv"},
                                     {"dump", "d.json"},
                                     {"muller", "m.csv"},
                                     {"diff", "g.diff"}}) {
    if (std::string_view(option) == "diff" && number_named(whole->statistics(), "population") == 0) continue;
    EXPECT_EQ(exported(*resumed, option, name), exported(*whole, option, name));
  }
}

TEST(RandomWorlds, HaveBirthsDeathsAndNewGenomesAndSomeRunNativeCode) {
  const ScratchFolder scratch;
  for (const u32 seed : {1, 2, 3, 4}) {
    const auto [file, request] = write_random_world(seed);
    const auto simulation = cpu_backend().run(file, request);
    simulation->advance(10);
    for (const char* name : {"births", "deaths", "genomes"})
      EXPECT_GT(number_named(simulation->statistics(), name), 3) << name << seed;
    EXPECT_TRUE(contains(simulation->description(), seed == 2 ? "3 native programs" : "0 native programs"));
  }
}

/// Native code treats these specially. The bounds lie around the least that a critter can look like in each dialect.
TEST(NativeCode, AgreesOnChainsOfTestsOfHexes) {
  const ScratchFolder scratch;
  for (const u32 seed : {1, 2}) {
    std::mt19937 random(seed);
    const auto pick = [&](const std::vector<std::string_view>& choices) { return choices[random() % choices.size()]; };
    const auto test = [&] {
      return fmt::format("{}[{}] {} {}", pick({"ahead", "nearby"}), random() % 5,
                         pick({"<", "<=", "=", "!=", ">=", ">"}),
                         pick({"0", "0 - 1", "0 - 9", "999", "1000", "1001", "1003", "100000", "100002"}));
    };
    std::string rules;
    for (int rule = 0; rule < 40; ++rule) {
      for (int part = 0; part < 3; ++part) rules += test() + (part == 1 && rule % 4 == 0 ? " or " : " and ");
      rules += fmt::format("{} and random[9] = 0 --> mem[8] := mem[8] * 31 + {} {};\n", test(), rule,
                           pick({"left", "forward", "right"}));
    }
    write_file("chains.critter", "memsize: 9\ndefense: 1\noffense: 1\nsize: 1\nenergy: 450\nposture: 0\n" + rules);
    write_file("chains.world", "size 40 60\nscatter rock 0.1\nscatter food 0.2\npopulate chains.critter 600\n");
    const host::model::Request request{.options = {{"dialect", seed == 1 ? "spring-2014" : "fall-2014"}}};
    EXPECT_TRUE(contains(cpu_backend().run("chains.world", request)->description(), "1 native program"));
    expect_agreement([&](const BackendCase& backend) { return backend.run("chains.world", request); }, {1, 12},
                     {cpu_backend(), compiled_variants().back()});
  }
}

class RandomLoops : public ::testing::TestWithParam<u32> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Seed, RandomLoops, ::testing::Range(0U, random_program_count(6)));

/// The reference runs every pass.
TEST_P(RandomLoops, AreSolvedExactly) {
  const u32 seed = GetParam();
  std::string world = "size 40 61\nscatter rock 0.1\nscatter food 0.2\n";
  for (u32 species = 0; species < 300; ++species) {
    write_file(fmt::format("{}.txt", species),
               fmt::format("memsize: {}\n{}", species % 3 == 0 ? 40 : 11, random_loops(300 * seed + species)));
    world += fmt::format("populate {}.txt 1\n", species);
  }
  write_file("loops.world", world);
  const host::model::Request request{{{"MAX_RULES_PER_TURN", seed % 2 == 0 ? "999" : std::to_string(7 + 20 * seed)}},
                                     seed,
                                     {{"dialect", seed % 3 == 2 ? "fall-2025" : "fall-2014"}}};
  std::vector<BackendCase> variants{cpu_backend(1), each_critter_backend().back()};
  if (BIOTA_HAS_CUDA != 0 && seed % 4 == 1) variants.push_back(simulated_backend());
  expect_agreement([&](const BackendCase& backend) { return backend.run("loops.world", request); }, {1, 3}, variants);
}

/// In each, what a lap adds does not go evenly into what is done with it.
TEST(CountingLoops, StopWhereASensorOrADivisionWouldChangeTheirCourse) {
  const ScratchFolder scratch;
  std::string world = "size 30 45\nscatter rock 0.05\n";
  int species = 0;
  for (const char* test :
       {"nearby[mem[8] / 2] = -1 and PASS > 40", "nearby[mem[8] / 6] = -1", "ahead[mem[8] / 6 - 50] = -1",
        "mem[8] / 100 mod 10 = 7", "(0 - mem[8]) mod 701 = -700", "mem[8] * 4000000 < 0", "mem[8] * mem[8] > 90000",
        "mem[mem[8] - 500] = 1", "2 * PASS - 800 > mem[8]"}) {
    write_file(fmt::format("{}.txt", species),
               fmt::format("memsize: 10\n{} --> mem[9] := PASS wait; 1 = 1 --> mem[8] := mem[8] + 1;", test));
    world += fmt::format("populate {}.txt 20\n", species++);
  }
  write_file("w.world", world);
  expect_agreement([](const BackendCase& backend) { return backend.run("w.world"); }, {1, 1}, {cpu_backend(1)});
}

/// Run one by one, the passes would take hours.
TEST(CountingLoops, OfAMillionPassesAreSolvedInNativeCodeAndInBytecode) {
  const ScratchFolder scratch;
  write_file("a.txt",
             "memsize: 10\nnearby[mem[8]] > 999999 or mem[9] / 3 = -7 --> left; 1 = 1 --> mem[8] := mem[8] + 1 mem[9] "
             ":= mem[9] + 2;");
  write_file("b.txt", "memsize: 10\nPASS = 1000000 --> mem[9] := mem[8] wait; 1 = 1 --> mem[8] := (mem[8] + 1) mod 7;");
  write_file("w.world", "size 40 60\nconstant MAX_RULES_PER_TURN 1000000\npopulate a.txt 600\npopulate b.txt 400");
  const auto simulation = cpu_backend().run("w.world");
  EXPECT_TRUE(contains(simulation->description(), "1 native program"));
  simulation->advance(500);
  const nlohmann::json critters = nlohmann::json::parse(exported(*simulation, "dump", "d.json"))["critters"];
  EXPECT_EQ(critters.front()["mem"][8], 500'000'000);
  EXPECT_EQ(critters.front()["mem"][9], 1'000'000'000);
  EXPECT_EQ(critters.back()["mem"][9], 500LL * 999'999 % 7);
}

TEST(Smell, AgreesAtEachReachAndAfterEditsOfTheGround) {
  const ScratchFolder scratch;
  write_file(
      "a.critter",
      "memsize: 9\nrandom[3] = 0 --> eat; random[3] = 0 --> left; 1 = 1 --> mem[8] := mem[8] * 31 + smell forward;");
  write_file("w.world", "size 70 120\nscatter rock 0.3\nscatter food 0.003\npopulate a.critter 24");
  for (const auto& [dialect, reach] : {std::pair("fall-2014", "31"), {"fall-2025", "16"}, {"fall-2025", "0"}}) {
    const host::model::Request request{{{"MAX_SMELL_DISTANCE", reach}}, 1, {{"dialect", dialect}}};
    std::vector<BackendCase> variants{cpu_backend(1)};
    if (BIOTA_HAS_CUDA != 0) variants.push_back(simulated_backend());
    const auto open = [&](const BackendCase& backend) {
      auto simulation = backend.run("w.world", request);
      for (const char* type : {"rock", "food"})
        simulation->inspector().edit("place", host::model::Json{{"type", type}, {"count", 6}});
      for (int row = 20; row < 60; row += 2)
        simulation->inspector().edit("clear", host::model::Json{{"col", 30}, {"row", row}});
      return simulation;
    };
    expect_agreement(open, {3}, variants);
  }
}

/// Crowds that smell, eat and fight change much that a helper has just looked at.
TEST(Helpers, DecideManyTurnsRedoSomeAndChangeNothing) {
  if (host::system::available_cores() < 2) GTEST_SKIP() << "helpers need a second core";
  const fs::path examples = source_folder / "examples/critters";
  const host::model::Request request{.options = {{"size", "150x170"},
                                                 {"populate", (examples / "grazer.critter:3000").string()},
                                                 {"populate", (examples / "hunter.critter:450").string()}}};
  const auto alone = cpu_backend(1).run(examples / "meadow.world", request);
  const auto helped = each_critter_backend().back().run(examples / "meadow.world", request);
  // On a busy machine, the other threads may get no core for a while.
  const auto has_redone = [&] {
    return helped->counters().size() > 1 && number_named(helped->counters(), "redone_turns") > 10'000;
  };
  for (int round = 0; round < 300 && !has_redone(); ++round) {
    alone->advance(100);
    helped->advance(100);
  }
  EXPECT_TRUE(has_redone());
  EXPECT_EQ(fingerprint(*helped), fingerprint(*alone));
}

class CritterRun : public BackendTest {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(On, CritterRun, ::testing::ValuesIn(each_critter_backend()),
                         ::testing::PrintToStringParamName());

TEST_P(CritterRun, GivesTheSteadyWorkloadsChecksum) {
  // The simulated device would take a minute over all the steps.
  const u64 head_start = GetParam().thread_order.empty() ? 0 : 148;
  const auto first = cpu_backend().run(write_steady_world(1));
  first->advance(head_start);
  save_checkpoint(*first, "steady.biota");
  const auto simulation = GetParam().run("steady.biota");
  simulation->advance(160 - head_start);
  EXPECT_EQ(steady_checksum(*simulation), 266835716);
}

TEST_P(CritterRun, MovesALongQueueAsOneInFewRounds) {
  write_file("walker.txt", "1 = 1 --> forward;");
  std::string world = "size 1 1200\n";
  for (int row = 999; row >= 0; --row) world += fmt::format("critter walker.txt 0 {} 0\n", row);
  write_file("queue.world", world);
  const auto simulation = GetParam().run("queue.world");
  simulation->advance(2);
  EXPECT_TRUE(exported(*simulation, "dump", "map.txt").ends_with("-\n\n" + [] {
    std::string queue;
    for (int i = 0; i < 1000; ++i) queue += "0\n\n";
    return queue + "-\n\n-\n";
  }()));
  if (contains(simulation->description(), "in parallel")) {
    EXPECT_LE(number_named(simulation->counters(), "most_rounds"), 10);
  }
}

TEST_P(CritterRun, ReclaimsTheDeadWithoutChangingTheResult) {
  // Large genomes and memories, bred fast and killed fast.
  std::string rules =
      "random[3] = 0 --> mem[300] := mem[300] + 1 bud; random[3] = 0 --> attack; ahead[1] < -1 --> eat; random[2] = 0 "
      "--> left; 1 = 1 --> forward;";
  for (int i = 0; i < 30; ++i) rules += fmt::format("mem[{0}] = {0} --> wait;", i);
  write_file("big.critter", "memsize: 400\n" + rules);
  const host::model::Request request{{{"BUD_COST", "0"},
                                      {"BASE_DAMAGE", "900"},
                                      {"MUTATION_RATE", "0.8"},
                                      {"FOOD_PER_SIZE", "0"},
                                      {"MAX_RULES_PER_TURN", "5"}},
                                     1,
                                     {{"size", "10x15"}, {"populate", "big.critter:30"}}};
  const auto simulation = GetParam().run("big.critter", request);
  const auto reference = reference_backend().run("big.critter", request);
  simulation->advance(150);
  reference->advance(150);
  EXPECT_EQ(fingerprint(*simulation), fingerprint(*reference));
  if (!simulation->counters().empty()) {
    EXPECT_GE(number_named(simulation->counters(), "collections"), 2);
  }
}

// The fixture is examples/critters/meadow.world as first released, at step 1,500. The second hash pins every rule
// and random number of the steps that follow.
TEST_P(CritterRun, OpensACheckpointOfVersionOne) {
  const auto simulation = GetParam().run(source_folder / "tests/fixtures/critters_v1.biota");
  EXPECT_EQ(simulation->hash(), 0x91d4c65d767d59d2);
  simulation->advance(20);
  EXPECT_EQ(simulation->hash(), 0x4e94e1fc0a5fd5a7);
}

// The fixture is a meadow of 2025 with its actions and lineages, at step 1,500.
TEST_P(CritterRun, OpensACheckpointOfVersionTwo) {
  const auto simulation = GetParam().run(source_folder / "tests/fixtures/critters_v2.biota",
                                         {.options = {{"measure", "actions,lineages"}}});
  EXPECT_EQ(simulation->hash(), 0xef5c90847c556095);
  EXPECT_EQ(number_named(simulation->statistics(), "action_eat"), 25241);
  EXPECT_TRUE(contains(exported(*simulation, "muller", "m.csv"), "\n0,1,,grazer,0,200\n"));
  EXPECT_TRUE(contains(exported(*simulation, "diff", "g.diff"), ", at step 0\n"));
  simulation->advance(20);
  EXPECT_EQ(simulation->hash(), 0xf93ac0767db79e17);
}

std::vector<fs::path> examples_of_2014() {
  std::vector<fs::path> files = files_in(source_folder / "examples/critters");
  std::erase_if(files, [](const fs::path& path) { return fs::is_directory(path); });
  return files;
}

class ExampleCritters : public ::testing::TestWithParam<fs::path> {};
INSTANTIATE_TEST_SUITE_P(File, ExampleCritters, ::testing::ValuesIn(examples_of_2014()), stem_name);

TEST_P(ExampleCritters, HaveNoWarningsAgreeWithTheReferenceAndThrive) {
  const host::model::Request request{.warn = [](const std::string& warning) { ADD_FAILURE() << warning; }};
  expect_agreement([&](const BackendCase& backend) { return backend.run(GetParam(), request); }, {25},
                   compiled_variants());

  const bool hunts = GetParam().stem() == "hunter";
  const auto simulation = cpu_backend().run(hunts ? GetParam().parent_path() / "meadow.world" : GetParam());
  const double founders = number_named(simulation->statistics(), "population");
  simulation->advance(2000);
  if (GetParam().stem() == "maze") {
    EXPECT_LT(number_named(simulation->statistics(), "food"), 1000) << "the runner has reached the prize";
  } else if (hunts) {
    const nlohmann::json living = nlohmann::json::parse(exported(*simulation, "dump", "end.json"))["critters"];
    EXPECT_TRUE(std::any_of(living.begin(), living.end(), [&](const nlohmann::json& critter) {
      return lower_case(critter["species"].get<std::string>()) == "hunter" && critter["id"] > founders;
    })) << "hunters have bred";
  } else if (GetParam().stem() == "runner") {
    EXPECT_EQ(number_named(simulation->statistics(), "population"), founders);
  } else {
    EXPECT_GT(number_named(simulation->statistics(), "births"), 20);
    EXPECT_GT(number_named(simulation->statistics(), "population"), 10);
  }
}

TEST(ExampleOf2025, HasNoWarningsAgreesWithTheReferenceAndThrives) {
  const fs::path orchard = source_folder / "examples/critters/fall_2025/orchard.world";
  const host::model::Request request{.options = {{"dialect", "fall-2025"}},
                                     .warn = [](const std::string& warning) { ADD_FAILURE() << warning; }};
  expect_agreement([&](const BackendCase& backend) { return backend.run(orchard, request); }, {25},
                   compiled_variants());
  const auto simulation = cpu_backend().run(orchard, request);
  simulation->advance(3000);
  EXPECT_GT(number_named(simulation->statistics(), "population"), 61);
}

// 1 and 2 are founders. 1 bore 3, which bore 4 and 5; 5 bore 6 and 7; 6 bore 8.
TEST(Ancestry, KeepsTheLivingAndTheDeadWhereTheirLinesPart) {
  const ScratchFolder scratch;
  host::critters::Ancestry ancestry;
  for (const host::critters::Ancestry::Record record :
       {host::critters::Ancestry::Record{3, 1, 10}, {4, 3, 12}, {5, 3, 15}, {6, 5, 20}, {7, 5, 21}, {8, 6, 30}}) {
    ancestry.add(record);
  }
  const auto written = [&](auto write, const std::vector<u64>& living) {
    host::io::OutputFile file("tree");
    (ancestry.*write)(living, file);
    file.publish();
    return read_file("tree");
  };
  EXPECT_EQ(written(&host::critters::Ancestry::write_csv, {2, 7, 8}),
            "id,ancestor_list,origin_time\n1,[none],0\n2,[none],0\n5,[1],15\n7,[5],21\n8,[5],30\n");
  EXPECT_EQ(written(&host::critters::Ancestry::write_newick, {2, 7, 8}), "(((7:6,8:15)5:15)1:0,2:0);\n");
  EXPECT_EQ(written(&host::critters::Ancestry::write_newick, {8}), "((8:30)1:0);\n");
  EXPECT_EQ(written(&host::critters::Ancestry::write_newick, {}), ";\n");
}

}  // namespace
}  // namespace biota::tests
