// Pattern files, rule strings and rule files, against cells worked out by hand.
#include <set>

#include "dsl/rules/interpreter.hpp"
#include "dsl/rules/pattern.hpp"
#include "dsl/rules/rule_file.hpp"
#include "dsl/rules/rule_string.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

namespace rules = dsl::rules;

rules::Pattern pattern_of(std::string_view text) {
  return rules::read_pattern({"p", text}, [](const dsl::cell::Box& /*box*/, f64 /*runs*/) {});
}

/// "x,y" for each live cell in reading order, with ":state" unless that is 1.
std::string cells_of(std::string_view text) {
  std::set<std::tuple<i64, i64, int>> cells;
  for (const rules::Pattern::Run& run : pattern_of(text).runs) {
    for (i64 i = 0; i < run.length; ++i) cells.emplace(run.y, run.x + i, run.state);
  }
  std::string list;
  for (const auto& [y, x, state] : cells)
    list += fmt::format("{}{},{}{}", list.empty() ? "" : " ", x, y, state == 1 ? "" : fmt::format(":{}", state));
  return list;
}

TEST(PatternFiles, GiveOneGliderInEveryFormat) {
  for (const char* text :
       {"#N glider\nx = 3, y = 3, rule = B3/S23\nbo$2bo$3o! and a remark", "X=3,Y=3\r\nb\r\no$2\r\nbo$3\r\no",
        "bo$2bo$3o!", "x = 3, y = 3\n.A$2.A$3A!", "#CXRLE Pos=-1,-1\nx = 0, y = 0\nbo$2bo$3o!",
        "!Name: glider\n.O\n..O\nOOO\n\n", ".*.\n..*\n***", "#Life 1.05\n#N\n#P -1 -1\n.*\n..*\n#P -1 1\n***",
        "#Life 1.06\n1 1\n0 -1\n1 0\n-1 1\n0 1\n", "#MCell 4.00\n#GAME Life\n#RULE 23/3\n#L .A$..A$\n#L 3A",
        "[M2] (golly 3.3)\n$$$$$$*$.*$\n.......*$\n**$\n4 0 1 2 3\n"}) {
    EXPECT_TRUE(rules::looks_like_pattern({"p", text})) << text;
    EXPECT_EQ(cells_of(text), "0,-1 1,0 -1,1 0,1 1,1") << text;
  }
}

TEST(PatternFiles, KeepStatesBlankRowsRuleAndGeneration) {
  EXPECT_EQ(cells_of("#CXRLE Pos=5,7\nx = 4, y = 3\nXpA2$2yO!"), "5,7:24 6,7:25 5,9:255 6,9:255");
  EXPECT_EQ(cells_of("!\nO\n\nO"), "0,-1 0,1");
  EXPECT_EQ(cells_of("[M2]\n1 0 2 3 0\n2 0 0 0 1\n"), "1,1:2 0,2:3");
  const rules::Pattern pattern =
      pattern_of("#CXRLE Pos=0,0 Gen=3480106827776\nx = 1, y = 1, rule = R2,C0,M0,S1..2,B3..4,NM:T9,9\no!");
  EXPECT_EQ(pattern.rule, "R2,C0,M0,S1..2,B3..4,NM:T9,9");
  EXPECT_EQ(pattern.generation, 3480106827776);
  EXPECT_EQ(pattern_of("#MCell 4\n#GAME Generations\n#RULE 345/2/4\n#BOARD 30x20\n#WRAP 1\n#L B").rule,
            "345/2/4:T30,20");
}

TEST(PatternFiles, NameThePlaceOfAFault) {
  const std::pair<const char*, const char*> cases[] = {
      {"x = 2, y = 1\no?o!", "p:2:2: error: this is no state"},
      {"x = two, y = 1\no!", "p:1:5: error: the width must be"},
      {"x = 1, y = 1\n99999999999999999999o!", "past the limit"},
      {"x = 1, y = 1\nyX!", "this is state 264"},
      {"!\n.O.\n.X.", "p:3:2: error: a cell is"},
      {"#Life 1.06\n1 2 3", "p:2:1: error: a place is two numbers"},
      {"[M2]\n*$\n4 1 2 0 0", "p:3:5: error: an earlier node's number"},
      {"[M2]\n*$\n5 1 0 0 0", "node 1 is of level 3, and not 4"},
      {"#MCell 4\n#GAME Cyclic CA\n#L A", "Biota lacks MCell's game 'Cyclic CA'"}};
  for (const auto& [text, message] : cases)
    EXPECT_TRUE(contains(error_of([text = text] { pattern_of(text); }), message));
}

