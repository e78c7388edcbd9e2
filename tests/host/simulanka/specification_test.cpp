// The behaviours of the manual and of docs/simulanka.md, on every back end. Expected values are worked out from those.
#include <nlohmann/json.hpp>

#include "tests/support/simulanka.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

class SimulankaSpecification : public BackendTest {
 protected:
  /// What it prints.
  std::string run(const SimParts& parts, u64 generations = 1) {
    printed_.clear();
    write_file("a.sim", parts.text());
    simulation_ = GetParam().run("a.sim", {.print = [this](std::string_view text) { printed_ += text; }});
    simulation_->advance(generations);
    return printed_;
  }

  nlohmann::json worlds() { return nlohmann::json::parse(exported(*simulation_, "dump", "a.json"))["worlds"]; }

  /// Of everyone in a world, as JSON.
  std::string values_of(const std::string& property, int rank = 0) {
    nlohmann::json values = nlohmann::json::array();
    const nlohmann::json individuals = worlds()[rank]["individuals"];
    for (const nlohmann::json& one : individuals) values.push_back(one.value(property, nlohmann::json()));
    return values.dump();
  }

  double statistic(const std::string& name) { return number_named(simulation_->statistics(), name); }
  u64 updates() const { return simulation_->updates(); }

 private:
  ScratchFolder scratch_;
  std::string printed_;
  std::unique_ptr<host::model::Simulation> simulation_;
};
BIOTA_ON_EACH_BACKEND(SimulankaSpecification);

const std::string three_in_a_row = "spawn A @ (0, 0); spawn A @ (1, 0); spawn A @ (2, 0);";

