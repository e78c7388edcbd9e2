// Input far past the limits is refused with its cause. A parser that is quadratic or recurses would never get there.
#include "dsl/evolu/text_form.hpp"
#include "host/languages/languages.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

/// Each {0} is the number of the copy.
std::string many_of(const char* piece, int count = 100'000) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(piece), i);
  return text;
}

std::string refusal_of(const char* language, const std::string& text) {
  return error_of([&] { host::languages::named(language).check({"huge", text}, {}); });
}

TEST(HugeInput, InSimulanka) {
  const auto program = [](const std::string& keys, const std::string& species, const std::string& code) {
    return "ENVIRONMENT {" + keys + "} SPECIES {" + species + "} SPAWN {" + code +
           "} FITNESS {} MUTATE {} EVOLVE { instances: 1 }";
  };
  EXPECT_TRUE(
      contains(refusal_of("simulanka", program(many_of("k{0}: 1,"), "", many_of("k{0} = \"{0}\";"))), "too large"));
  EXPECT_TRUE(contains(refusal_of("simulanka", program("", many_of("S{0} {{ p{0}: 1 }}"), "")), "too large"));
  EXPECT_TRUE(
      contains(refusal_of("simulanka", program(many_of("k{0}: 1,"), "", many_of("a = q{0};"))), "'q0' is not defined"));
  EXPECT_TRUE(contains(refusal_of("simulanka", program("", "", std::string(1 << 20, '('))), "nesting is too deep"));
}

TEST(HugeInput, InEvolu) {
  const std::string head = "language = 'L'\noutputs = ['b']\n";
  EXPECT_TRUE(contains(refusal_of("evolu", head + many_of("a.") + "b = 1"), "no dotted keys"));
  EXPECT_TRUE(
      contains(refusal_of("evolu", head + R"(a = """\"""""  # ')" + "\n[" + many_of("'a'.") + "b]"), "no dotted keys"));
  EXPECT_TRUE(contains(refusal_of("evolu", head + "inputs = [" + many_of("'s{0}',") + "]"), "may have 63 inputs"));
  EXPECT_TRUE(contains(refusal_of("evolu", head + "inputs = ['a']\n[[test]]\nsteps = [" + many_of("'z',") + "]"),
                       "stopped after 50 errors"));
  const std::string listing = "language L\noutputs b\ninputs " + many_of("s{0} ", 1000) + many_of("\nif_signal z");
  EXPECT_TRUE(contains(error_of([&] { dsl::evolu::read_listing({"huge", listing}); }), "stopped after 50 errors"));
}

TEST(HugeInput, OfDotsInATasksStringsAndCommentsIsRead) {
  EXPECT_EQ(refusal_of("evolu", "language = 'L'\ninputs = ['a.']\noutputs = [\"b\"]\n[[test]]\nsteps = [\n" +
                                    many_of("'a.', \"a.\", # it's.\n", 600) + "]"),
            "no error");
}

}  // namespace
}  // namespace biota::tests
