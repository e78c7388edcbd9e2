// Every family of rules against bgolly, and on every back end.
#include <random>

#include "base/text.hpp"
#include "host/patterns/race.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/golly.hpp"

namespace biota::tests {
namespace {

struct Family {
  std::string name;
  std::string algorithm;
  std::string rule;
  std::string density = "0.4";

  friend std::ostream& operator<<(std::ostream& out, const Family& family) { return out << family.name; }
};

const Family families[] = {
    {"Life", "QuickLife", "B3/S23"},
    {"SurvivalFirst", "QuickLife", "34678/3678"},
    {"VonNeumann", "QuickLife", "B2/S013V"},
    {"Hexagonal", "QuickLife", "B245/S3H"},
    {"Hensel", "QuickLife", "B2-a3k4qtw5y/S1e2in3-cj6a7c"},
    {"Map", "QuickLife", "MAPARYXfhZofugWaH7oaIDogBZofuhogOiAaIDogIAAgAAWaH7oaIDogGiA6ICAAIAAaIDogIAAgACAAIAAB3gAQA"},
    {"HexagonalMap", "QuickLife", "MAPFgFoF2gXgH5oF4B+gH4A6A"},
    {"LopsidedHexagonalMap", "QuickLife", "MAPF0wP7DLuzxNgLYMhEQ4dSQ"},
    {"VonNeumannMap", "QuickLife", "MAPH2Jp1w"},
    {"Wolfram", "QuickLife", "W110", "0.01"},
    {"Generations", "Generations", "345/2/4"},
    {"LongGenerations", "Generations", "234/34678/124"},
    {"HenselGenerations", "Generations", "12-k3/2ce3ai/5"},
    {"Bugs", "Larger than Life", "R5,C0,M1,S34..58,B34..45,NM", "0.5"},
    {"Diamond", "Larger than Life", "R3,C5,M0,S5..12,B6..8,NN"},
    {"WideCircle", "Larger than Life", "R9,C3,M1,S110..260,B100..170,NC"},
    {"WideSquare", "Larger than Life", "R10,C0,M0,S150..400,B225..400,NM", "0.5"},
    {"SmallTable", "RuleLoader", "WireWorld"},
    {"LargeTable", "RuleLoader", "Evoloop", "0.2"},
    {"Tree", "RuleLoader", "LifeHistory"},
    {"LargeTree", "RuleLoader", "Langtons-Ant", "0.05"},
};

/// A soup, as an RLE file that names the rule.
void write_soup(const std::string& rule, const std::string& density, const std::string& size) {
  const auto soup = host::languages::named("pattern").start(
      {"", ""}, {.options = {{"rule", rule}, {"soup", density}, {"soup-size", size}}}, {});
  write_file("soup.rle", exported(*soup, "dump", "soup.rle"));
}

void expect_as_bgolly(const std::string& algorithm, u64 steps, const fs::path& rules = golly_folder / "Rules") {
  const auto ours = cpu_backend().run("soup.rle");
  ours->advance(steps);
  run_bgolly("soup.rle", algorithm, steps, "theirs.rle", rules);
  EXPECT_GT(number_named(ours->statistics(), "population"), 0) << ours->description();
  EXPECT_EQ(runs_in(exported(*ours, "dump", "ours.rle")), runs_in(read_file("theirs.rle"))) << ours->description();
}

class RuleFamily : public ::testing::TestWithParam<Family> {
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(Each, RuleFamily, ::testing::ValuesIn(families), ::testing::PrintToStringParamName());

TEST_P(RuleFamily, MatchesBgollyOnATorusOnAPlaneAndWithoutBounds) {
  for (const char* topology : {":T151,140", ":P151,140", ""}) {
    write_soup(GetParam().rule + topology, GetParam().density, "151x140");
    expect_as_bgolly(GetParam().algorithm, 100);
  }
}

TEST_P(RuleFamily, IsTheSameOnEveryBackEndOnATorusAndOnAPlane) {
  for (const char* topology : {":T45,38", ":P45,38"}) {
    write_soup(GetParam().rule + topology, GetParam().density, "45x38");
    expect_agreement([](const BackendCase& backend) { return backend.run("soup.rle"); }, {1, 9}, each_kernel_variant());
  }
}

class Golly : public CommandTest {};

TEST_F(Golly, AgreesOnEachOfHenselsLetters) {
  // Each letter of each count is in a set of rules that no other is in, so any two that were swapped would show.
  const std::string letters[] = {"ce", "aceikn", "aceijknqry", "aceijknqrtwyz", "aceijknqry", "aceikn", "ce"};
  for (int bit = 0; bit < 4; ++bit) {
    std::string chosen;
    for (int count = 1; count <= 7; ++count) {
      std::string some;
      for (std::size_t i = 0; i < letters[count - 1].size(); ++i)
        some += ((i + 1) >> bit & 1) != 0 ? letters[count - 1].substr(i, 1) : "";
      chosen += some.empty() ? "" : std::to_string(count) + some;
    }
    write_soup(fmt::format("B{0}/S{0}:T64,64", chosen), "0.5", "64x64");
    expect_as_bgolly("QuickLife", 2);
  }
}

TEST_F(Golly, AgreesOnRandomTablesOfEverySymmetry) {
  const std::tuple<const char*, int, const char*> kinds[] = {{"vonNeumann", 4, "none"},
                                                             {"vonNeumann", 4, "rotate4reflect"},
                                                             {"vonNeumann", 4, "reflect_horizontal"},
                                                             {"vonNeumann", 4, "permute"},
                                                             {"Moore", 8, "rotate4"},
                                                             {"Moore", 8, "rotate8reflect"},
                                                             {"Moore", 8, "reflect_horizontal"},
                                                             {"Moore", 8, "permute"},
                                                             {"hexagonal", 6, "rotate2"},
                                                             {"hexagonal", 6, "rotate3"},
                                                             {"hexagonal", 6, "rotate6reflect"},
                                                             {"oneDimensional", 2, "reflect"}};
  std::mt19937 random(7);
  for (const auto& [neighbourhood, ring, symmetry] : kinds) {
    std::string text =
        fmt::format("@RULE Made\n@TABLE\nn_states:3\nneighborhood:{}\nsymmetries:{}\nvar b={{2,1}}\nvar a={{0,b}}\n",
                    neighbourhood, symmetry);
    for (int i = 0; i < 8; ++i) text += fmt::format("var any{}={{0,1,2}}\n", i);
    for (int line = 0; line < 10; ++line) {
      text += random() % 2 == 0 ? "0,b" : fmt::format("{},b", 1 + random() % 2);
      for (int i = 1; i < ring; ++i)
        text += random() % 2 == 0 ? fmt::format(",any{}", i) : std::array{",0", ",1", ",2", ",a"}[random() % 4];
      text += std::array{",0\n", ",1\n", ",2\n", ",b\n"}[random() % 4];
    }
    write_file("Made.rule", text);
    write_soup("Made:T40,30", "0.6", "40x30");
    SCOPED_TRACE(text);
    expect_as_bgolly("RuleLoader", 6, ".");
  }
}

TEST_F(Golly, AgreesOnEverySurfaceUnderALopsidedRule) {
  for (const char* surface :
       {"T20+7,13", "T20,13-30", "K20*,13", "K19,14*", "K20*+1,13", "K19,14*+1", "C20,13", "S17", "C2,1"}) {
    write_soup(fmt::format("MAPF0wP7DLuzxNgLYMhEQ4dSQ:{}", surface), "0.6",
               surface[1] == '2' && surface[2] == ',' ? "2x1" : "17x13");
    for (const std::string_view algorithm : host::patterns::algorithm_names) {
      const auto ours = cpu_backend().run("soup.rle", {.options = {{"algorithm", std::string(algorithm)}}});
      ours->advance(25);
      run_bgolly("soup.rle", "QuickLife", 25, "theirs.rle");
      EXPECT_EQ(runs_in(exported(*ours, "dump", "ours.rle")), runs_in(read_file("theirs.rle"))) << ours->description();
    }
  }
}

TEST_F(Golly, AgreesOnTheCellsThatDifferFromALiveBackground) {
  for (const char* rule : {"B013568/S01", "B0123478/S34678", "B03/S023V"}) {
    write_soup(rule, "0.4", "30x30");
    for (const u64 steps : {30, 31}) expect_as_bgolly("QuickLife", steps);
  }
}

TEST_F(Golly, HasALifeHistoryThatOursMatches) {
  write_soup("LifeHistory:T60,60", "0.5", "60x60");
  EXPECT_EQ(summary("run soup.rle --steps 40", "/hash"),
            summary("run soup.rle --steps 40 --rule B3/S23History", "/hash"));
  EXPECT_EQ(summary("run --rule LifeHistory --soup 0.5 --steps 0", "/hash"),
            summary("run --rule B3/S23History --soup 0.5 --steps 0", "/hash"));
}

/// In parts, so that the tests share the cores.
class Collection : public ::testing::TestWithParam<std::size_t> {
 public:
  static constexpr std::size_t parts = 4;