TEST_P(SimulankaSpecification, ValuesOperatorsAndCoercions) {
  EXPECT_EQ(run({.environment = "steps: 0, fast: true, mode: calm", .fitness = R"(
    print(7 / 3, -7 / 2, -7 % 3, 5 / p, 5 % p, 2147483647 + 1, -2147483648 / -1, 2 + 3 * 4, 10 - 3 - 2, -(2 - 5));
    print(true + true, false + 0, self + 0, get_at(5, 5) + 0, [0] + 0, [] + 0, environment + 0, true, 1 > 2);
    print("a" == "a", "a" == "b", "a" == 0, self == self, self == 1, self != 0, true == 1, self.species == "A");
    print(1 < 2 || 1 > 2 && 1 > 2, !0, 2 <= 2, 2 >= 3, random(4, 4), random(9, 2), abs(-3), min(2, 1), max(2, 1));
    l = [1]; if (0 && pop(l)) {} if (1 || pop(l)) {}
    height = height + 1;
    print(l, width, height, steps, fast, mode, "", [1, ["é\n{}%s", self]]); print();)"}),
            "2 -3 -1 0 0 -2147483648 -2147483648 14 5 3\n2 0 1 0 1 0 1 true false\n"
            "true false false true true true true true\ntrue true true false 4 9 3 1 2\n"
            "[1] 50 51 0 true calm  [1, [é\\n{}%s, <individual 0>]]\n\n");
}

TEST_P(SimulankaSpecification, ListsAreSharedAndForgiving) {
  EXPECT_EQ(run({.fitness = R"(
    a = [1, 2, 3]; b = a; b[0] = 10; push(b, 4); a[9] = 1; a[-1] = 1;
    print(a, len(a), a[4], a[-1]); print(pop(a), pop([]), len(5), 5[0], (5).p, b);
    n = 5; n.p = 1; n[0] = 1; push(n, 1);
    grid = [[0, 0], [0, 0]]; grid[1][0] = self; print(grid[1][0].species);
    sum = 0; for item in a { sum = sum + item; push(a, 0); } print(sum, len(a));
    i = 0; while (i < 1000) { push(a, i); i = i + 1; } print(len(a), a[1005]);
    ring = []; push(ring, ring); print(ring);)"}),
            "[10, 2, 3, 4] 4 0 0\n4 0 0 0 0 [10, 2, 3]\nA\n15 6\n1006 999\n" + std::string(17, '[') + "..." +
                std::string(17, ']') + "\n");
}

TEST_P(SimulankaSpecification, LookUpsFindTheLastSpawnedAndOnlyTheEnvironmentWraps) {
  EXPECT_EQ(run({.environment = "width: 4, height: 3", .species = "A { x: 99, p: 0 }", .spawn = R"(
    spawn A @ (0, 0); spawn A @ (3, 2); spawn A @ (3, 2); spawn A @ (-7, 100);
    print(get_at(3, 2), get_at(-1, -1), environment[-1][-1], environment[4][3], get_at(-7, 100).x);
    print(dist(get_at(0, 0), get_at(3, 2)), dist(get_at(0, 0), 0));
    get_at(3, 2).x = 1; print(get_at(3, 2), get_at(1, 2));
    get_at(0, 0).y = 2; get_at(0, 2).x = 1; print(get_at(0, 0), get_at(1, 2));
    grid = environment; column = [grid[5]]; print(column[0][2]);)"}),
            "<individual 2> 0 <individual 2> <individual 0> -7\n3 0\n<individual 1> <individual 2>\n0 <individual "
            "2>\n<individual 2>\n");
}

TEST_P(SimulankaSpecification, NamesFunctionsAndScores) {
  run({.species = R"(A { p: 1, q: p + 1, routine: add(10) } B { r: 5 }
         ROUTINE add(n) { x = 7; p = p + n; if (p > 0) { return 0; } p = -1; }
         FUNCTION first_over(n) { if (0) { seen = 0; } seen = seen + 1; for o in environment { if (o.x > n) { return seen; } } })",
       .spawn = "spawn A @ (0, 0); spawn B @ (1, 0); spawn B @ (2, 0);",
       .fitness = "if (self.x == 2) { return -4; } self.note = self.r; score = p + first_over(0) + first_over(0) + "
                  "first_over(9);"});
  EXPECT_EQ(values_of("x"), "[0,1,2]");
  EXPECT_EQ(values_of("q"), "[2,null,null]");
  EXPECT_EQ(values_of("note"), "[null,5,null]");
  EXPECT_EQ(values_of("fitness"), "[13,2,-4]");
  EXPECT_EQ(values_of("species"), R"(["A","B","B"])");
}

TEST_P(SimulankaSpecification, ASnapshotHidesOthersWritesAndLiveShowsThem) {
  SimParts parts{
      .species = "A { p: 1, routine: r } ROUTINE r { p = 10; s = 0; for o in environment { s = s + o.p; } p = s; }",
      .spawn = three_in_a_row};
  run(parts);
  EXPECT_EQ(values_of("p"), "[12,12,12]");
  parts.environment = "steps: 1, update: live";
  run(parts);
  EXPECT_EQ(values_of("p"), "[12,23,45]");
}

TEST_P(SimulankaSpecification, WritesToOthersAndToListsLandAfterTheStepInOrder) {
  EXPECT_EQ(run({.species = R"(A { p: 0, l: 0, routine: r } ROUTINE r {
                   middle = get_at(1, 0); if (middle != self) { middle.p = 10 + self.x; } p = 5;
                   if (self.x < 2) { push(l, self.x); } print(middle.p, l); self.x = self.x + 5; })",
                 .spawn = three_in_a_row + "shared = [9]; for o in environment { o.l = shared; }"}),
            "0 [9, 0]\n5 [9, 1]\n0 [9]\n");
  EXPECT_EQ(values_of("p"), "[5,12,5]");
  EXPECT_EQ(values_of("l"), "[[9,1],[9,1],[9,1]]");
}

TEST_P(SimulankaSpecification, EachChangesItsOwnList) {
  run({.environment = "steps: 2",
       .species = "A { l: [1, 2, 3, 4], routine: r } ROUTINE r { l[0] = l[0] + pop(l) * self.x; }",
       .spawn = three_in_a_row});
  EXPECT_EQ(values_of("l"), "[[1,2],[8,2],[15,2]]");
}

TEST_P(SimulankaSpecification, TheSpawnedJoinAfterTheStep) {
  run({.environment = "steps: 5",
       .species = "A { p: 0, routine: r } ROUTINE r { spawn A @ (0, 0); p = 0; for o in environment { p = p + 1; } }",
       .fitness = "return p;"});
  EXPECT_EQ(worlds()[0]["individuals"].size(), 32);
  EXPECT_EQ(statistic("best"), 16);
  EXPECT_EQ(updates(), 31);
}

