// Examples and random programs give the reference's worlds and output however they are run.
#include <algorithm>

#include "dsl/simulanka/checker.hpp"
#include "dsl/simulanka/vectorise.hpp"
#include "tests/support/simulanka.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

/// What is printed and the fingerprint after each generation, up to any fault.
std::string history(const BackendCase& backend, const fs::path& file, const Settings& settings, int generations) {
  std::string text;
  const std::string ending = error_of([&] {
    const auto simulation =
        backend.run(file, {.settings = settings, .print = [&](std::string_view lines) { text += lines; }});
    for (int generation = 0; generation < generations; ++generation) {
      simulation->advance(1);
      text += fmt::format("{} {}\n", fingerprint(*simulation), simulation->updates());
    }
  });
  return text + ending;
}

void expect_one_history(const fs::path& file, const Settings& settings, int generations,
                        const std::vector<BackendCase>& backends = each_simulanka_backend()) {
  const std::string expected = history(reference_backend(), file, settings, generations);
  EXPECT_TRUE(expected.ends_with("no error") || contains(expected, "contains itself"));
  for (const BackendCase& backend : backends) {
    const std::string actual = history(backend, file, settings, generations);
    const std::size_t same = std::ranges::mismatch(expected, actual).in1 - expected.begin();
    EXPECT_EQ(actual.substr(same, 200), expected.substr(same, 200)) << backend << "\n" << read_file(file);
  }
}

class RandomSimulanka : public ::testing::TestWithParam<u32> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Seed, RandomSimulanka, ::testing::Range(0U, random_program_count(25)));

TEST_P(RandomSimulanka, AgreesWithTheReference) {
  write_file("random.sim", random_simulanka(GetParam()));
  expect_one_history("random.sim", {}, 4);
}

#if BIOTA_HAS_CUDA
/// By its seed, with a thread to a world or to an individual, and with few worlds or enough to be interleaved.
TEST_P(RandomSimulanka, AgreesWhenAGpusThreadsPauseAtTheirDeadlines) {
  write_file("random.sim", random_simulanka(GetParam()));
  BackendCase pausing = simulated_backend("random");
  pausing.has_short_deadlines = true;
  pausing.model_options = {{"thread-per", GetParam() % 2 == 0 ? "world" : "individual"}};
  expect_one_history("random.sim", GetParam() % 4 >= 2 ? Settings{{"instances", "35"}} : Settings{}, 2, {pausing});
}
#endif

/// At each vector width, by turns with a thread to a world and to a SIMD group. `first_turn` says which comes first.
void expect_vectorised_agrees(const std::string& text, u32 first_turn) {
  write_file("simd.sim", text);
  std::vector<BackendCase> backends;
  for (const int bits : each_vector_width()) {
    const bool by_world = (first_turn + backends.size()) % 2 == 0;
    backends.emplace_back(cpu_backend(2, bits)).model_options = {{"thread-per", by_world ? "world" : "individual"}};
  }
  expect_one_history("simd.sim", {}, 4, backends);
}

int vectorised_blocks(const std::string& text) {
  const dsl::simulanka::Program program = dsl::simulanka::check_program({"simd.sim", text}, {}, {});
  return static_cast<int>(std::ranges::count_if(
      program.kernel_blocks(), [&](const auto* block) { return is_worth_vectorising(program, *block); }));
}

class RandomSimdGroups : public ::testing::TestWithParam<u32> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Seed, RandomSimdGroups, ::testing::Range(0U, random_program_count(8)));

TEST_P(RandomSimdGroups, AgreeWithTheReference) {
  // Seeds that divide by four give programs of ints and individuals.
  u32 seed = 4000 * (GetParam() + 1);
  while (vectorised_blocks(random_simulanka(seed)) == 0) seed += 4;
  expect_vectorised_agrees(random_simulanka(seed), GetParam());
}

