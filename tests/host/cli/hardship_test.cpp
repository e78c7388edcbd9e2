// Full disks, little memory, shared caches and pasted text.
#include <future>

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