TEST_P(SimulankaSpecification, TheBetterHalfBreedsAndTheEliteAreSpared) {
  run({.species = "A { p: random(0, 1000000), mate: 0, mutated: 0 }",
       .fitness = "print(p, mate, mutated); return -p;",
       .mutate = "crossover: { child.mate = -parent2.fitness; } mutation: { mutated = 1; }",
       .evolve = "instances: 7, elite: 1"});
  std::vector<int> p;
  for (const nlohmann::json& world : worlds()) p.push_back(-world["fitness"].get<int>());
  ASSERT_TRUE(std::is_sorted(p.begin(), p.end()) && p[0] < p[1]);
  EXPECT_EQ(statistic("best"), -p[0]);
  EXPECT_EQ(statistic("average"), -(p[0] + p[1] + p[2] + p[3] + p[4] + p[5] + p[6]) / 7);
  EXPECT_TRUE(run({.species = "A { p: random(0, 1000000), mate: 0, mutated: 0 }",
                   .fitness = "print(p, mate, mutated); return -p;",
                   .mutate = "crossover: { child.mate = -parent2.fitness; } mutation: { mutated = 1; }",
                   .evolve = "instances: 7, elite: 1"},
                  2)
                  .ends_with(fmt::format("{0} 0 0\n{1} 0 1\n{2} 0 1\n{0} {1} 1\n{1} {2} 1\n{2} {0} 1\n{0} {1} 1\n",
                                         p[0], p[1], p[2])));
}

TEST_P(SimulankaSpecification, ReproductionEndsSharingAndDropsTemporaries) {
  run({.species = "A { l: [], m: 0, pal: 0, p: 0 }",
       .spawn = "spawn A @ (0, 0); spawn A @ (1, 0); for o in environment { o.m = o.l; }",
       .fitness = "push(l, 1); self.temporary = self.temporary + 1; p = p + 1; return 10 - p;",
       .mutate = "crossover: { child.pal = [parent2, parent1.l]; push(parent1.l, 7); }",
       .evolve = "instances: 2"},
      2);
  EXPECT_EQ(values_of("l", 1), "[[1,1],[1,1]]");
  EXPECT_EQ(values_of("m", 1), "[[1],[1]]");
  EXPECT_EQ(values_of("temporary", 1), "[1,1]");
  EXPECT_EQ(values_of("pal", 1), R"([[{"individual":0},[1,7]],[{"individual":1},[1,7]]])");
  EXPECT_EQ(values_of("pal", 0), "[0,0]");
  EXPECT_EQ(statistic("best"), 8);
  EXPECT_EQ(statistic("global_best"), 9);
}

TEST_P(SimulankaSpecification, GarbageIsCollectedAndGenesGrow) {
  run({.environment = "steps: 40",
       .species = "A { l: [], routine: r } ROUTINE r { scrap = [1, 2, [3, 4, 5]]; push(l, scrap[2][len(l) % 3]); }",
       .spawn = three_in_a_row,
       .fitness = "score = 0; for gene in l { score = score + gene; }",
       .evolve = "instances: 2"},
      6);
  EXPECT_EQ(statistic("best"), 240 * 4);
}

TEST_P(SimulankaSpecification, RandomNumbersAreUniformInTheirRange) {
  run({.species = "A { l: [0, 0, 0, 0, 0] }",
       .fitness = "i = 0; while (i < 3000) { r = random(-1, 2) + 2; l[r] = l[r] + 1; i = i + 1; }"});
  const std::vector<int> counts = worlds()[0]["individuals"][0]["l"];
  EXPECT_EQ(counts[0] + counts[4], 0);
  for (const int value : {1, 2, 3}) EXPECT_NEAR(counts[value], 1000, 100);
}

TEST_P(SimulankaSpecification, ARunawayStopsAtItsLine) {
  const auto fault = [&](const SimParts& parts) { return error_of([&] { run(parts, 2); }); };
  EXPECT_TRUE(contains(
      fault({.fitness = "\nwhile (true) {\ni = 0; while (i < 5000) { i = i + 1; } }", .evolve = "instances: 40"}),
      "a.sim:5:1: error: this loop has not ended"));
  EXPECT_TRUE(contains(
      fault({.species = "A { l: [], routine: r } ROUTINE r { while (1) {\npush(l, 1); } }", .evolve = "instances: 40"}),
      "a.sim:3:1: error: this list has grown past 1000000 items"));
  EXPECT_TRUE(contains(fault({.species = "A { l: [] }", .fitness = "push(l, [l, l]);"}),
                       "a.sim:2:15: error: 'l' cannot be inherited: it holds a list that contains itself"));
}

TEST_P(SimulankaSpecification, TheLoopLimitIsExact) {
  SimParts parts{.fitness = "while (p < 20000) { p = p + 1; } return p;", .evolve = "instances: 1, loop_limit: 20000"};
  run(parts);
  EXPECT_EQ(statistic("best"), 20000);
  parts.evolve = "instances: 1, loop_limit: 19999";
  EXPECT_TRUE(contains(error_of([&] { run(parts); }), "within the limit of 19999 turns"));
}

}  // namespace
}  // namespace biota::tests
