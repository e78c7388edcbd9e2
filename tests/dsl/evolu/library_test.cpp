// Evolu Lang as a library, its text forms, and task files.
#include "dsl/evolu/program.hpp"
#include "dsl/evolu/strip.hpp"
#include "dsl/evolu/text_form.hpp"
#include "tests/support/evolu.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

namespace evolu = dsl::evolu;

/// What it sends, with a bar before each signal.
std::string sent(evolu::Program program, std::string_view signals) {
  std::string text;
  program.listen([&](const std::string& output) { text += output; }).start();
  for (const char signal : signals) {
    text += '|';
    program.signal(std::string(1, signal));
  }
  return text;
}

evolu::Listing listing_of(const std::string& text) { return evolu::read_listing(Source("a.txt", text)); }

TEST(EvoluLibrary, CustomCommandsTakeNumbersAndLists) {
  std::string log;
  bool is_day = false;
  evolu::Language language("ROBOT");
  language.add({.name = "if_day", .test = [&](evolu::Program&, const evolu::Parameter&) { return is_day; }})
      .add({.name = "walk",
            .act = [&](evolu::Program&,
                       const evolu::Parameter& far) { log += std::to_string(far.number().value_or(0)); }})
      .add({.name = "turn", .choices = {"L", "R"}, .act = [&](evolu::Program&, const evolu::Parameter& way) {
              log += "LR"[way.choice(2)];
            }});
  // With four commands, 7 is `turn` again and 4 is the separator.
  evolu::Program program(language, {0x85, 2, 0x81, 0x82, 4, 7, 0x83, 1});
  program.run();
  EXPECT_EQ(log, "130");
  is_day = true;
  program.run().run();
  EXPECT_EQ(log, "130RR");
  EXPECT_EQ(to_listing(language, program.rules()), "language ROBOT\n\nrule\n  walk 130\n\nrule\n  turn R\n  if_day\n");
  EXPECT_TRUE(contains(error_of([&] { language.add({.name = "idle"}); }), "needs either a test or an action"));
}

TEST(EvoluLibrary, ASourceNamesItsLanguageInAnyCaseAndKeepsEveryByte) {
  evolu::Languages languages;
  const evolu::Program program(languages.add(two_by_two()), {2, 0x81, ':', 0, 0xFF});
  EXPECT_EQ(program.to_source(), std::string("EVOLU:AB:\x02\x81:\0\xFF", 14));
  EXPECT_EQ(languages.compile(program.to_source()).genome(), program.genome());
  EXPECT_EQ(sent(languages.compile("EVOLU:ab:\x02\x81"), "a"), "q|");
  EXPECT_TRUE(contains(error_of([&] { languages.compile("EVOLV:AB:"); }), "byte 0: an Evolu source starts with"));
  EXPECT_TRUE(contains(error_of([&] { languages.compile("EVOLU:AB"); }), "byte 6: the language's name has no ':'"));
  EXPECT_TRUE(
      contains(error_of([&] { languages.compile("EVOLU:CD:"); }), "byte 6: the language CD is not known. Known: AB"));
}

TEST(EvoluLibrary, ASignalFromAListenerWaitsForThePassToEnd) {
  const evolu::Language language = two_by_two();
  evolu::Program program(language, {1, 0x80, 2, 0x80, 2, 0x80, 0, 1, 0x81, 2, 0x81});
  std::string text;
  program.listen([&](const std::string& output) {
    text += output;
    if (output == "p") program.signal("b");
  });
  program.signal("a");
  EXPECT_EQ(text, "ppqq");
  EXPECT_TRUE(contains(error_of([&] { program.signal("z"); }), "'z' is not an input. The inputs are a, b"));
}

