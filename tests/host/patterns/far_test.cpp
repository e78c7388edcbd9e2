// Patterns of great extent and age.
#include "host/device/sanitisers.hpp"
#include "host/io/hasher.hpp"
#include "host/model/inspector.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/golly.hpp"

namespace biota::tests {
namespace {

class FarPattern : public CommandTest {
 protected:
  void SetUp() override {
    fs::copy(source_folder / "examples/patterns/r_pentomino.rle", "r.rle");
    write_file("glider.rle", "#CXRLE Pos=0,0\nbo$2bo$3o!");
  }

  /// A square of side 2^level with a block in each 8 x 8 cells.
  static void write_blocks(int level) {
    std::string tree = "[M2]\n$.**$.**$\n";
    for (int each = 4; each <= level; ++each) tree += fmt::format("{0} {1} {1} {1} {1}\n", each, each - 3);
    write_file("blocks.mc", tree);
  }

  /// That many MiB, and what a sanitiser takes before the work starts.
  static u64 allowing_for_sanitiser(u64 mebibytes) {
    if (host::device::sanitiser_flags().empty()) return mebibytes;
    return mebibytes + (std::stoull(summary("run glider.rle --algorithm hashlife", "/peak_memory")) >> 20);
  }
};

TEST(Counts, AreDigitsPowersOrInScientificForm) {
  const std::pair<const char*, const char*> cases[] = {
      {"0", "0"},      {"010", "10"}, {"1e9", "1000000000"}, {"2.5E+3", "2500"}, {"2^64", "18446744073709551616"},
      {"10^3", "1000"}};
  for (const auto& [text, digits] : cases) EXPECT_EQ(parse_count(text).value_or(-1).text(), digits);
  for (const char* text : {"", "-1", "1.5", "1.25e1", "1e-3", "e3", "2^", "^2", "2^1001", "1e302", "0x10", "1 000"})
    EXPECT_FALSE(parse_count(text).has_value()) << text;
}

TEST_F(FarPattern, TakesTheRPentominoABillionStepsInLittleMemory) {
  EXPECT_EQ(summary("run r.rle --steps 1e9", "/stats/population"), "116");
  EXPECT_LT(std::stod(summary("run r.rle --steps 1e9", "/peak_memory")), 100e6);
  ASSERT_TRUE(succeeds("run r.rle --steps 1e9 --dump ours.rle"));
  run_bgolly("r.rle", "HashLife", 1'000'000'000, "theirs.mc", ".", 0);
  ASSERT_TRUE(succeeds("run theirs.mc --steps 0 --dump theirs.rle"));
  EXPECT_EQ(runs_in(read_file("ours.rle")), runs_in(read_file("theirs.rle")));
  EXPECT_EQ(summary("run ours.rle --steps 77 --algorithm tiles", "/hash"),
            summary("run r.rle --steps 1000000077", "/hash"));
}

TEST_F(FarPattern, PutsAGliderWhereItsSpeedSays) {
  ASSERT_TRUE(succeeds("run glider.rle --steps 2^50 --dump far.rle"));
  EXPECT_EQ(
      read_file("far.rle"),
      "#CXRLE Pos=281474976710656,281474976710656 Gen=1125899906842624\nx = 3, y = 3, rule = B3/S23\nbo$2bo$3o!\n");
}

TEST_F(FarPattern, CountsStepsAndCellsPast2To64) {
  write_blocks(40);
  const std::string output = biota("run blocks.mc --steps 1e30 --json --dump later.mc").output;
  EXPECT_TRUE(contains(output, "\"step\": 1" + std::string(30, '0') + ","));
  // 2^76.
  EXPECT_TRUE(contains(output, "\"population\": 75557863725914323419136}"));
  EXPECT_EQ(read_file("later.mc"),
            "[M2] (biota)\n#R B3/S23\n#G 1" + std::string(30, '0') + read_file("blocks.mc").substr(4));
  ASSERT_TRUE(succeeds("run later.mc --steps 2 --every 2 --stats rows.csv --dump at%d.mc"));
  EXPECT_TRUE(contains(read_file("rows.csv"), "\n1" + std::string(29, '0') + "2,75557863725914323419136\n"));
  EXPECT_TRUE(fs::exists("at1" + std::string(29, '0') + "2.mc"));
}

TEST_F(FarPattern, AgreesWithBgollyPast2To64AndIsReadByIt) {
  const std::string steps = "73786976294838206464";
  ASSERT_TRUE(succeeds("run r.rle --steps 0 --dump start.mc"));
  ASSERT_EQ(run_program("bgolly", {"-a", "HashLife", "-m", steps, "-i", steps, "-o", "theirs.mc", "start.mc"}).status,
            0);
  EXPECT_EQ(summary("run theirs.mc --steps 0", "/hash"), summary("run r.rle --steps 2^66", "/hash"));
}

TEST_F(FarPattern, KeepsTheParityOfABlinkingBackgroundOverALeap) {
  const std::string knightship = (golly_folder / "Patterns/Life-Like/p168-knightship.rle").string();
  ASSERT_TRUE(succeeds(fmt::format("run {} --steps 1 --save odd.biota", knightship)));
  // 168 x 10^25 steps are a whole number of its periods.
  EXPECT_EQ(summary("run odd.biota --steps 168e25", "/stats/population"),
            summary("run odd.biota --steps 0", "/stats/population"));
}

TEST_F(FarPattern, WritesMacrocellsOfManyStatesThatBgollyGoesOnFrom) {
  ASSERT_TRUE(succeeds("run --rule 345/2/4 --soup 0.4 --soup-size 50x50 --steps 9 --dump ours.mc"));
  run_bgolly("ours.mc", "Generations", 30, "theirs.mc");
  EXPECT_EQ(summary("run theirs.mc --steps 0", "/hash"),
            summary("run --rule 345/2/4 --soup 0.4 --soup-size 50x50 --steps 30", "/hash"));
  const std::string compiled = read_file("ours.mc");
  ASSERT_TRUE(succeeds("run --rule 345/2/4 --soup 0.4 --soup-size 50x50 --steps 9 --dump ours.mc --backend reference"));
  EXPECT_EQ(read_file("ours.mc"), compiled);
}

/// As docs/files.md defines it. The cells are each an x and a y, with y downward.
std::array<u64, 2> defined_digest(const std::vector<std::array<i64, 2>>& cells, int level, i64 left, i64 bottom) {
  const i64 across = i64{1} << level;
  std::string bytes(level == 5 ? 1024 : 0, '\0');
  bool is_blank = true;
  for (const auto& [x, y] : cells) {
    if (x < left || x >= left + across || y > bottom || y <= bottom - across) continue;
    is_blank = false;
    if (level == 5) bytes[32 * (bottom - y) + x - left] = 1;
  }
  if (is_blank) return {};
  for (int i = 0; i < 4 && level > 5; ++i) {
    const std::array<u64, 2> part =
        defined_digest(cells, level - 1, left + i % 2 * across / 2, bottom - i / 2 * across / 2);
    bytes += host::system::as_chars(std::span<const u64>(part));
  }
  return host::io::wide_digest(bytes);
}

TEST_F(FarPattern, HasTheReleasedHashUpTo2To33BytesOfRowsAndThenThatOfItsTree) {
  // A box of 2^18 x 2^18 cells takes just 2^33 bytes.
  constexpr i64 across = 1 << 18;
  write_file("at.lif", fmt::format("#Life 1.06\n0 0\n{0} {0}\n", across - 1));
  host::io::Hasher rows;
  for (const i64 number : {i64{0}, i64{0}, across, across}) rows.add(number);
  rows.add_zeros(across / 8 - 1);
  rows.add("\x80");
  rows.add_zeros((across - 2) * across / 8);
  rows.add("\x01");
  rows.add_zeros(across / 8 - 1);
  EXPECT_EQ(cpu_backend().run("at.lif")->hash(), rows.digest());

  write_file("past.lif", fmt::format("#Life 1.06\n0 0\n{} {}\n", across - 1, across));
  const u64 expected = defined_digest({{0, 0}, {across - 1, across}}, 19, -across, across)[0];
  for (const char* algorithm : {"tiles", "hashlife"})
    EXPECT_EQ(cpu_backend().run("past.lif", {.options = {{"algorithm", algorithm}}})->hash(), expected);
  EXPECT_EQ(reference_backend().run("past.lif")->hash(), expected);
}

TEST_F(FarPattern, CollectsGarbageWithinTheMemoryLimit) {
  const std::string run = "run --soup 0.4 --soup-size 2000x2000 --steps 4096 --algorithm ";
  const std::string hash = summary(run + "tiles", "/hash");
  const u64 mebibytes = allowing_for_sanitiser(48);
  const ScopedVariable limit("BIOTA_MEMORY_LIMIT", std::to_string(mebibytes));
  const ScopedVariable keep_nothing_freed(
      "ASAN_OPTIONS", host::system::environment_variable("ASAN_OPTIONS").value_or("") + ":quarantine_size_mb=0");
  const auto report = host::model::Json::parse(biota(run + "hashlife --json").output);
  EXPECT_EQ(report.at("hash").dump(), hash);
  EXPECT_GT(report.at("counters").at("collections"), 2);
  EXPECT_LT(report.at("peak_memory"), mebibytes << 20);
}

TEST_F(FarPattern, StopsAndSavesWhenHashLifeOutgrowsTheMemory) {
  const std::string run = "run --rule B2/S --soup 0.4 --soup-size 3500x3500 --algorithm hashlife ";
  {
    const ScopedVariable limit("BIOTA_MEMORY_LIMIT", std::to_string(allowing_for_sanitiser(24)));
    EXPECT_TRUE(fails(run + "--steps 1e6 --dump kept.rle", 1, "outgrown the memory at step"));
  }
  EXPECT_EQ(summary("run kept.rle --steps 0", "/hash"),
            summary(run + "--steps " + summary("run kept.rle --steps 0", "/step"), "/hash"));
}

TEST_F(FarPattern, ComesBackInTimeFromALeapAndLosesNoWork) {
  const auto plane = cpu_backend().run("r.rle", {.options = {{"algorithm", "hashlife"}}});
  int empty_returns = 0;
  for (u64 left = 30'000; left > 0;) {
    const u64 taken = plane->advance_for(left, 0);
    empty_returns += taken == 0 ? 1 : 0;
    left -= taken;
  }
  EXPECT_GT(empty_returns, 0);
  EXPECT_EQ(fmt::format("\"{}\"", host::model::hash_text(plane->hash())), summary("run r.rle --steps 30000", "/hash"));
}

TEST_F(FarPattern, ShowsEveryGliderInAPictureAtAnyDistance) {
  for (const char* steps : {"1e6", "2^200"}) {
    ASSERT_TRUE(succeeds(fmt::format("run r.rle --steps {} --image far.png --image-size 200", steps)));
    const std::string pixels = pixels_of("far.png");
    // The ash, and gliders that leave in three directions. A dot is up to four pixels.
    const auto lit = std::ssize(pixels) / 3 - std::count(pixels.begin(), pixels.end(), '\x0B');
    EXPECT_GE(lit, 4) << steps;
    EXPECT_LE(lit, 40) << steps;
  }
}

TEST_F(FarPattern, SaysWhatCannotBeDoneSoFarOut) {
  EXPECT_TRUE(fails("run r.rle --steps 2^70 --algorithm tiles", 2, "only HashLife can take more than 2^62 steps"));
  EXPECT_TRUE(fails("run r.rle --steps 2^70 --stats all.csv", 2, "only at its end"));
  EXPECT_TRUE(fails("run r.rle --steps 2^1001", 2, "from 0 to 2^1000"));
  EXPECT_TRUE(fails("run r.rle --steps 2^70 --dump far.rle", 1, "Use .mc"));
  EXPECT_TRUE(fails("run r.rle --steps 1e9 --dump far.npy", 1, "too many cells for an array"));
  write_blocks(80);
  EXPECT_TRUE(fails("run blocks.mc --algorithm dense", 1, "only HashLife can hold"));
  EXPECT_TRUE(fails("run blocks.mc --rule Bugs", 1, "only HashLife can hold"));
}

}  // namespace
}  // namespace biota::tests
