// The rule language, and the files around it.
#include "dsl/critter/critter_file.hpp"
#include "dsl/critter/parser.hpp"
#include "dsl/critter/printer.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using namespace dsl::critter;

Node parse(const std::string& text, bool spring = false) {
  return parse_rules({"t.critter", text}, dialect_numbered(spring ? 1 : 0));
}
std::string reprinted(const std::string& text) { return to_text(parse(text), {}); }
std::string fault_in(const std::string& text, bool spring = false) {
  return error_of([&] { parse(text, spring); });
}

TEST(CritterRules, OperatorsBindAsTheGrammarSays) {
  EXPECT_EQ(parse("1-2-3*4 mod 5=0 or 1=1 and 2=2-->wait;"),
            parse("{((1-2)-((3*4) mod 5))=0} or {1=1 and 2=2}-->wait;"));
  EXPECT_EQ(parse("-1*2=0-->wait;"), parse("(-1)*2=0-->wait;"));
  EXPECT_NE(parse("1-2-3=0-->wait;"), parse("1-(2-3)=0-->wait;"));
}

TEST(CritterRules, SugarIsNotInTheTreeAndComesBackInPrint) {
  EXPECT_EQ(parse("SIZE>1000-->POSTURE:=ENERGY;"), parse("mem[3]>1000-->mem[7]:=mem[4];"));
  EXPECT_EQ(
      reprinted(
          "mem[0]+mem[1]+mem[2]+mem[3]+mem[4]+mem[5]+mem[6]+mem[7]+mem[8]=mem[1+2]-->mem[7]:=1serve[2]; // why\n"),
      "MEMSIZE + DEFENSE + OFFENSE + SIZE + ENERGY + PASS + TAG + POSTURE + mem[8] = mem[1 + 2] --> POSTURE := 1 "
      "serve[2];\n");
}

TEST(CritterRules, PrintOnlyTheBracketsThatMatter) {
  EXPECT_EQ(reprinted("{{(1)=((2*3))+(4-5)}} and {1=1 or {1=1 or - - 2=-(1+1)}}-->wait;"),
            "1 = 2 * 3 + (4 - 5) and {1 = 1 or {1 = 1 or --2 = -(1 + 1)}} --> wait;\n");
}

TEST(CritterRules, RandomProgramsRoundTrip) {
  for (u32 seed = 0; seed < 200; ++seed) {
    const Dialect dialect = dialect_numbered(seed % 3);
    const Node program = parse_rules({"t.critter", random_rules(seed, dialect)}, dialect);
    ASSERT_EQ(parse_rules({"t.critter", to_text(program, dialect)}, dialect), program);
    ASSERT_EQ(unflatten(flatten(program).data()), program);
  }
}

TEST(CritterRules, MistakesAreNamedWithTheirCure) {
  const std::pair<const char*, const char*> mistakes[] = {
      {"", "needs at least one rule"},
      {"1 = 1 --> wait\n1 = 1 --> wait;", "t.critter:1:15: error: expected ';'"},
      {"1 = 1 -> wait;", "the arrow is '-->'"},
      {"1 = 1 —> wait;", "write '-->'"},
      {"1 == 1 --> wait;", "equality is a single '='"},
      {"1 --> wait;", "write '1 = 1'"},
      {"1 < 2 < 3 --> wait;", "comparisons do not chain"},
      {"(1 = 1) --> wait;", "grouped with braces"},
      {"1 = 1 --> ;", "expected an update or an action"},
      {"1 = 1 --> foward;", "did you mean 'forward'?"},
      {"Enrgy > 1 --> wait;", "did you mean 'ENERGY'?"},
      {"1 = 1 --> mem[8] = 1;", "':=' assigns"},
      {"1 = 1 --> wait eat;", "at most one action"},
      {"1 = 1 --> wait mem[8] := 1;", "it comes last"},
      {"1 = 1 --> tag;", "expected '[' after 'tag'"},
      {"2147483648 = 1 --> wait;", "too large"},
  };
  for (const auto& [text, message] : mistakes) EXPECT_TRUE(contains(fault_in(text), message)) << text;
  const std::string several = fault_in("1 = --> wait;\n1 = 1 --> wait;\n1 = 1 --> dance;");
  EXPECT_TRUE(contains(several, "t.critter:1:5: error"));
  EXPECT_TRUE(contains(several, "t.critter:3:11: error"));
}

TEST(CritterRules, SpringHasNoUnaryMinusOrSmellButMayBeEmpty) {
  EXPECT_TRUE(contains(fault_in("-1 = 1 --> wait;", true), "no unary minus"));
  EXPECT_TRUE(contains(fault_in("smell = 1 --> wait;", true), "no 'smell'"));
  EXPECT_EQ(fault_in("// nothing\n", true), "no error");
}

