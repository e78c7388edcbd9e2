// Pattern files as people have them. Expected cells are Golly's, or worked out by hand.
#include "tests/support/command_line.hpp"
#include "tests/support/golly.hpp"

namespace biota::tests {
namespace {

/// A cell is born below a live one, and none dies.
const std::string drip_table = "n_states:2\nneighborhood:vonNeumann\nsymmetries:none\n0,1,0,0,0,1\n";

class Forms : public CommandTest {
 protected:
  /// The dump after that many steps. There must be no message.
  static std::string dump_of(const std::string& words, int steps = 1) {
    const Finished finished = biota(fmt::format("run {} --steps {} --backend reference --dump out.rle", words, steps));
    EXPECT_EQ(finished.status, 0) << finished.output;
    EXPECT_FALSE(contains(finished.output, "warning"));
    return finished.status == 0 ? read_file("out.rle") : "";
  }

  static std::string cells_of(const std::string& words, int steps = 1) {
    const std::string runs = runs_in(dump_of(words, steps));
    return runs.substr(0, runs.find('!') + 1);
  }

  static void zip(const std::string& words) {
    const Finished finished = run_program("sh", {"-c", "python3 -m zipfile -c " + words});
    ASSERT_EQ(finished.status, 0) << finished.output;
  }
};

struct FormCase {
  std::string file;
  std::string text;
  /// After one step.
  std::string cells;
};

class EachForm : public Forms, public ::testing::WithParamInterface<FormCase> {};
INSTANTIATE_TEST_SUITE_P(
    Of, EachForm,
    ::testing::ValuesIn(std::vector<FormCase>{
        {"hex_map.rle", "x = 1, y = 1, rule = MAPIIAAAAAAAAAAAAAAAAAAAA\no!\n", "o$bo!"},
        {"blocks_no_header.lif", "#P 0 0\n**\n**\n#P 10 0\n**\n**\n", "2o8b2o$2o8b2o!"},
        {"lower_case.cells", "oo\noo\n", "2o$2o!"},
        {"pairs_no_header.lif", "0 0\n1 0\n2 0\n", "o$o$o!"},
        {"glider_matrix.txt", "0 1 0\n0 0 1\n1 1 1\n", "obo$b2o$bo!"},
        {"floats.txt", "# from NumPy\n1.000000000000000000e+00 1.0e+00 1e0\n", "o$o$o!"},
        {"two_columns.csv", "1,1\n1,1\n", "2o$2o!"},
        {"bare_digits.txt", "010\n001\n111\n", "obo$b2o$bo!"},
        {"digit_name.rle", "x = 1, y = 1, rule = 1up\no!\n", "o$o!"},
        {"inline_rule.rle", "x = 1, y = 1, rule = Drip\no!\n@RULE Drip\n@TABLE\n" + drip_table, "o$o!"},
        {"old_table.rle", "x = 1, y = 1, rule = OldDrip\no!\n", "o$o!"},
        {"header_no_commas.rle", "x = 3 y = 1 rule = B3/S23\n3o!\n", "o$o$o!"},
        {"one_line.rle", "x = 3, y = 1, rule = B3/S23 3o!", "o$o$o!"},
        {"mcell_colours.mcl", "#MCell 4.20\n#GAME Life\n#RULE 23/3\n#CCOLORS 9\n#L ABC\n", "o$o$o!"},
        {"dblife.rle", "! a block\n2.OO\n2.OO\n", "2o$2o!"},
        {"dblife_moved.rle", "! a block\n3k2h@!\n2.OO\n2.OO\n", "2o$2o!"},
        {"crosses.txt", ".X.\n.X.\n.X.\n", "3o!"},
        {"apgcode.txt", "xq4_153\n", "bo$b2o$obo!"},
    }),
    [](const auto& form) { return fs::path(form.param.file).stem().string(); });

TEST_P(EachForm, GivesItsCellsAsAFileOrOnStandardInputAndItsDumpReadsBack) {
  write_file("1up.rule", "@RULE 1up\n@TABLE\n" + drip_table);
  write_file("OldDrip.table", drip_table);
  const FormCase& form = GetParam();
  write_file(form.file, form.text);
  EXPECT_EQ(cells_of(form.file), runs_in(form.cells));
  const std::string dump = read_file("out.rle");

  host::system::Process piped(build_folder / "biota",
                              {"run", "-", "--steps=1", "--backend=reference", "--dump=piped.rle"});
  piped.write(form.text);
  EXPECT_EQ(piped.finish().status, 0);
  EXPECT_EQ(read_file("piped.rle"), dump);

  fs::rename("out.rle", "again.rle");
  EXPECT_EQ(dump_of("again.rle", 0), dump);
}

TEST_F(Forms, ThatAreCutShortOrHalfUnderstoodGetAMessageWithThePlace) {
  const std::tuple<const char*, int, const char*> cases[] = {
      {"x = 3, y = 3\nbob$2bo$3", 1, "p.txt:2:9: error: the file ends after a count"},
      {"x = 3, y = 3\nbob$2bo$", 1, "p.txt:2:8: error: the file ends after 2 of its 3 rows"},
      {"x = 3, y = 1\n3o", 0, "p.txt:2:2: warning: no '!' ends the pattern"},
      {"x = 3, y = 1\n3o!\nx = 2, y = 1\n2o!", 0, "p.txt:3:1: warning: the pattern has ended"},
      {"x = 3, y = 1\n3o?!", 1, "p.txt:2:3: error"},
      {"#r B36/S23\nx = 3, y = 1, rule = B3/S23\n3o!", 0, "p.txt:2:22: warning: this rule replaces"},
      {"#Life 1.06\n0 0\n1 0 7\n", 1, "p.txt:3:1: error: a place is two numbers"},
      {".O.\n.O?\n", 1, "p.txt:2:3: error"},
      {"0 1 0\n0 0\n1 1 1\n", 1, "p.txt:2:1: error: this row has 2 values"},
      {"0,1,0\n0,,1\n", 1, "p.txt:2:3: error: a value is missing"},
      {"0,1,0\n#DIV/0!,1,1\n", 1, "p.txt:2:1: error: this is not a number"},
      {"0,1,\n1,1,\n", 0, "p.txt:1:4: warning: no value follows this"},
      {"0,1,2\n1,1,0\n", 1, "p.txt:1:1: warning: this is read as a row of cells"},
      {"0 1 0.5\n", 1, "[0, 2] is 0.5"},
      {"xs4_3", 1, "promises 4 cells and holds 2"},
      {"#C only a remark\n", 1, "has comments, and no cells"},
  };
  for (const auto& [text, status, message] : cases) {
    write_file("p.txt", text);
    EXPECT_TRUE(fails("run p.txt --lang pattern --steps 0 --backend reference", status, message)) << text;
  }
}

TEST_F(Forms, GiveTheirPlacesWithPOrR) {
  for (const char* line : {"#P 7 -4", "#R 7 -4"}) {
    write_file("p.rle", fmt::format("{}\nx = 2, y = 2\n2o$2o!\n", line));
    EXPECT_TRUE(contains(dump_of("p.rle"), "Pos=7,-4 ")) << line;
  }
}

TEST_F(Forms, MayNameAWellKnownRuleAndAreDumpedAsGollySpellsIt) {
  for (const auto& [typed, written] : {std::pair("HighLife", "B36/S23"),
                                       {"Day & Night", "B3678/S34678"},
                                       {"B2/S/C3", "/2/3"},
                                       {"Brian's Brain", "/2/3"}}) {
    write_file("p.rle", fmt::format("x = 3, y = 1, rule = {}\n3o!\n", typed));
    EXPECT_TRUE(contains(dump_of("p.rle"), fmt::format("rule = {}\n", written)));
    const char* algorithm = written[0] == '/' ? "Generations" : "QuickLife";
    run_bgolly("out.rle", algorithm, 3, "golly.rle");
    EXPECT_EQ(runs_in(read_file("golly.rle")), cells_of("p.rle", 3)) << typed;
  }
}

TEST_F(Forms, OfRulesThatBiotaLacksAreNotCalledMistakes) {
  for (const auto& [rule, family] : {std::pair("B45/S34L", "triangular"),
                                     {"B3/S23|B36/S23", "alternating"},
                                     {"M0,8,4,3,2,5,9,7,1,6,10,11,12,13,14,15", "Margolus"}})
    EXPECT_TRUE(fails(fmt::format("run --soup 0.5 --rule {}", rule), 1, fmt::format("Biota lacks {} rules", family)));
}

TEST_F(Forms, MayBeAnApgcodeInPlaceOfAFile) {
  EXPECT_EQ(cells_of("xs4_33"), runs_in("2o$2o!"));
  // The pentadecathlon, and a pulsar, whose code has three strips and runs of empty columns.
  for (const auto& [code, period] :
       {std::pair("xp15_4r4z4r4", "15"), {"xp3_co9nas0san9oczgoldlo0oldlogz1047210127401", "3"}})
    EXPECT_EQ(summary(fmt::format("run {} --until-stable --backend reference", code), "/period"), period);
}

TEST_F(Forms, MayComeInAnArchiveWithTheirRule) {
  write_file("drip.rle", "x = 1, y = 1, rule = Drip\no!\n");
  write_file("block.rle", "2o$2o!");
  write_file("Drip.rule", "@RULE Drip\n@TABLE\n" + drip_table);
  zip("one.zip drip.rle Drip.rule");
  zip("two.zip drip.rle block.rle Drip.rule");
  fs::remove("Drip.rule");
  EXPECT_EQ(cells_of("one.zip"), runs_in("o$o!"));
  EXPECT_TRUE(fails("run two.zip", 1, "Name one, as in 'two.zip/drip.rle'"));
  EXPECT_EQ(cells_of("two.zip/block.rle"), runs_in("2o$2o!"));
  write_file("cut.zip", read_file("one.zip").substr(0, 100));
  EXPECT_TRUE(fails("run cut.zip", 1, "cut.zip"));
}

TEST_F(Forms, OfASpaceshipAreStableOnAnUnboundedPlaneAlone) {
  write_file("glider.rle", "x = 3, y = 3, rule = B3/S23\nbo$2bo$3o!\n");
  write_file("lwss.rle", "bo2bo$o$o3bo$4o!");
  EXPECT_TRUE(
      fails("run glider.rle --until-stable", 0, "spaceship from step 0, with period 4 and displacement (1, 1)"));
  EXPECT_TRUE(fails("run lwss.rle --until-stable --backend reference", 0, "period 4 and displacement (-2, 0)"));
  // On a torus it must come all the way round, at a cell in four steps.
  EXPECT_EQ(summary("run glider.rle --size 8x8 --until-stable --backend reference", "/period"), "32");
}

}  // namespace
}  // namespace biota::tests
