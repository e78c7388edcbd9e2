#include "kernels/critters/mutation.hpp"

#include <cmath>
#include <set>

#include "dsl/critter/parser.hpp"
#include "dsl/critter/printer.hpp"
#include "host/critters/reference_mutation.hpp"
#include "kernels/critters/turn.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using dsl::critter::Dialect;
using dsl::critter::Gene;
using dsl::critter::Node;
using host::critters::Mutation;
using kernels::Draws;

constexpr int trials = 40'000;

Node parse(const std::string& text, Dialect dialect = {}) { return dsl::critter::parse_rules({"t", text}, dialect); }
std::string to_text(const Node& tree) { return dsl::critter::to_text(tree, Dialect{}); }

/// Within four standard deviations.
void expect_share(int count, double chance, const std::string& what) {
  EXPECT_NEAR(count, trials * chance, 4 * std::sqrt(trials * chance * (1 - chance)) + 0.5) << what;
}

TEST(Mutation, OfTreesAndOfGenesAgreeAndAlwaysRoundTripThroughText) {
  for (u32 seed = 0; seed < 40; ++seed) {
    const dsl::critter::Dialect dialect = dsl::critter::dialect_numbered(seed % 3);
    Node tree = parse(seed < 10 ? "1 = 1 --> wait;" : random_rules(seed, dialect), dialect);
    for (u32 step = 0; step < 300; ++step) {
      const std::vector<Gene> before = flatten(tree);
      Draws for_tree({seed, 0}, step);
      Draws for_genes = for_tree;
      host::critters::mutate(tree, for_tree, dialect);
      const kernels::critters::Splice splice = kernels::critters::Mutator(before.data(), for_genes, dialect).choose();
      std::vector<Gene> after(before.size() + splice.growth());
      splice.apply(before.data(), after.data());

      const auto mates = [](const std::vector<Gene>& genes) {
        return count_of(dsl::critter::Kind::mate, genes.data());
      };
      const bool is_dropped = !dialect.has_mate && mates(after) > mates(before);
      ASSERT_EQ(to_text(dsl::critter::unflatten((is_dropped ? before : after).data())), to_text(tree));
      ASSERT_EQ(for_genes.any_int(), for_tree.any_int());
      ASSERT_EQ(parse(to_text(tree, dialect), dialect), tree);
    }
  }
}

// Its seven nodes, and what applies to each:
//   program  duplicate          rule     nothing         <        swap, transform, insert
//   1 and 9  replace, transform, insert  command  nothing         wait     transform
TEST(Mutation, PicksANodeEvenlyAndThenEvenlyAmongWhatApplies) {
  std::map<Mutation, int> kinds;
  std::map<std::string, int> results;
  for (u32 trial = 0; trial < trials; ++trial) {
    Node tree = parse("1 < 9 --> wait;");
    Draws draws({1, 2}, trial);
    ++kinds[host::critters::mutate(tree, draws, {})];
    ++results[to_text(tree)];
  }
  expect_share(kinds[Mutation::remove], 0, "remove");
  expect_share(kinds[Mutation::swap], 1.0 / 21, "swap");
  expect_share(kinds[Mutation::replace], 2.0 / 21, "replace");
  expect_share(kinds[Mutation::transform], 6.0 / 21, "transform");
  expect_share(kinds[Mutation::insert], 3.0 / 21, "insert");
  expect_share(kinds[Mutation::duplicate], 3.0 / 21, "duplicate");
  expect_share(results["1 < 9 --> eat;\n"], 1.0 / 7 / 9, "one of nine other actions");
  expect_share(results["1 != 9 --> wait;\n"], 1.0 / 21 / 5, "one of five other relations");
  // MAX_VALUE / nextInt() is 1 for a quarter of all ints, and 2 for a twelfth.
  expect_share(results["1 < 10 --> wait;\n"], 1.0 / 21 / 4, "up by one");
  expect_share(results["1 < 7 --> wait;\n"], 1.0 / 21 / 12, "down by two");
}

TEST(Mutation, MakesEachKindOfChangeThatTheSpecificationLists) {
  const Node original = parse("SIZE - 4 > 0 --> mem[8] := 1 mem[9] := 2 eat; 5 = 6 --> bud;");
  std::set<std::string> results;
  for (u32 trial = 0; trial < 6 * trials; ++trial) {
    Node tree = original;
    Draws draws({3, 4}, trial);
    host::critters::mutate(tree, draws, {});
    results.insert(to_text(tree));
  }
  const std::string command = "mem[8] := 1 mem[9] := 2 eat;";
  const std::string first = "SIZE - 4 > 0 --> " + command;
  const std::string second = "5 = 6 --> bud;";
  for (const std::string& text :
       {second, "4 > 0 --> " + command + second, "SIZE - 4 > 0 --> mem[9] := 2 eat;" + second,  // Removed.
        second + first, "4 - SIZE > 0 --> " + command + second,
        "SIZE - 4 > 0 --> mem[9] := 2 mem[8] := 1 eat;" + second,             // Swapped.
        first + "5 = SIZE - 4 --> bud;", first + "5 = 6 --> " + command,      // Replaced.
        "SIZE * 4 > 0 --> " + command + second, first + "5 = 6 --> attack;",  // Transformed.
        first + "5 = 6 or SIZE - 4 > 0 --> bud;", first + "ahead[5] = 6 --> bud;",
        first + "5 = SIZE + 6 --> bud;",                                                                  // Inserted.
        first + second + first, "SIZE - 4 > 0 --> mem[8] := 1 mem[9] := 2 mem[8] := 1 eat;" + second}) {  // Duplicated.
    EXPECT_TRUE(results.contains(to_text(parse(text)))) << text;
  }
}