TEST(CritterRules, AbsurdSizesAreRefused) {
  EXPECT_TRUE(contains(fault_in(std::string(100'000, '(')), "too deep"));
  EXPECT_TRUE(contains(fault_in(std::string(100'000, '{')), "too deep"));
  std::string sum = "1";
  std::string rules;
  for (int i = 0; i < 5000; ++i) {
    sum += "+1";
    rules += "1 = 1 --> wait;";
  }
  EXPECT_TRUE(contains(fault_in(sum + " = 1 --> wait;"), "too deep"));
  EXPECT_TRUE(contains(fault_in(rules), "the limit is 16384 nodes"));
}

class CritterFiles : public ::testing::Test {
 protected:
  CritterFile read(const std::string& text) { return read_critter({"folder/beast.txt", text}, {}, warn_); }

  std::string warnings_;
  WarningSink warn_ = [this](const std::string& text) { warnings_ += text; };
};

TEST_F(CritterFiles, TakeTheirLinesInAnyOrderAndCase) {
  const CritterFile critter = read(
      "// mine\r\nPosture : 9\r\n\r\nENERGY:700 // rich\r\nspecies: Zoë's \"best\", v2\r\nsize: 2\r\noffense: "
      "4\r\ndefense: 3\r\nmemsize: 12\r\nPOSTURE != 1 --> POSTURE:=1;");
  EXPECT_EQ(critter.species, "Zoë's \"best\", v2");
  EXPECT_EQ(critter.fixed, (FixedMemory{12, 3, 4, 2, 700, 1, 0, 9}));
  EXPECT_EQ(warnings_, "");
  EXPECT_EQ(to_text(read(to_text(critter, {})), {}), to_text(critter, {}));
}

TEST_F(CritterFiles, ThatAreBareRulesGetDefaults) {
  const CritterFile critter = read("1 = 1 --> wait;");
  EXPECT_EQ(critter.species, "beast");
  EXPECT_EQ(critter.fixed, (FixedMemory{8, 1, 1, 1, 250, 1, 0, 0}));
  EXPECT_TRUE(contains(warnings_, "the critter gets memsize: 8, defense: 1"));
}

TEST_F(CritterFiles, AreClampedWithWarnings) {
  EXPECT_EQ(
      read("memsize: 7\ndefense: 0\noffense: 1\nsize: 1\nenergy: 9000\nposture: 100\nauthor: me\n1=1-->wait;").fixed,
      (FixedMemory{8, 1, 1, 1, 500, 1, 0, 99}));
  for (const char* part : {"beast.txt:1:10: warning", "the course's later rules", "energy must be from 1 to 500",
                           "no attribute 'author'"}) {
    EXPECT_TRUE(contains(warnings_, part));
  }
  EXPECT_TRUE(contains(error_of([&] { read("size: big\n1=1-->wait;"); }), "beast.txt:1:7: error"));
  EXPECT_TRUE(contains(error_of([&] { read("defence: 3\n1=1-->wait;"); }), "did you mean 'defense'?"));
}

TEST(CritterRules, TakeKeywordsInAnyCase) {
  const auto printed = [](const char* text) { return to_text(parse_rules({"c.txt", text}, {}), {}); };
  EXPECT_EQ(printed("SMELL > 1 AND Energy MOD 2 = Nearby[0] --> MEM[9] := tag tag := 1 TAG[3];"),
            printed("smell > 1 and ENERGY mod 2 = nearby[0] --> mem[9] := TAG TAG := 1 tag[3];"));
}

TEST(ConstantsFile, NamesTheLineOfWhateverItCannotUse) {
  const std::pair<const char*, const char*> cases[] = {
      {"FOOD_PER_SIZE 1 000", "c.txt:1:17: error: a value is one number"},
      {"MOVE_COST 1 BUD_COST 2", "c.txt:1:13: error: each constant needs a line of its own"},
      {"MOVE_COST 1 {a\nb} BUD_COST 2", "c.txt:2:4: error: each constant needs a line of its own"},
      {"MOVE_COST 1 {never closed\nBUD_CSOT 2", "c.txt:2:1: error: there is no constant 'BUD_CSOT'"},
      {"MOVE_COST 1\nmove_cost 2", "c.txt:2:1: warning: MOVE_COST is given twice"},
      {"COLUMNS 5\nMAX_COLUMN 5", "c.txt:2:1: warning: COLUMNS is given twice"},
      {"MOVE_COST 1 million", "c.txt:1:13: warning: this is ignored"},
      {"MOVE_COST 1 (per unit (of size))\nBUD_COST 2 # of ROWS", ""},
  };
  for (const auto& [text, message] : cases) {
    Laws laws;
    std::string said;
    const Source source("c.txt", text);
    const std::string error =
        error_of([&] { read_constants_file(source, laws, [&](const std::string& warning) { said = warning; }); });
    if (error != "no error") said = error;
    EXPECT_TRUE(contains(said, message)) << text;
    EXPECT_EQ(said.empty(), *message == 0) << said;
  }
}

TEST(ConstantsFile, SetsWhatItNamesAndSkipsDescriptions) {
  Laws laws;
  std::string warnings;
  read_constants_file(
      {"c.txt",
       "BASE_DAMAGE 50 {The multiplier\n for damage}\nDAMAGE_INC\t0.5{x}\n\n// no\nmax_column 9\nVOLCANOES 3 {new}\n"},
      laws, [&](const std::string& text) { warnings += text; });
  EXPECT_EQ(std::tuple(laws.base_damage, laws.damage_inc, laws.columns, laws.rows), std::tuple(50, 0.5, 10, 68));
  EXPECT_TRUE(contains(warnings, "c.txt:7:1: warning: there is no constant 'VOLCANOES'"));
  for (const char* bad :
       {"MOVE_COST -1", "MOVE_COST 1.5", "MUTATION_RATE 2", "DAMAGE_INC 0,2", "MOVE_COST", "MOVE_CSOT 1"}) {
    EXPECT_TRUE(contains(error_of([&] { read_constants_file({"c.txt", bad}, laws, {}); }), "c.txt:1:")) << bad;
  }
}

}  // namespace
}  // namespace biota::tests
