// The static checks of the manual, and what inference finds.
#include "dsl/simulanka/checker.hpp"

#include "dsl/simulanka/emit.hpp"
#include "dsl/simulanka/parser.hpp"
#include "tests/support/simulanka.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

dsl::simulanka::Program check(const std::string& text, const Settings& settings = {}) {
  return dsl::simulanka::check_program(Source("a.sim", text), settings, {});
}

std::string errors(const SimParts& parts, const Settings& settings = {}) {
  return error_of([&] { check(parts.text(), settings); });
}

std::string analysis(const SimParts& parts) { return describe_program(check(parts.text())); }

TEST(SimulankaCheck, GivesTheManualsMessagesWithTheirPlaces) {
  EXPECT_TRUE(contains(errors({.fitness = "print(x); x = 5;"}), "a.sim:4:17: error: Variable 'x' is not defined!"));
  EXPECT_TRUE(contains(errors({.fitness = "return self.speed;"}),
                       "a.sim:4:23: error: Species property 'speed' is not defined!"));
  EXPECT_TRUE(contains(errors({.species = "A { routine: move }"}),
                       "a.sim:2:24: error: Species 'A' calls undefined routine 'move'"));
  EXPECT_TRUE(contains(errors({.fitness = "s = \"a\"; return s * 2;"}),
                       "a.sim:4:27: error: Cannot use operator '*' on a String"));
  EXPECT_TRUE(contains(errors({.evolve = "generations: 3"}), "a.sim:6:1: error: No instances defined in EVOLVE block"));
  EXPECT_TRUE(contains(errors({.evolve = "instances: 0"}), "No instances defined in EVOLVE block"));
}

TEST(SimulankaCheck, NamesEachFaultOfSyntaxOrMeaning) {
  const std::pair<SimParts, const char*> cases[] = {
      {{.fitness = "if (1 > 0) { a = 1;"}, "this '{' is never closed"},
      {{.fitness = "if (a = 1) {}"}, "write '==' to compare"},
      {{.fitness = "print(\"oops);"}, "this string is never closed"},
      {{.fitness = "return 1.5;"}, "'1.5' is not a whole number"},
      {{.fitness = "return 2147483648;"}, "does not fit in 32 bits"},
      {{.fitness = "return 1 # 2;"}, "unexpected character '#'"},
      {{.fitness = "1 = 2;"}, "only a variable, a property or an item"},
      {{.fitness = "return lne([]);"}, "Function 'lne' is not defined!"},
      {{.fitness = "return random(5);"}, "'random' takes 2 arguments, not 1"},
      {{.fitness = "spawn A @ (1, 1);"}, "only SPAWN and routines can spawn"},
      {{.fitness = "return parent1.p;"}, "Variable 'parent1' is not defined!"},
      {{.spawn = "spawn B @ (1, 1);"}, "Species 'B' is not defined!"},
      {{.spawn = "print(self);"}, "only routines, FITNESS and mutation have a 'self'"},
      {{.species = "A { p: 1, p: 2 }"}, "'p' is given twice"},
      {{.species = "A {} Unused { p: nothing }"}, "Variable 'nothing' is not defined!"},
      {{.species = "A {} ROUTINE idle { a = b; }"}, "Variable 'b' is not defined!"},
      {{.species = "A {} FUNCTION f(n) { return f(n); }"}, "there is no recursion"},
      {{.species = "A { routine: r } ROUTINE r(pace) {}"}, "'r' takes 1 argument, not 0"},
      {{.mutate = "mutaton: {}"}, "did you mean 'mutation'?"},
      {{.environment = "width: print(1)"}, "a key's value must be"},
      {{.environment = "width: 0"}, "'width' must be a whole number from 1"},
      {{.environment = "update: eager"}, "'update' must be snapshot or live"},
      {{.evolve = "instances: 1, elites: 1"}, "EVOLVE has no key 'elites'"},
      {{.fitness = "return " + std::string(5000, '(')}, "too deep"},
  };
  for (const auto& [parts, message] : cases) EXPECT_TRUE(contains(errors(parts), message));
  EXPECT_TRUE(contains(error_of([] { check("ENVIRONMENT {}"); }), "the program has no MUTATE block"));
}