TEST(EvoluText, ListingsRoundTripAndStrippingChangesNoOutput) {
  const evolu::Language language = two_by_two();
  std::mt19937 random(1);
  for (int trial = 0; trial < 1500; ++trial) {
    const evolu::Genome genome = (trial % 3 == 0 ? random_bytes : lively_genome)(random, trial % 90);
    const std::string text = to_listing(language, language.decode(genome));
    const evolu::Genome assembled = language.encode(listing_of(text).rules);
    ASSERT_EQ(to_listing(language, language.decode(assembled)), text);
    const std::string expected = sent({language, genome}, "abbaaababbbbaaba");
    ASSERT_EQ(sent({language, assembled}, "abbaaababbbbaaba"), expected);
    ASSERT_EQ(sent({language, language.encode(strip(language, language.decode(genome)))}, "abbaaababbbbaaba"), expected)
        << text;
  }
}

TEST(EvoluText, StrippingLeavesOnlyWhatMatters) {
  const std::string head = "language AB\ninputs a b\noutputs p q\n";
  const evolu::Listing listing = listing_of(head + R"(
    rule  # 5 is never raised
      if_var_more_0 5
      send_signal p
    rule
      var_up 340282366920938463463374607431768211456
      var_up 9
      send_signal
    rule
      send_signal q
      if_var_more_0 340282366920938463463374607431768211456
      if_signal
      if_signal b)");
  EXPECT_EQ(listing.rules[1][0].parameter.bytes().size(), 19) << "2^128 is 4 x 128^18";
  EXPECT_EQ(to_listing(listing.language, strip(listing.language, listing.rules)),
            head + "\nrule\n  var_up 0\n\nrule\n  if_signal b\n  if_var_more_0 0\n  send_signal q\n");
  const std::string report = error_of([&] { listing_of(head + "rule\n var_upp 1\n send_signal z\n var_up -1"); });
  for (const char* part :
       {"a.txt:5:2", "did you mean 'var_up'?", "a.txt:6:14: error: 'z' is not one of p, q", "a.txt:7:9"})
    EXPECT_TRUE(contains(report, part));
}

TEST(EvoluTask, FaultsHaveTheirPlaceAndCause) {
  const std::string head = "language = \"L\"\ninputs = [\"é\", \"b\"]\noutputs = [\"p\"]\n";
  const std::string test = "[[test]]\nsteps = [\"b\"]\n";
  const std::pair<std::string, const char*> cases[] = {
      {head + "population = \n", "t.toml:4:14: error:"},
      {head + "populaton = 5\n" + test, "t.toml:4:1: error: there is no key 'populaton'"},
      {head + "population = 1.5\n" + test, "t.toml:4:14: error: 'population' must be a whole number from 2"},
      {head + "mutation_rate = 2\n" + test, "'mutation_rate' must be a number from 0 to 1"},
      {head, "at least one [[test]]"},
      {head + "[[test]]\nsteps = [\"é\", \"c\"]", "t.toml:5:15: error: 'c' is not an input"},
      {head + "[[test]]\nsteps = [\"b -> q\"]", "'q' is not an output"},
      {head + "[[test]]\nsteps = [\"b ->\"]", "no output follows the arrow"},
      {head + "[[test]]\nsteps = [1]", "'steps' must be a list of one or more strings"},
      {"language = \"A B\"\ninputs = [\"b\", \"b\"]\noutputs = [\"p\"]\n" + test,
       "t.toml:1:12: error: 'A B' cannot name a language"},
      {"language = \"A\"\ninputs = [\"b\", \"b\"]\noutputs = [\"p\"]\n" + test,
       "t.toml:2:16: error: 'b' is given twice"},
  };
  for (const auto& one : cases)
    EXPECT_TRUE(contains(error_of([&] { evolu::read_task(Source("t.toml", one.first), {}, {}); }), one.second));

  std::string warnings;
  const evolu::Task task = evolu::read_task(
      Source("t.toml", head + test + "[[test]]\nsteps = [\"b -> p, p\"]\n[[test]]\nsteps = [\"-> p\"]"),
      {{"population", "2048"}}, [&](const std::string& text) { warnings += text; });
  EXPECT_TRUE(contains(warnings, "t.toml:7:10: warning: an earlier test expects something else"));
  EXPECT_EQ(task.breeding.islands, 2);
  EXPECT_EQ(task.tests[3].expected.size(), 2);
  EXPECT_EQ(task.tests.back().input, kernels::evolu::start_signal);
}

}  // namespace
}  // namespace biota::tests
