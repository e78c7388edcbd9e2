// Lowering and if-conversion on their own. The expected instructions were worked out by hand.
#include "dsl/simulanka/checker.hpp"
#include "dsl/simulanka/if_convert.hpp"
#include "dsl/simulanka/lower.hpp"
#include "tests/support/simulanka.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

namespace sim_ir = dsl::simulanka::ir;
using dsl::simulanka::if_convert;
using dsl::simulanka::if_convert_flat_loops;

sim_ir::Function lowered_fitness(const std::string& code) {
  const dsl::simulanka::Program program =
      dsl::simulanka::check_program({"a.sim", SimParts{.fitness = code}.text()}, {}, {});
  return lower(program, lay_out(program), program.fitness, program.fitness.variants[0]);
}

int count_of_code(const sim_ir::Instructions& code, sim_ir::Code wanted) {
  int count = 0;
  walk(code, [&](const sim_ir::Instruction& each) { count += each.code == wanted ? 1 : 0; });
  return count;
}

TEST(SimulankaLowering, MakesCoercionsAndTheOrderOfDrawsExplicit) {
  EXPECT_EQ(to_string(lowered_fitness("return (self.x < 3) + random(0, 1) * random(2, 3);").body),
            "t0 = load #1 self\n"
            "t1 = less t0 3\n"
            "t2 = to_boolean t1\n"
            "t3 = halve t2\n"
            "t4 = random 0 1\n"
            "t5 = random 2 3\n"
            "t6 = multiply t4 t5\n"
            "t7 = add t3 t6\n"
            "finish t7\n");
}

TEST(SimulankaIfConversion, RunsBothArmsUnderMasksAndRetiresTheLanesThatReturn) {
  const sim_ir::Function function =
      if_convert(lowered_fitness("if (self.x < 3) { a = 5; } else { return 1; } return a;"));
  EXPECT_EQ(to_string(function.body),
            "t0 = load #1 self under t2\n"
            "t1 = less t0 3 under t2\n"
            "t3 = to_mask t1\n"
            "t4 = mask_and t2 t3\n"
            "blend v0 5 under t4\n"
            "t5 = mask_and_not t2 t3\n"
            "finish 1 under t5\n"
            "clear_lanes t2 t5\n"
            "clear_lanes t5 t5\n"
            "finish v0 under t2\n"
            "clear_lanes t2 t2\n");
}

TEST(SimulankaIfConversion, SkipsOnlyWhatIsSlow) {
  EXPECT_EQ(count_of_code(if_convert(lowered_fitness("if (self.x < 3) { p = p + 1; }")).body, sim_ir::Code::when), 0);
  EXPECT_EQ(
      count_of_code(if_convert(lowered_fitness("if (self.x < 3) { p = random(0, 9); }")).body, sim_ir::Code::when), 1);
}

TEST(SimulankaIfConversion, TakesTheBranchesOutOfAFlatLoopAndNoOthers) {
  const sim_ir::Function function = if_convert_flat_loops(lowered_fitness(R"(
    n = 0;
    for o in environment { if (o.x > 2 && o.y > 2) { gap = o.x - self.x; n = n + 10 / gap; } }
    for o in environment { if (o.x > 2) { n = n * 3; } }
    return n;)"));
  std::vector<int> branches;
  for (const sim_ir::Instruction& each : function.body) {
    if (each.code == sim_ir::Code::count) branches.push_back(count_of_code(each.body, sim_ir::Code::when));
  }
  EXPECT_EQ(branches, (std::vector{0, 1}));
  for (const sim_ir::Code code :
       {sim_ir::Code::accumulate_masked, sim_ir::Code::divide_speculatively, sim_ir::Code::define})
    EXPECT_EQ(count_of_code(function.body, code), 1) << info(code).name;
  EXPECT_EQ(count_of_code(function.body, sim_ir::Code::blend), 0);
}

}  // namespace
}  // namespace biota::tests
