// The tables of searches and sweeps, read back and run again.
#include <numeric>
#include <thread>

#include "host/results/thumbnails.hpp"
#include "tests/support/command_line.hpp"

namespace biota::tests {
namespace {

using host::results::Table;
using host::results::Thumbnail;

class Results : public CommandTest {
 protected:
  Results() {
    write_file("it's.hip",
               "int gain = 1; int seed = 0; dimension(3, 2); neighbourhood E = [1, 0]; state { int n; } "
               "updater { n = n + gain + seed; } mapper { return(n); } initialiser none { } "
               "initialiser ten { for y = 0 to 1 for x = 0 to 2 cell [x, y] n = 10; }");
  }

  static std::vector<Thumbnail> thumbnails_of(const std::string& file,
                                              const std::optional<host::live::Recipe>& model = {}) {
    const auto table = std::make_shared<const Table>(Source::read(file), model);
    host::results::Thumbnails thumbnails(table, reference_backend().options);
    std::vector<std::size_t> rows(table->size());
    std::iota(rows.begin(), rows.end(), 0);
    thumbnails.want(rows);
    std::vector<Thumbnail> all;
    for (; all.size() < rows.size(); std::this_thread::sleep_for(std::chrono::milliseconds(2)))
      std::ranges::move(thumbnails.take(), std::back_inserter(all));
    return all;
  }

  /// The colour of each is its cells' value.
  static std::string outcomes_of(const std::vector<Thumbnail>& all) {
    std::string text;
    for (const Thumbnail& each : all)
      text += each.problem.empty() ? fmt::format("{} ", each.image.pixels.at(0) & 0xFFFFFF) : each.problem + ' ';
    return text;
  }
};

TEST_F(Results, OfASweepAreRunWithTheirSettingsAndOptionsAndCheckedByTheirHashes) {
  succeeds("sweep it's.hip --backend reference --set gain=2,x --set seed=1 --set init=none,ten --steps 4 --out a.csv");
  EXPECT_TRUE(host::results::is_table("a.csv"));
  EXPECT_TRUE(outcomes_of(thumbnails_of("a.csv", {{"it's.hip"}})).starts_with("12 22 this run failed: "));
  EXPECT_TRUE(
      contains(error_of([] { thumbnails_of("a.csv"); }), "a.csv is a sweep's table, which does not name its model"));

  // As a spreadsheet saves it in much of Europe.
  std::string text = "\xEF\xBB\xBF";
  for (const char c : read_file("a.csv")) text += c == ',' ? ";" : c == '\n' ? "\r\n" : std::string(1, c);
  write_file("b.csv", text);
  std::string program = read_file("it's.hip");
  write_file("it's.hip", program.replace(program.find("n = 10"), 6, "n = 11"));
  EXPECT_TRUE(
      outcomes_of(thumbnails_of("b.csv", {{"it's.hip"}})).starts_with("12 This ends otherwise than the table says"));
}

TEST_F(Results, OfASweepOverRulesNeedNoFile) {
  ASSERT_TRUE(
      succeeds("sweep --size 8x8 --backend reference --set rule=B3/S23,B2/S --set soup=0.3 --steps 4 --out a.csv"));
  for (const Thumbnail& each : thumbnails_of("a.csv", {{{}, {}, {.options = {{"size", "8x8"}}}}}))
    EXPECT_EQ(each.problem, "");
}

TEST_F(Results, OfASearchAreRunByTheirCommandsFromAnyFolder) {
  ASSERT_TRUE(
      succeeds("search it's.hip --backend reference --init ten --vary gain=1:2 --maximise n --map gain=1:3:2 "
               "--until n>100 --every 2 --steps 7 --evaluations 30 --out a.csv"));
  fs::create_directory("elsewhere");
  fs::current_path("elsewhere");
  // Six cells pass 100 at 17. By twos that is seen at step 4, and by ones the run ends there.
  EXPECT_EQ(outcomes_of(thumbnails_of("../a.csv")), "18 17 ");
}

TEST_F(Results, ThatAreFaultyAreRefusedAtTheirPlace) {
  for (const auto& [text, message] :
       {std::pair("score,hash,command\n1,a,biota run x\n2,b\n",
                  "t.csv:3:1: error: this row has 2 cells, and the first has 3"),
        std::pair("score,hash,command\n1,a,\"biota run\n", "t.csv:2:5: error: this quote is never closed"),
        std::pair("score,hash,command\n1,a,rm -r x\n", "t.csv:2:1: error: the command is not a `biota run`"),
        std::pair("score,hash,command\n1,a,biota run x --image y\n", "the command has 'image', which no search writes"),
        std::pair("score,hash,command\n", "t.csv has no runs in it"),
        std::pair("a,hash\n1,2\n", "t.csv is not the table")}) {
    write_file("t.csv", text);
    EXPECT_TRUE(contains(error_of([] { thumbnails_of("t.csv"); }), message));
  }
  write_file("matrix.csv", "0,1\n1,0\n");
  EXPECT_FALSE(host::results::is_table("matrix.csv"));
}

}  // namespace
}  // namespace biota::tests
