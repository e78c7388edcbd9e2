#include "base/diagnostics.hpp"
#include "base/encoding.hpp"
#include "base/text.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using namespace std::string_literals;

TEST(Encoding, EveryWayOfSavingGivesTheSameText) {
  for (const std::string& bytes :
       {"a é\nb"s, "\xEF\xBB\xBF"s + "a é\r\nb", "a\xA0\xE9\rb"s, "a\u00A0é\u200B\nb\x1A"s,
        "\xFF\xFE"s + "a\0 \0\xE9\0\r\0\n\0b\0"s, "\xFE\xFF\0a\0 \0\xE9\0\n\0b"s, "a\0 \0\xE9\0\n\0b\0"s,
        "\0a\0 \0\xE9\0\n\0b"s, "\xFF\xFE\0\0a\0\0\0 \0\0\0\xE9\0\0\0\n\0\0\0b\0\0\0"s}) {
    EXPECT_EQ(decode_text(bytes), "a é\nb");
  }
}

TEST(Encoding, SurrogatePairsAndWindowsQuotesAreDecoded) {
  EXPECT_EQ(decode_text("\xFF\xFE\x3E\xD8\xA0\xDD"), "\U0001F9A0");
  EXPECT_EQ(decode_text("\x93x\x94 é"), "“x” é");
}

TEST(Source, RefusesWhatIsMissingAFolderEndlessOrBinary) {
  const ScratchFolder scratch;
  write_file("picture", "\x89PNG\0\0\0\rIHDR\0\0"s);
  EXPECT_TRUE(contains(error_of([] { Source::read("absent"); }), "cannot read absent: No such file"));
  EXPECT_TRUE(contains(error_of([] { Source::read("."); }), "Is a directory"));
  EXPECT_TRUE(contains(error_of([] { Source::read("/dev/zero"); }), "larger than the 64 MiB"));
  EXPECT_TRUE(contains(error_of([] { Source::read("picture"); }), "neither a text file"));
}

TEST(Diagnostics, ShowTheLineWithACaretUnderTheRightCharacter) {
  const Source source("f.hip", "one\n\té = wrong;\n");
  Diagnostics diagnostics(source);
  diagnostics.error({10, 15}, "no such thing").help("try another");
  EXPECT_EQ(diagnostics.report().text,
            "f.hip:2:6: error: no such thing\n"
            "    2 |  é = wrong;\n"
            "      |      ^~~~~\n"
            "      = help: try another\n");
}

TEST(Diagnostics, StayShortForLongLinesAndManyErrors) {
  const Source source("f.hip", std::string(1'000'000, 'x'));
  Diagnostics diagnostics(source);
  for (u32 i = 0; i < 1000; ++i) diagnostics.error({1000 * i, 1'000'000}, "bad");
  EXPECT_LT(diagnostics.report().text.size(), 30'000);
  EXPECT_TRUE(contains(diagnostics.report().text, "stopped after 50 errors"));
}

TEST(Suggestions, FindSlipsAndAbbreviationsButNotStrangers) {
  const std::vector<std::string> names{"alive", "col", "count", "height"};
  EXPECT_EQ(closest_word("hieght", names), "height");
  EXPECT_EQ(closest_word("Alive", names), "alive");
  EXPECT_EQ(closest_word("column", names), "col");
  EXPECT_EQ(closest_word("zebra", names), std::nullopt);
}

}  // namespace
}  // namespace biota::tests