TEST(Mutation, ThatWouldPassALimitIsSkipped) {
  std::string sum = "1";
  for (int i = 0; i < kernels::critters::max_depth - 4; ++i) sum += " + 1";
  const Node deepest = parse(sum + " = 0 --> wait;");
  ASSERT_EQ(depth_of(deepest), kernels::critters::max_depth);
  int refused = 0;
  for (u32 trial = 0; trial < 300; ++trial) {
    Node tree = deepest;
    Draws draws({5, 6}, trial);
    const std::vector<Gene> genes = flatten(deepest);
    Draws again = draws;
    const kernels::critters::Splice splice = kernels::critters::Mutator(genes.data(), again, {}).choose();
    std::vector<Gene> mutant(genes.size() + splice.growth());
    splice.apply(genes.data(), mutant.data());
    host::critters::mutate(tree, draws, {});
    const bool too_deep = kernels::critters::is_too_deep(mutant.data());
    refused += too_deep ? 1 : 0;
    ASSERT_EQ(tree, too_deep ? deepest : dsl::critter::unflatten(mutant.data()));
    ASSERT_EQ(parse(to_text(tree)), tree);
  }
  EXPECT_GT(refused, 20);
}

TEST(Mutation, ComesWithTheSpecifiedChances) {
  kernels::critters::World world{};
  world.keys = kernels::critters::step_keys(1, 0);
  int with_rule_mutations = 0;
  int with_two = 0;
  int stronger = 0;
  for (u32 id = 0; id < trials; ++id) {
    const kernels::critters::Conception child = conceive(world, {id, 0, 0, 0, {8, 1, 50}, 0, 0}, nullptr);
    with_rule_mutations += child.rule_mutations >= 1 ? 1 : 0;
    with_two += child.rule_mutations >= 2 ? 1 : 0;
    stronger += child.attributes.offense > 50 ? 1 : 0;
    ASSERT_GE(child.attributes.memsize, 8);
    ASSERT_GE(child.attributes.defense, 1);
  }
  // A mutation comes with chance 1/4, and is of the rules with 1/2. So one of the rules comes with
  // r = 1/8 + r/8 = 1/7. The offense takes a random walk of a geometric number of steps, each up or down with
  // chance 1/12; it ends where it began with the chance below, and otherwise higher or lower alike.
  expect_share(with_rule_mutations, 1.0 / 7, "at least one");
  expect_share(with_two, 1.0 / 49, "at least two");
  expect_share(stronger, 0.5 * (1 - 0.75 / std::sqrt(std::pow(1 - 0.25 * 5 / 6, 2) - std::pow(0.25 / 6, 2))),
               "offense raised");
}

TEST(Crossover, TakesEachRuleFromEitherParentAndOneParentsLength) {
  const Node own = parse("1 = 1 --> wait; 2 = 2 --> wait;");
  const Node mate = parse("1 = 1 --> eat; 2 = 2 --> eat; 3 = 3 --> eat;");
  std::map<std::string, int> results;
  for (u32 trial = 0; trial < trials; ++trial)
    ++results[to_text(host::critters::cross(own, mate, Draws({7, 8}, trial)))];
  EXPECT_EQ(results.size(), 8);
  expect_share(results["1 = 1 --> eat;\n2 = 2 --> wait;\n"], 1.0 / 8, "short");
  expect_share(results["1 = 1 --> wait;\n2 = 2 --> wait;\n3 = 3 --> eat;\n"], 1.0 / 8, "long");
}

/// All that one mutation makes of the rules.
std::set<std::string> mutants_of(const std::string& rules, Dialect dialect) {
  std::set<std::string> results;
  for (u32 trial = 0; trial < trials; ++trial) {
    Node tree = parse(rules, dialect);
    Draws draws({3, 4}, trial);
    host::critters::mutate(tree, draws, dialect);
    results.insert(to_text(tree, dialect));
  }
  return results;
}

TEST(MutationOf2025, DuplicatesAnUpdateFromAnywhereInTheProgram) {
  const std::string rules = "1 = 1 --> mem[9] := 3;\n2 = 2 --> mem[8] := 4 left;\n";
  const std::string borrowed = "1 = 1 --> mem[9] := 3;\n2 = 2 --> mem[8] := 4 mem[9] := 3 left;\n";
  EXPECT_TRUE(mutants_of(rules, kernels::critters::fall_2025()).contains(borrowed));
  EXPECT_FALSE(mutants_of(rules, {}).contains(borrowed));
}

TEST(MutationOf2025, NeverMakesTagOrMate) {
  const auto results = mutants_of("1 = 1 --> serve[1]; 2 = 2 --> bud; 3 = 3 --> mate;", kernels::critters::fall_2025());
  for (const std::string& text : results) {
    EXPECT_FALSE(contains(text, "tag")) << text;
    EXPECT_EQ(text.find("mate"), text.rfind("mate")) << text;
  }
  EXPECT_TRUE(results.contains("1 = 1 --> serve[1];\n2 = 2 --> bud;\n3 = 3 --> grow;\n"));
}

}  // namespace
}  // namespace biota::tests
