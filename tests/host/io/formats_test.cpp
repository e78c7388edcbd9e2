#include "host/io/csv.hpp"
#include "host/io/hasher.hpp"
#include "host/io/json.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using namespace host::io;

TEST(Csv, TextStaysText) {
  EXPECT_EQ(csv_line({csv_text("plain"), csv_text("a,\"b\""), csv_text("=1+2"), csv_text("")}),
            "plain,\"a,\"\"b\"\"\",'=1+2,\n");
}

TEST(Json, TextStaysTextEvenIfItIsNotUtf8) { EXPECT_EQ(json_text("a\"\\\n\xFF"), "\"a\\\"\\\\\\n\uFFFD\""); }

TEST(Hasher, SkipsZerosToTheDigestThatAddingThemGives) {
  for (const std::size_t before : {0, 1, 63, 64, 240, 256, 257, 1000, 1024, 1500}) {
    for (const std::size_t zeros : {0, 512, 513, 1536, 1537, 2048, 3000, 100'001}) {
      Hasher skipping;
      Hasher adding;
      for (Hasher* hasher : {&skipping, &adding}) hasher->add(std::string(before, 'a'));
      skipping.add_zeros(zeros);
      adding.add(std::string(zeros, '\0'));
      EXPECT_EQ(skipping.digest(), adding.digest()) << before << ' ' << zeros;
      for (Hasher* hasher : {&skipping, &adding}) hasher->add(std::string(700, 'b'));
      EXPECT_EQ(skipping.digest(), adding.digest()) << before << ' ' << zeros;
    }
  }
}

TEST(OutputFile, LeavesTheOldFileUntilItIsPublished) {
  const ScratchFolder scratch;
  write_file("a", "old");
  {
    OutputFile abandoned("a");
    abandoned.write("new");
    abandoned.flush();
  }
  EXPECT_EQ(read_file("a"), "old");
  EXPECT_EQ(files_in(".").size(), 1);
}

TEST(OutputFile, WritesThroughALinkAndKeepsPermissions) {
  const ScratchFolder scratch;
  write_file("a", "old");
  fs::permissions("a", fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("a", "link");
  OutputFile file("link");
  file.write("new");
  file.publish();
  EXPECT_EQ(read_file("a"), "new");
  EXPECT_EQ(fs::status("a").permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_TRUE(fs::is_symlink("link"));
}

TEST(OutputFile, AddsToStandardOutputEvenWhenThatIsAFile) {
  const ScratchFolder scratch;
  const std::string run = fmt::format("'{}' run '{}' --steps 0 --stats /dev/stdout", (build_folder / "biota").string(),
                                      (source_folder / "examples/hipster/life.hip").string());
  run_program("sh", {"-c", "{ echo before; " + run + "; } > log"});
  EXPECT_TRUE(read_file("log").starts_with("before\nstep,alive\n"));
  EXPECT_TRUE(contains(read_file("log"), "hash"));
}

TEST(OutputFile, NamesTheFileAndTheCauseWhenTheDiskIsFull) {
  OutputFile file("/dev/full");
  file.write("x");
  EXPECT_EQ(error_of([&] { file.publish(); }), "cannot write /dev/full: No space left on device");
}

}  // namespace
}  // namespace biota::tests
