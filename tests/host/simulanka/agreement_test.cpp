// Examples and random programs give the reference's worlds and output however they are run.
#include <algorithm>

#include "tests/support/simulanka.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

/// What is printed and the fingerprint after each generation, up to any fault.
std::string history(const BackendCase& backend, const fs::path& file, const dsl::Settings& settings, int generations) {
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

void expect_one_history(const fs::path& file, const dsl::Settings& settings, int generations) {
  const std::string expected = history(reference_backend(), file, settings, generations);
  EXPECT_TRUE(expected.ends_with("no error") || contains(expected, "contains itself"));
  for (const BackendCase& backend : each_simulanka_backend()) {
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