TEST(SimulankaCheck, ReportsSeveralErrorsInOneRun) {
  const std::string report = errors({.spawn = "a = ; b = 1 +* 2;", .fitness = "return );"});
  for (const char* place : {"a.sim:3:13", "a.sim:3:22", "a.sim:4:18"}) EXPECT_TRUE(contains(report, place));
}

TEST(SimulankaCheck, TakesBlocksInAnyOrderAndCaseAndBothFormsOfSpecies) {
  const std::string text =
      "// comment\nevolve { instances: 2 } Species Ant { legs: 6; Routine: go } mutate { mutation: , crossover: {} }\n"
      "SPECIES { ROUTINE go { IF (legs > 1) { legs = 1 } ELSE { dist = RANDOM(0, 2) } } Rock {} }\n"
      "Fitness {} environment { fast: true } spawn { Spawn Ant AT (1, 2) spawn Rock @ (0, 0) }";
  EXPECT_TRUE(dsl::simulanka::looks_like_simulanka(Source("a.txt", text)));
  const dsl::simulanka::Program program = check(text);
  EXPECT_EQ(program.species.size(), 2);
  EXPECT_EQ((std::vector{program.width, program.height, program.steps}), (std::vector{50, 50, 10}));
}

TEST(SimulankaCheck, SettingsOverrideKeys) {
  EXPECT_EQ(check(SimParts{}.text(), {{"width", "7"}}).width, 7);
  EXPECT_TRUE(contains(errors({}, {{"wdith", "7"}}), "width"));
  EXPECT_TRUE(contains(errors({}, {{"steps", "many"}}), "--set steps=many"));
  EXPECT_TRUE(contains(errors({}, {{"instances", "-1"}}), "--set instances=-1"));
}

TEST(SimulankaAnalysis, TagsOnlyWhatIsDynamic) {
  const std::string found = analysis(
      {.species = "A { p: 0, l: [1], mate: 0, mixed: 1 }", .fitness = "p = l[0]; mate = get_at(0, 0); mixed = \"a\";"});
  EXPECT_TRUE(contains(
      found, "p: integer\nproperty l: list\nproperty mate: individual\nproperty mixed: any\nitems of lists: integer"));
}

TEST(SimulankaAnalysis, KeepsTheOrderWhereItCanMatter) {
  const std::string species = "A { p: 0, routine: r } ROUTINE r { for o in environment { p = p + o.p; } }";
  EXPECT_TRUE(contains(analysis({.species = species}), "routine: any order"));
  EXPECT_TRUE(contains(analysis({.environment = "update: live", .species = species}), "routine: in order"));
  EXPECT_TRUE(contains(analysis({.fitness = "p = 1; return get_at(0, 0).x;"}), "fitness: any order"));
  for (const char* code :
       {"return get_at(0, 0).fitness;", "get_at(0, 0).p = 1;", "self.x = get_at(0, 0).p;", "print(1);"})
    EXPECT_TRUE(contains(analysis({.fitness = code}), "fitness: in order"));
}

TEST(SimulankaAnalysis, LetsEachChangeAListThatItAloneHolds) {
  SimParts parts{.species = "A { l: [1, 2], m: [3] }",
                 .mutate = "mutation: { l[0] = pop(l); } crossover: { child.l = parent2.l; }"};
  EXPECT_TRUE(contains(analysis(parts), "mutation: any order"));
  for (const char* sharing : {"m = l;", "l = m;", "a = l;", "push(m, l);"}) {
    parts.fitness = sharing;
    EXPECT_TRUE(contains(analysis(parts), "mutation: in order")) << sharing;
  }
  EXPECT_TRUE(contains(analysis({.species = "A { l: [1], m: l }", .fitness = "l[0] = 1;"}), "fitness: in order"));
  EXPECT_TRUE(
      contains(analysis({.species = "A { l: [1] }", .fitness = "l[0] = get_at(0, 0).l[0];"}), "fitness: in order"));
}

TEST(SimulankaAnalysis, FlattensSumsButNotSearches) {
  const auto flat = [](const std::string& body) {
    return contains(analysis({.fitness = "s = 0; for o in environment { " + body + " } return s;"}), "branches: 1");
  };
  EXPECT_TRUE(flat("if (o.x > 1) { t = o.y * 2; s = s + t; } else { s = s - 1; }"));
  EXPECT_FALSE(flat("if (o.x > s) { s = o.x; }"));
  EXPECT_FALSE(flat("s = s + random(0, 2);"));
}

}  // namespace
}  // namespace biota::tests
