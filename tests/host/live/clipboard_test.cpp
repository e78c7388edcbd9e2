// An automaton's palette, and copying, turning and pasting its cells.
#include "tests/support/live.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::model::Json;

Json column_of(const Json& list, const char* member) {
  Json column = Json::array();
  for (const Json& each : list) column.push_back(each.at(member));
  return column;
}

TEST(Palette, NamesWireworldsStatesInTheMappersColoursAndStartsWithCopper) {
  Sitting sitting(reference_backend(), {source_folder / "examples/hipster/wireworld.hip"});
  const Json palette = sitting.ask("palette");
  EXPECT_EQ(column_of(palette.at("states"), "name"), Json({"board", "head", "tail", "copper"}));
  EXPECT_EQ(column_of(palette.at("states"), "colour"), Json({0x07231B, 0xFFFFFF, 0x38BDF8, 0xA8621B}));
  EXPECT_EQ(palette.at("usual"), 3);
  sitting.edit("erase", {{"x", 0}, {"width", 160}, {"height", 100}});
  EXPECT_EQ(sitting.ask("bounds"), nullptr);
  EXPECT_EQ(sitting.ask("palette").at("states"), palette.at("states"));
}

TEST(Palette, HasEveryStateOfAPatternsRule) {
  Sitting sitting(reference_backend(), {{}, {}, {.options = {{"rule", "345/2/4"}, {"size", "8x8"}}}});
  EXPECT_EQ(column_of(sitting.ask("palette").at("states"), "values"), Json::parse(R"([["0"], ["1"], ["2"], ["3"]])"));
}

TEST(Palette, StartsWithValuesThatGrayScottSurvives) {
  Sitting sitting(cpu_backend(), {source_folder / "examples/hipster/gray_scott.hip"});
  sitting.step(1500);
  const Json palette = sitting.ask("palette");
  const Json values = palette.at("states").at(palette.at("usual").get<std::size_t>()).at("values");
  for (const Json& ink : {Json{{"u", values[0]}, {"v", values[1]}}, Json{{"u", "1"}, {"v", "1"}}}) {
    EXPECT_EQ(sitting.status().warning, "");
    for (const int radius : {0, 5, 20})
      sitting.edit("paint", {{"x", 5}, {"y", 10 * radius}, {"to_x", 300}, {"radius", radius}, {"values", ink}});
    sitting.step(300);
  }
  EXPECT_TRUE(contains(sitting.status().warning, "NaN"));
}

class Clipboard : public BackendTest {
 protected:
  /// Top row first, with a dot for the default.
  static std::string rows_of(Sitting& sitting, int left, int bottom, int width, int height) {
    std::string rows;
    for (int y = bottom + height - 1; y >= bottom; --y) {
      for (int x = left; x < left + width; ++x) {
        const std::string value = sitting.ask("cell", {{"x", x}, {"y", y}}).at("values").back();
        rows += value == "0" ? '.' : value[0];
      }
      rows += '/';
    }
    return rows;
  }

  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(Clipboard);

TEST_P(Clipboard, PastesInEachOfTheEightOrientations) {
  Sitting sitting(GetParam(), {source_folder / "examples/patterns/star_wars.rle"});
  const Json box{{"x", 4999}, {"y", 4999}, {"width", 3}, {"height", 3}};
  const char* expected[] = {"123/1../.../", "11./.2./.3./", "..1/321/.../", "3../2../11./",
                            "321/..1/.../", ".3./.2./11./", "1../123/.../", "11./2../3../"};
  for (int way = 0; way < 8; ++way) {
    sitting.edit("paste", {{"text", "x = 3, y = 2\nABC$A!"},
                           {"x", 5000},
                           {"y", way % 2 == 0 ? 5001 : 5000},
                           {"turns", way % 4},
                           {"mirrored", way >= 4}});
    EXPECT_EQ(rows_of(sitting, 4999, 4999, 3, 3), expected[way]) << way;
    sitting.edit("erase", box);
  }
}

TEST_P(Clipboard, CopiesEveryFieldExactlyAndTurnsInPlace) {
  write_file(
      "two.hip",
      "dimension(9, 7); neighbourhood E = [1, 0]; state { float f = 1.0; int n; } updater { } mapper { return(n); } "
      "initialiser some { cell [1, 2] { f = 0.1; n = 4; } cell [2, 2] n = 5; cell [1, 1] n = 6; }");
  Sitting sitting(GetParam(), {"two.hip"});
  const Json box{{"x", 1}, {"y", 1}, {"width", 2}, {"height", 2}};
  const Json text = sitting.ask("copy", box).at("text");
  EXPECT_EQ(sitting.ask("preview", {{"text", text}}).at("pixels"), Json({4, 5, 6, -1}));
  sitting.edit("paste", {{"text", text}, {"x", 6}, {"y", 5}});
  EXPECT_EQ(rows_of(sitting, 5, 4, 2, 2), "45/6./");
  EXPECT_EQ(sitting.ask("cell", {{"x", 5}, {"y", 5}}).at("values"), Json({"0.1", "4"}));

  Json turning = box;
  turning["turns"] = 1;
  EXPECT_EQ(sitting.edit("turn", turning), box);
  EXPECT_EQ(rows_of(sitting, 1, 1, 2, 2), "64/.5/");
  const u64 before = sitting.hash();
  EXPECT_TRUE(contains(error_of([&] {
                         sitting.edit("turn", {{"x", 0}, {"y", 1}, {"width", 9}, {"height", 1}, {"turns", 3}});
                       }),
                       "does not fit"));
  EXPECT_TRUE(contains(error_of([&] {
                         sitting.edit("paste", {{"text", R"({"fields": {"n": [[1]], "m": [[1]]}})"}, {"x", 3}});
                       }),
                       "has a field 'm', which these cells lack"));
  EXPECT_EQ(sitting.hash(), before);
}

TEST_P(Clipboard, CopiesAPatternAsRleFromASelectionThatPassesItsGrid) {
  write_file("glider.rle", "#CXRLE Pos=0,0\nbo$2bo$3o!");
  Sitting sitting(GetParam(), {"glider.rle", {}, {.options = {{"algorithm", "dense"}}}});
  EXPECT_EQ(sitting.ask("copy", {{"x", -2000}, {"y", -2000}, {"width", 4000}, {"height", 4000}}).at("text"),
            "x = 3, y = 3\nbo$2bo$3o!\n");
}

}  // namespace
}  // namespace biota::tests
