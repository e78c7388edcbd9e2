// Genomes behave and score alike on every back end, and as in the original.
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "dsl/evolu/program.hpp"
#include "dsl/evolu/text_form.hpp"
#include "host/evolu/evaluator.hpp"
#include "tests/support/evolu.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::evolu::Evaluator;
using host::evolu::Genome;
using host::evolu::Trace;
using kernels::evolu::Op;

class EvoluEvaluation : public BackendTest {};
BIOTA_ON_EACH_BACKEND(EvoluEvaluation);

// The fixture holds what the original JavaScript implementation sent.
TEST_P(EvoluEvaluation, SendsWhatTheOriginalSends) {
  const host::device::Backend backend = GetParam().open();
  const std::string vectors = read_file(source_folder / "tests/fixtures/evolu_vectors.jsonl");
  int count = 0;
  for (const std::string_view line : split(trim(vectors), '\n')) {
    const nlohmann::json vector = nlohmann::json::parse(line);
    const auto language = dsl::evolu::Language::with_standard_pack("V", vector["inputs"], vector["outputs"]);
    const Genome genome = dsl::evolu::read_hex_lines(Source("hex", vector["genome_hex"].get<std::string>() + "\n"))[0];
    ASSERT_EQ(Evaluator(language, host::evolu::tests_of_signals(language, vector["signals"]), backend).trace(genome),
              vector["emitted"].get<Trace>())
        << line;
    ++count;
  }
  EXPECT_EQ(count, 282);
}

TEST_P(EvoluEvaluation, HasNoneOfTheOriginalsFaults) {
  Evaluator evaluator(two_by_two(), host::evolu::tests_of_signals(two_by_two(), {"a", "b"}), GetParam().open());
  EXPECT_EQ(evaluator.trace({1, 0x80, 1, 0x82, 2, 0x81}), (Trace{{}, {"q"}, {}})) << "one signal named twice";
  const auto raise_then_test = [](const Genome& raised, const Genome& tested) {
    Genome genome{4};
    for (const Genome& part : {raised, Genome{0, 3}, tested, Genome{2, 0x80}})
      genome.insert(genome.end(), part.begin(), part.end());
    return genome;
  };
  const Genome name(12, 0x85);
  Genome padded = name;
  padded.insert(padded.begin(), 3, 0x80);
  EXPECT_EQ(evaluator.trace(raise_then_test(name, padded)), (Trace{{}, {"p"}, {"p"}}));
  for (const int digit : {0, 3, 11}) {
    Genome other = name;
    ++other[digit];
    EXPECT_EQ(evaluator.trace(raise_then_test(name, other)), Trace(3)) << digit;
  }
}

TEST_P(EvoluEvaluation, ScoresRandomGenomesAsTheReferenceDoes) {
  std::mt19937 random(2);
  const dsl::evolu::Tests tests = random_tests(random, 3, 9);
  std::vector<Genome> genomes;
  for (int i = 0; i < 1200; ++i) genomes.push_back((i % 2 == 0 ? random_bytes : lively_genome)(random, i % 129));
  for (const Genome& pair : {Genome{2, 0x80}, Genome{4, 0x80}}) {
    genomes.emplace_back();
    for (int i = 0; i < 64; ++i) genomes.back().insert(genomes.back().end(), pair.begin(), pair.end());
  }
  genomes[600] = lively_genome(random, 5000);
  dsl::evolu::Language reordered("R");
  reordered.add(dsl::evolu::standard::variables())
      .add(dsl::evolu::standard::output({"p", "q", "r"}))
      .add(dsl::evolu::standard::input({"a", "b"}));
  for (const dsl::evolu::Language& language : {two_by_two(), reordered})
    EXPECT_EQ(Evaluator(language, tests, GetParam().open()).score(genomes),
              Evaluator(language, tests, {}).score(genomes));
}

/// Rule i raises variable i once variable i - 1 is up, and the last one sends. So each signal moves the wave on by one.
TEST_P(EvoluEvaluation, TestsVariablesPastThoseThatFitInAWord) {
  const dsl::evolu::Language language = two_by_two();
  const auto byte_of = [&](Op op) {
    return static_cast<u8>(std::ranges::find(language.commands(), op, [](const auto& each) { return each.standard; }) -
                           language.commands().begin());
  };
  constexpr u8 variables = 40;
  Genome genome{byte_of(Op::var_up), 0x80};
  for (u8 i = 1; i <= variables; ++i) {
    genome.insert(genome.end(), {byte_of(Op::separator), byte_of(Op::if_var_more_0), static_cast<u8>(0x80 + i - 1),
                                 byte_of(i < variables ? Op::var_up : Op::send_signal), static_cast<u8>(0x80 + i)});
  }
  const std::vector<std::string> signals(variables, language.inputs()[0]);
  const Trace trace =
      Evaluator(language, host::evolu::tests_of_signals(language, signals), GetParam().open()).trace(genome);
  ASSERT_EQ(trace.size(), variables + 1);
  for (std::size_t step = 0; step < trace.size(); ++step)
    EXPECT_EQ(trace[step].size(), step == variables ? 1 : 0) << step;
}

TEST_P(EvoluEvaluation, ARareOutputWeighsAsMuchAsCommonSilence) {
  dsl::evolu::Tests tests(1);
  tests.insert(tests.end(), 100, {.input = 0});
  tests.push_back({.input = 0, .expected = {0}});
  // The groups can lose 9, 9 and 10 units, so a unit is 35,714. Silence loses 6 of them, and always sending loses 5.
  EXPECT_EQ(Evaluator(two_by_two(), tests, GetParam().open()).score(std::vector<Genome>{{}, {1, 0x80, 2, 0x80}}),
            (std::vector<i64>{1'000'000 - 6 * 35'714, 1'000'000 - 5 * 357 * 100}));
}

TEST(EvoluEvaluator, SaysWhenCustomCommandsKeepItOnTheReference) {
  dsl::evolu::Language language = two_by_two();
  language.add({.name = "shout", .act = [](auto& program, const dsl::evolu::Parameter&) { program.send("q"); }});
  std::string warning;
  Evaluator evaluator(language, dsl::evolu::Tests(1), cpu_backend().open(),
                      [&](const std::string& text) { warning += text; });
  EXPECT_EQ(evaluator.trace({6}), Trace{{"q"}});
  EXPECT_TRUE(contains(warning, "AB runs on the reference, as 'shout' is a custom command"));
}

}  // namespace
}  // namespace biota::tests
