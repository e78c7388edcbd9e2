#include "tests/support/hipster.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::languages::ModelFile;

const Hipster every_type{
    .constants = "float rate = 0.5; int size = 37;",
    .dimension = "size cyclic, 11",
    .updater = "b = N:b != (noise() < rate); i = 3 * i + n:i; f = sqrt(W:f - 0.01); if b then n = SW; else n = N;",
    .initialiser = "for y = -1 to 11 for x = 0 to 36 cell [x, y] { i = rnd(1000); f = frnd(); }"};

class AutomatonCheckpoint : public BackendTest {
  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(AutomatonCheckpoint);

TEST_P(AutomatonCheckpoint, ResumesExactlyOnEveryBackEnd) {
  const host::model::Request request{{{"rate", "0.25"}}, 42};
  const auto original = every_type.start(GetParam(), request);
  original->advance(5);
  save_checkpoint(*original, "a.biota");
  original->advance(6);
  for (const BackendCase& other : each_backend()) {
    const auto resumed = ModelFile("a.biota").open({}, other.open());
    resumed->advance(6);
    EXPECT_EQ(fingerprint(*resumed), fingerprint(*original)) << other;
  }
}

TEST_P(AutomatonCheckpoint, ResumesWhenTheCellsNowFitAnotherLayout) {
  const Hipster fading{.state = "int i;", .updater = "i = i / 4 + E:i % 2;", .initialiser = "cell [1, 1] i = 1000000;"};
  const auto original = fading.start(GetParam());
  original->advance(9);
  save_checkpoint(*original, "a.biota");
  const auto resumed = ModelFile("a.biota").open({}, GetParam().open());
  original->advance(3);
  resumed->advance(3);
  EXPECT_EQ(fingerprint(*resumed), fingerprint(*original));
}

// The fixture is `every_type` at step 5 with seed 42 and rate 0.25. It pins the format, and with it the random
// numbers and the hash: a change to any of them must leave this test as it is.
TEST_P(AutomatonCheckpoint, OfVersionOneStillOpens) {
  const auto stored = ModelFile(source_folder / "tests/fixtures/hipster_v1.biota").open({}, GetParam().open());
  EXPECT_EQ(stored->hash(), 0x110ad2a57a71b5f9);
  const auto fresh = every_type.start(GetParam(), {{{"rate", "0.25"}}, 42});
  stored->advance(3);
  fresh->advance(8);
  EXPECT_EQ(fingerprint(*stored), fingerprint(*fresh));
}

TEST(DamagedCheckpoint, IsRefusedWhereverItIsCutOrChanged) {
  const ScratchFolder scratch;
  const std::string whole = read_file(source_folder / "tests/fixtures/hipster_v1.biota");
  for (std::size_t at = 0; at < whole.size(); at += at < 40 || at + 40 > whole.size() ? 1 : 97) {
    std::string changed = whole;
    changed[at] ^= 0x10;
    for (const std::string& bytes : {whole.substr(0, at), changed}) {
      write_file("bad.biota", bytes);
      ASSERT_TRUE(
          contains(error_of([] { ModelFile("bad.biota").open({}, {}); }), "the checkpoint bad.biota is damaged"))
          << at;
    }
  }
}

TEST(DamagedCheckpoint, IsRefusedEvenWithARightChecksum) {
  const ScratchFolder scratch;
  const auto error_with_cells = [](const std::string& cells) {
    host::io::CheckpointWriter writer("forged.biota");
    const Hipster program{.dimension = "2 cyclic, 1 cyclic", .state = "neighbour n;"};
    for (const std::string& text : {std::string("hipster"), std::string("x.hip"), program.text()})
      writer.put_text(text);
    for (const u64 number : {0, 1, 0}) writer.put_number(number);
    writer.put_bytes(cells);
    writer.finish();
    return error_of([] { ModelFile("forged.biota").open({}, {}); });
  };
  EXPECT_EQ(error_with_cells(std::string(8, 0)), "no error");
  EXPECT_TRUE(contains(error_with_cells(std::string(8, 9)), "a neighbour that does not exist"));
  EXPECT_TRUE(contains(error_with_cells(std::string(7, 0)), "less than it should"));
  EXPECT_TRUE(contains(error_with_cells(std::string(9, 0)), "more than it should"));
}

TEST(NewerCheckpoint, AsksForANewerBiota) {
  const ScratchFolder scratch;
  std::string bytes = read_file(source_folder / "tests/fixtures/hipster_v1.biota");
  bytes.resize(bytes.size() - 8);
  bytes[8] = 99;
  host::io::Hasher hasher;
  hasher.add(bytes);
  const u64 checksum = hasher.digest();
  write_file("new.biota", bytes.append(host::system::as_chars(std::span(&checksum, 1))));
  EXPECT_TRUE(contains(error_of([] { ModelFile("new.biota").open({}, {}); }), "format version 99"));
}

TEST(ResumedAutomaton, TakesNewConstantsButNotANewSize) {
  const fs::path path = source_folder / "tests/fixtures/hipster_v1.biota";
  const auto hash_with = [&](const Settings& settings) {
    const auto simulation = ModelFile(path).open({settings}, {});
    simulation->advance(1);
    return simulation->hash();
  };
  EXPECT_EQ(hash_with({{"rate", "0.25"}}), hash_with({}));
  EXPECT_NE(hash_with({{"rate", "0.9"}}), hash_with({}));
  EXPECT_TRUE(contains(error_of([&] { hash_with({{"size", "38"}}); }), "cannot change the size"));
}

}  // namespace
}  // namespace biota::tests