 private:
  ScratchFolder scratch_;
};
INSTANTIATE_TEST_SUITE_P(OfGolly, Collection, ::testing::Range<std::size_t>(0, Collection::parts));

TEST_P(Collection, RunsAndAgreesWithBgolly) {
  const std::vector<CollectionPattern> all = golly_collection();
  ASSERT_GT(all.size(), 300);
  for (std::size_t i = all.size() * GetParam() / parts; i < all.size() * (GetParam() + 1) / parts; ++i)
    EXPECT_TRUE(agrees_with_bgolly(all[i], 20)) << all[i].name;
}

TEST_F(Golly, PlacesCellsWhereItDoesAndReadsOurFiles) {
  // On a plane, a glider that starts anywhere else ends as another still life, or at another time.
  write_file("soup.rle", "x = 4, y = 3, rule = B3/S23:P11,8\nbo$2bo$3o!");
  expect_as_bgolly("QuickLife", 11);
  write_file("soup.rle", "#CXRLE Pos=-3,-4\nx = 3, y = 3, rule = B3/S23:T0,9\nbo$2bo$3o!");
  expect_as_bgolly("QuickLife", 29);

  ASSERT_TRUE(succeeds("run soup.rle --rule B3/S23:P21,20 --steps 20 --dump later.rle"));
  EXPECT_EQ(read_file("later.rle"), "#CXRLE Pos=2,1 Gen=20\nx = 3, y = 3, rule = B3/S23:P21,20\nbo$2bo$3o!\n");
  run_bgolly("later.rle", "HashLife", 20, "later.mc.gz");
  EXPECT_EQ(summary("run later.mc.gz --steps 27", "/hash"), summary("run later.rle --steps 27", "/hash"));
  EXPECT_EQ(summary("run later.mc.gz --steps 27", "/step"), "47");
}

}  // namespace
}  // namespace biota::tests