TEST(RuleStrings, SpellLifeInManyWays) {
  const auto table_of = [](const char* text) {
    const rules::Rule rule = rules::parse_rule(text).value();
    std::bitset<512> lives;
    for (int block = 0; block < 512; ++block)
      lives[block] = next_state(rule, [&](rules::Offset at) { return block >> (3 * at.y + at.x + 4) & 1; }) == 1;
    return lives;
  };
  std::bitset<512> life;
  for (u32 block = 0; block < 512; ++block)
    life[block] = std::popcount(block) == 3 || (std::popcount(block) == 4 && (block & 16) != 0);
  for (const char* text :
       {"B3/S23", "b3s23", "S23/B3", "23/3", " B3 / S32 ", "B3_S23", "B3/23", "23/3/2", "B3/S23/C2", "Life",
        "B3aceijknqry/S2-a2a3", "R1,C0,M0,S2..3,B3..3,NM", "R1,C2,S2,3,B3", "r1,c2,m1,s3-4,b3,nm", "1,3,3,3,4",
        "MAPARYXfhZofugWaH7oaIDogBZofuhogOiAaIDogIAAgAAWaH7oaIDogGiA6ICAAIAAaIDogIAAgACAAIAAAAAAAA"}) {
    EXPECT_EQ(table_of(text), life) << text;
  }
}

TEST(RuleStrings, AreRefusedByNameOrCause) {
  const std::pair<const char*, const char*> cases[] = {{"B3/S29", "a cell has 8 neighbours, and not 9"},
                                                       {"B5/S2V", "4 neighbours"},
                                                       {"B1a/S", "no arrangement of 1 neighbour is called 'a'"},
                                                       {"23/3/257", "from 2 to 256"},
                                                       {"B3/B4", "twice"},
                                                       {"W256", "W0 to W255"},
                                                       {"MAP/abc", "86, 22 or 6 digits"},
                                                       {"R501,C0,S1,B1", "the radius"},
                                                       {"R2,C2,S1,B1,N@", "N@ has 6 hex digits at radius 2"},
                                                       {"R1,C2,S1,B1,NW1234", "NW has 9 or 18 hex digits"},
                                                       {"R1,C2,S1,B1,NW11110111g", "'g' is not a hex digit"},
                                                       {"R1,C3,S1,B1,NW111101111,01", "3 states, and 2 state weights"},
                                                       {"R1,C2,S1,B1,N@00", "has no cell"},
                                                       {"R2,C2,S1,B1,NL", "triangular"},
                                                       {"R2,C2,S1,B1,NQ", "no neighbourhood 'Nq'"},
                                                       {"B03/S23History", "B0"},
                                                       {"23/3/4Super", "two states"},
                                                       {"B3/S23:K10,10", "has a * after one"},
                                                       {"B3/S23:K11*+1,10", "even side"},
                                                       {"B3/S23:K10*,10+1", "the side with the *"},
                                                       {"B3/S23:C10,0", "side of 0"},
                                                       {"B3/S23:S30,20", "sides are equal"},
                                                       {"B3/S23:T10+2,10+1", "only one"},
                                                       {"B3/S23:T-", "is not :Pw,h"},
                                                       {"B3/S23:Q3,3", "is not :Pw,h"}};
  for (const auto& [text, message] : cases)
    EXPECT_TRUE(contains(error_of([text = text] { rules::parse_rule(rules::split_topology(text).body); }), message));
  EXPECT_FALSE(rules::parse_rule("Banks-I").has_value());
}

TEST(RuleFiles, NameThePlaceOfAFault) {
  const std::string head = "@RULE r\n@TABLE\nn_states:3\nneighborhood:vonNeumann\nsymmetries:none\n";
  const std::pair<std::string, const char*> cases[] = {
      {head + "0,1,0,0,1", "r.rule:6:1: error: a transition here has 6 entries"},
      {head + "0,1,0,0,3,1", "r.rule:6:9: error: a state must be a whole number from 0 to 2"},
      {head + "0,a,0,0,0,1", "the variable 'a' is not declared"},
      {head + "var a={1,2}\n0,1,0,0,0,a", "must also be one of the inputs"},
      {head + "symmetries:rotate8\n010001", "no symmetry 'rotate8'"},
      {"@RULE r\n@TABLE\nneighborhood:Margolus", "Biota lacks the neighbourhood 'Margolus'"},
      {"@RULE r\n@TREE\nnum_states=2\nnum_neighbors=4\nnum_nodes=2\n1 0 1\n5 0 0", "node 0 is not of depth 4"}};
  for (const auto& [text, message] : cases)
    EXPECT_TRUE(contains(error_of([text = text] { rules::read_rule_file({"r.rule", text}); }), message));
}

}  // namespace
}  // namespace biota::tests