TEST(SimdGroups, AgreeOnSearchesReturnsDrawsAndEveryType) {
  const ScratchFolder scratch;
  const std::string text = R"(
    ENVIRONMENT { width: 9, height: 9, steps: 3 }
    SPECIES {
      FUNCTION nearest(kind) {
        found = 0;
        for o in environment { if (o.species == kind && o != self && (found == 0 || dist(self, o) < dist(self, found))) { found = o; } }
        return found;
      }
      FUNCTION first_past(edge) { for o in environment { if (o.x > edge) { return o; } } }
      ROUTINE roam {
        friend = nearest("B");
        self.x = (self.x + friend.x + first_past(self.y).y + (random(0, 3) == 0 || random(0, 2) == 1)) % 9;
        for o in environment { n = n * 3 + o.x - get_at(o.y, self.y).y; if (n % 17 == 0) { return 0; } }
        turns = 0;
        while (turns < n % 5) { turns = turns + 1; for o in environment { n = n + (o == friend) * random(0, o.x); } }
        glad = n / (self.y - 2) > n % (self.y - 3) || !glad;
      }
      ROUTINE stay { n = n + len(genes) + genes[self.x] + (genes == 1) + environment[n][self.y].x + (word == 0) + (word == glad); }
      A { n: -2147483648, glad: true, friend: 0, routine: roam }
      B { n: 0, glad: false, genes: [random(0, 9), 2, 3], word: 0, routine: stay }
      C { }
    }
    SPAWN {
      i = random(0, 9);
      while (i < 45) { if (random(0, 3) > 0) { spawn A @ (i % 9, i / 5); } else { spawn B @ (i % 7, i % 9); } i = i + 1; }
      spawn C @ (1, 1);
    }
    FITNESS { if (self.glad) { return self.n; } return abs(self.n) / 7 + min(self.x, 4); }
    MUTATE { mutation: { if (random(0, 2) == 0) { self.word = "up"; self.y = random(0, 9); } } }
    EVOLVE { instances: 4 }
  )";
  EXPECT_EQ(vectorised_blocks(text), 3);
  for (const u32 first_turn : {0, 1}) expect_vectorised_agrees(text, first_turn);
}

TEST(SimdGroups, StopAtTheLoopOfOneRunaway) {
  const ScratchFolder scratch;
  const SimParts parts{.spawn = "i = 0; while (i < 40) { spawn A @ (i, 0); i = i + 1; }",
                       .fitness = "while (self.x == 21) { for o in environment { p = p + o.x; } }",
                       .evolve = "instances: 1, loop_limit: 50000"};
  EXPECT_EQ(vectorised_blocks(parts.text()), 1);
  write_file("runaway.sim", parts.text());
  EXPECT_TRUE(contains(history(cpu_backend(), "runaway.sim", {}, 1), "runaway.sim:4:"));
}

class ExampleSimulanka : public ::testing::TestWithParam<fs::path> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(File, ExampleSimulanka, ::testing::ValuesIn(files_in(source_folder / "examples/simulanka")),
                         stem_name);

TEST_P(ExampleSimulanka, AgreesWithTheReferenceAndResumesOneGenerationAtATime) {
  const host::model::Request request{.settings = {{"instances", "5"}},
                                     .warn = [](const std::string& warning) { ADD_FAILURE() << warning; }};
  expect_one_history(GetParam(), request.settings, 3);

  const auto whole = reference_backend().run(GetParam(), request);
  save_checkpoint(*whole, "hop.biota");
  for (const BackendCase& backend : each_simulanka_backend()) {
    const auto resumed = backend.run("hop.biota");
    EXPECT_EQ(fingerprint(*resumed), fingerprint(*whole)) << backend;
    resumed->advance(1);
    whole->advance(1);
    EXPECT_EQ(exported(*resumed, "best", "best.json"), exported(*whole, "best", "best.json")) << backend;
    save_checkpoint(*resumed, "hop.biota");
    save_checkpoint(*whole, "whole.biota");
    EXPECT_TRUE(read_file("hop.biota") == read_file("whole.biota")) << backend;
  }
}

TEST(SimulankaExamples, GetFitter) {
  for (const std::string name : {"maze", "terrain", "flock", "wolves", "tutorial"}) {
    const auto simulation = cpu_backend().run(source_folder / "examples/simulanka" / (name + ".sim"));
    simulation->advance(1);
    // One lucky hunt says little about a pack.
    const double at_first = name == "wolves" ? number_named(simulation->statistics(), "average") + 4
                                             : number_named(simulation->statistics(), "best");
    simulation->advance(100);
    EXPECT_GT(number_named(simulation->statistics(), "average"), at_first) << name;
  }
}

class SimulankaRun : public BackendTest {};
BIOTA_ON_EACH_BACKEND(SimulankaRun);

TEST_P(SimulankaRun, GivesTheOriginalInterpretersScoresForTheHerd) {
  const auto simulation =
      GetParam().run(source_folder / "tests/bench/workloads/herd.sim", {.settings = {{"instances", "2"}}});
  for (const int best : {588912, 565107, 579713}) {
    simulation->advance(1);
    EXPECT_EQ(number_named(simulation->statistics(), "best"), best);
  }
}

TEST_P(SimulankaRun, OpensACheckpointOfVersion1) {
  const auto simulation = GetParam().run(source_folder / "tests/fixtures/simulanka_v1.biota");
  EXPECT_EQ(simulation->hash(), 0xb73891112323fa95);
  simulation->advance(5);
  EXPECT_EQ(simulation->hash(), 0x69cbff796bfbdd9e);
}

}  // namespace
}  // namespace biota::tests
