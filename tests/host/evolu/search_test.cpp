// Whole evolutions, and Evolu from the command line.
#include <nlohmann/json.hpp>

#include "dsl/evolu/program.hpp"
#include "dsl/evolu/text_form.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

const fs::path echo_task = source_folder / "host/evolu/self_tests/echo.toml";

fs::path example_task(const std::string& name) { return source_folder / "examples/evolu" / (name + ".toml"); }

TEST(EvoluSearch, EvolvesAsTheReferenceDoes) {
  const Settings cases[] = {{},
                            {{"max_length", "7"}, {"mutation_rate", "1"}, {"islands", "35"}},
                            {{"length", "0"}, {"crossover_rate", "1"}, {"islands", "1"}}};
  for (const Settings& settings : cases)
    expect_agreement([&](const BackendCase& backend) { return backend.run(echo_task, {.settings = settings}); },
                     {1, 12});
}

TEST(EvoluSearch, ResumesExactlyWhileHoppingBetweenBackEnds) {
  const ScratchFolder scratch;
  const auto whole = reference_backend().run(echo_task);
  save_checkpoint(*whole, "hop.biota");
  for (const BackendCase& backend : each_backend()) {
    const auto resumed = backend.run("hop.biota");
    resumed->advance(3);
    whole->advance(3);
    EXPECT_EQ(exported(*resumed, "dump", "a.json"), exported(*whole, "dump", "a.json")) << backend;
    save_checkpoint(*resumed, "hop.biota");
  }
}

TEST(EvoluSearch, OpensACheckpointOfVersion1) {
  for (const BackendCase& backend : each_backend()) {
    const auto simulation = backend.run(source_folder / "tests/fixtures/evolu_v1.biota");
    EXPECT_EQ(simulation->hash(), 0xe532e698995691ad);
    simulation->advance(5);
    EXPECT_EQ(simulation->hash(), 0xcfa836df0cfbe746);
  }
}

TEST(EvoluSearch, FindsEvenOddAndIsRightFarBeyondTheTests) {
  const ScratchFolder scratch;
  int right = 0;
  for (u64 seed = 1; seed <= 10; ++seed) {
    const auto simulation = cpu_backend().run(example_task("even_odd"), {.seed = seed});
    simulation->advance(400);
    const dsl::evolu::Listing winner =
        dsl::evolu::read_listing(Source("winner", exported(*simulation, "best", "a.txt")));
    dsl::evolu::Program program(winner.language, winner.language.encode(winner.rules));
    std::string answers;
    std::string expected;
    program.listen([&](const std::string& output) { answers += output; });
    for (int ticks = 0, gap = 0; gap < 40; ticks += gap++) {
      for (int i = 0; i < gap; ++i) program.signal("tick");
      program.signal("result").signal("result");
      expected += (ticks + gap) % 2 == 0 ? "eveneven" : "oddodd";
    }
    right += simulation->has_reached_goal() && answers == expected ? 1 : 0;
  }
  EXPECT_GE(right, 9);
}

class EvoluCommand : public CommandTest {};

TEST_F(EvoluCommand, SilenceIsNoTrapAndTheRunStopsWhenSolved) {
  fs::copy_file(example_task("lock"), "lock.txt");
  EXPECT_EQ(summary("run lock.txt --best a.evolu --dump a.json --image a.png", "/stats/solved"), "1");
  const nlohmann::json dump = nlohmann::json::parse(read_file("a.json"));
  EXPECT_EQ(dump["generation"], dump["best"]["generation"]);
  EXPECT_EQ(dump["population"].size(), 4096);
  EXPECT_EQ(size_of("a.png"), "512,512,1");
  EXPECT_EQ(dump["best"]["program"], biota("evolu show a.evolu --task lock.txt").output);
  write_file("genomes.txt", dump["best"]["genome_hex"].get<std::string>() + "\r\n" +
                                dump["best"]["evolved_hex"].get<std::string>() + "\n");
  EXPECT_EQ(biota("evolu evaluate lock.txt genomes.txt").output, "1000000\n1000000\n");
  write_file("genomes.txt", "0480\n04x0\n");
  EXPECT_TRUE(fails("evolu evaluate lock.txt genomes.txt", 1, "genomes.txt:2:3: error: expected a byte"));
}

TEST_F(EvoluCommand, TracesShowsAndAssembles) {
  const std::string program = " --inputs a,b --outputs c,\"d --hex 028000018102810280";
  EXPECT_EQ(biota("evolu trace --signals a,b" + program).output, "[[\"c\"], [], [\"\\\"d\", \"c\"]]\n");
  write_file("a.txt", biota("evolu show" + program).output);
  EXPECT_EQ(biota("evolu assemble a.txt --out a.evolu").output, "028000018102810280\n");
  EXPECT_TRUE(read_file("a.evolu").starts_with("EVOLU:STANDARD:\x02\x80"));
  EXPECT_EQ(biota("evolu trace a.txt").output, "[[\"c\"]]\n");
  EXPECT_TRUE(fails("evolu show a.evolu", 2, "give --task, or --inputs and --outputs"));
  EXPECT_TRUE(fails("evolu trace a.txt --signals z", 1, "'z' is not an input"));
  EXPECT_TRUE(fails("evolu assemble a.txt --out a.txt", 2, "would destroy it"));
}

}  // namespace
}  // namespace biota::tests
