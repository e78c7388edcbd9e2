// Full disks, little memory, shared caches and pasted text.
#include <unistd.h>

#include <csignal>
#include <future>
#include <random>

#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

class Hardship : public CommandTest {
 protected:
  Hardship() {
    for (const char* folder : {"hipster", "critters", "simulanka", "evolu"})
      fs::copy(source_folder / "examples" / folder, ".");
  }

  static Finished under_limit(const std::string& limit, const std::string& words) {
    return run_program("bash", {"-c", fmt::format("ulimit {}; exec \"$0\" {}", limit, words), build_folder / "biota"});
  }
};

TEST_F(Hardship, ASaveThatFindsNoRoomLeavesTheOldCheckpointAndNoLitter) {
  ASSERT_TRUE(succeeds("run life.hip --steps 0 --backend reference --save life.biota"));
  const std::string old = read_file("life.biota");
  const std::vector<fs::path> files = files_in(".");
  const Finished finished = under_limit("-f 2", "run life.biota --steps 1 --backend reference --save life.biota");
  EXPECT_EQ(finished.status, 1);
  EXPECT_TRUE(contains(finished.output, "cannot write life.biota"));
  EXPECT_EQ(read_file("life.biota"), old);
  EXPECT_EQ(files_in("."), files);
}

TEST_F(Hardship, AKillInTheMidstOfASaveLeavesTheOldCheckpointAndNoLitter) {
  ASSERT_TRUE(succeeds("run life.hip --steps 0 --backend reference --save life.biota"));
  const std::string old = read_file("life.biota");
  const std::vector<fs::path> files = files_in(".");
  const auto die_saving = [] {
    host::io::CheckpointWriter checkpoint("life.biota");
    std::mt19937_64 noise(1);
    for (int i = 0; i < 200'000; ++i) checkpoint.put_number(noise());
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(die_saving(), ::testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(read_file("life.biota"), old);
  EXPECT_EQ(files_in("."), files);
}

TEST_F(Hardship, AReadOnlyCacheStillGivesWhatItHasAndCostsOnlyAWarning) {
  const ScopedVariable cache("XDG_CACHE_HOME", fs::absolute("cache"));
  const auto run_as_owner = [](const std::string& rule) {
    std::vector<std::string> words{build_folder / "biota",
                                   "run",
                                   "--rule",
                                   rule,
                                   "--size",
                                   "64x64",
                                   "--soup",
                                   "0.5",
                                   "--backend",
                                   "cpu",
                                   "--steps",
                                   "9"};
    // Root would write to it regardless.
    words.insert(words.begin(), geteuid() == 0 ? "--bounding-set=-dac_override" : "--no-new-privs");
    return run_program("setpriv", words);
  };
  ASSERT_EQ(run_as_owner("B3/S23").status, 0);
  fs::permissions("cache/biota/kernels", fs::perms::owner_read | fs::perms::owner_exec);
  const Finished cached = run_as_owner("B3/S23");
  const Finished fresh = run_as_owner("B36/S23");
  fs::permissions("cache/biota/kernels", fs::perms::owner_all);
  EXPECT_EQ(cached.status, 0);
  EXPECT_FALSE(contains(cached.output, "warning"));
  EXPECT_TRUE(contains(fresh.output, "kernels are not cached"));
  const std::string hash = summary("run --rule B36/S23 --size 64x64 --soup 0.5 --backend reference --steps 9", "/hash");
  EXPECT_TRUE(contains(fresh.output, hash.substr(1, 16)));
}

TEST_F(Hardship, TheUsersMemoryLimitIsKept) {
  const std::string words = "run life.hip --set width=100000 --set height=100000 --backend reference --steps 0";
  const ScopedVariable limit("BIOTA_MEMORY_LIMIT", "1000");
  EXPECT_TRUE(fails(words, 1, "MiB is available"));
  const ScopedVariable faulty("BIOTA_MEMORY_LIMIT", "1 GB");
  EXPECT_TRUE(fails(words, 1, "must be a whole number of MiB"));
}

TEST_F(Hardship, RunsThatFillOneCacheTogetherAllSucceed) {
  const std::string words = "run wireworld.hip --steps 40 --backend ";
  const std::string expected = summary(words + "reference", "/hash");
  const ScopedVariable cache("XDG_CACHE_HOME", fs::absolute("cache"));
  const auto hash = [&] { return summary(words + "cpu", "/hash"); };
  std::future<std::string> others[] = {std::async(std::launch::async, hash), std::async(std::launch::async, hash)};
  EXPECT_EQ(hash(), expected);
  for (std::future<std::string>& other : others) EXPECT_EQ(other.get(), expected);
  EXPECT_EQ(hash(), expected);
}

TEST_F(Hardship, ModelsOfEveryKindThatAreTooLargeAreRefusedUnderAMemoryCap) {
  if (under_limit("-v 3000000", "--version").status != 0) GTEST_SKIP() << "a sanitiser's shadow memory is over the cap";
  for (const char* model : {"--rule B3/S23 --size 1000000x1000000 --soup 0.5", "grazer.critter --size 40000x50000",
                            "tutorial.sim --instances 200000000", "lock.toml --set population=100000000",
                            "life.hip --set width=1000000 --set height=1000000"}) {
    const Finished finished = under_limit("-v 3000000", fmt::format("run {} --backend cpu --steps 1", model));
    EXPECT_EQ(finished.status, 1) << model;
    EXPECT_TRUE(contains(finished.output, "is available"));
  }
}

TEST_F(Hardship, TypographicCharactersAreNamedAsTheCause) {
  write_file("task.toml", "inputs = [“a”]\noutputs = [\"b\"]\n");
  EXPECT_TRUE(fails("check task.toml", 1, "typographic character: write \""));
  EXPECT_TRUE(fails("run --rule B2–a/S12 --soup 0.5", 1, "U+2013"));
  write_file("empty.world", "");
  EXPECT_TRUE(fails("check empty.world", 0, "this file is empty"));
}

}  // namespace
}  // namespace biota::tests
