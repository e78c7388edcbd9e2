// Editing the sources of a live model.
#include <thread>

#include "tests/support/live.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::live::command::Revise;
using host::model::Json;

class Revising : public ::testing::Test {
 protected:
  static host::live::Recipe counter(const std::string& line_end = "\n") {
    write_file("count.hip", "int gain = 1;" + line_end + "int cap = 99;" + line_end +
                                "dimension(4, 2); neighbourhood E = [1, 0]; state { int n; boolean old; }" + line_end +
                                "updater { n = min(n + gain, cap); } mapper { return(n); }" + line_end);
    return {"count.hip"};
  }

  /// Replaces a part of one of the texts that the model runs.
  static Json revise(Sitting& sitting, const std::string& part, const std::string& other, std::size_t source = 0,
                     const std::optional<fs::path>& save_to = std::nullopt) {
    const Json old = sitting.tell("sources").at(source);
    std::string text = old.at("text");
    return sitting.call(
        Revise{old.at("name"), text.replace(text.find(part), part.size(), other), Revise::Action::apply, save_to});
  }

  static Json cell(Sitting& sitting) { return sitting.ask("cell", {{"x", 0}}).at("values"); }

  ScratchFolder scratch_;
};

TEST_F(Revising, KeepsTheFieldsThatStayAndCanBeUndone) {
  Sitting sitting(reference_backend(), counter());
  sitting.step(5);
  EXPECT_EQ(revise(sitting, "int n; boolean old;", "float added = 2.5; int n;").at("why_restarted"), "");
  revise(sitting, "n + gain", "2 * n");
  sitting.step(1);
  EXPECT_EQ(cell(sitting), Json({"2.5", "10"}));
  sitting.rewind(2);
  EXPECT_EQ(cell(sitting), Json({"2", "false"}));
  sitting.step(5);
  EXPECT_EQ(cell(sitting), Json({"2.5", "20"}));
  sitting.tell("undo", {{"count", 2}});
  EXPECT_EQ(sitting.tell("sources")[0].at("text"), read_file("count.hip"));
}

TEST_F(Revising, StartsAgainWhereTheCellsDoNotSuitAndSaysWhy) {
  Sitting sitting(reference_backend(), counter());
  for (const auto& [part, other, why] :
       {std::tuple("boolean old", "int old", "the type of the field 'old' cannot change"),
        std::tuple("(4, 2)", "(5, 2)", "cannot change the size of the grid")}) {
    sitting.step(5);
    EXPECT_TRUE(contains(revise(sitting, part, other).at("why_restarted").get<std::string>(), why));
    EXPECT_EQ(sitting.status().step, 0);
  }
}

TEST_F(Revising, PlacesErrorsAndLeavesTheModelAlone) {
  Sitting sitting(reference_backend(), counter());
  const Json answer = revise(sitting, "+ gain", "+ gian");
  EXPECT_EQ(answer.at("is_applied"), false);
  const Json& message = answer.at("messages").at(0);
  EXPECT_EQ(Json({message.at("line"), message.at("column"), message.at("width")}), Json({4, 23, 4}));
  EXPECT_EQ(sitting.status().past.undo, "");
}

TEST_F(Revising, AConstantThatIsEditedOverridesItsSliderAndOthersDoNot) {
  Sitting sitting(reference_backend(), counter());
  sitting.set("gain", "7");
  sitting.set("cap", "10");
  revise(sitting, "cap = 99", "cap = 12");
  for (int round = 0; round < 2; ++round) {
    sitting.step(1);
    EXPECT_EQ(cell(sitting)[0], "7");
    sitting.step(1);
    EXPECT_EQ(cell(sitting)[0], "12");
    sitting.tell("reset");
  }
}

TEST_F(Revising, SavesInTheFilesOwnMannerWithoutStartingAgain) {
  Sitting sitting(reference_backend(), counter("\r\n"));
  sitting.step(5);
  revise(sitting, "gain = 1", "gain = 2", 0, "count.hip");
  EXPECT_TRUE(read_file("count.hip").starts_with("int gain = 2;\r\nint cap = 99;\r\n"));
  for (int look = 0; look < 4; ++look) std::this_thread::sleep_for(std::chrono::duration<double>(sitting.work()));
  sitting.step(1);
  EXPECT_EQ(cell(sitting)[0], "7");

  // What is typed is saved even if it is faulty.
  EXPECT_EQ(revise(sitting, "updater", "updated", 0, "count.hip").at("is_applied"), false);
  EXPECT_TRUE(contains(sitting.tell("sources")[0].at("on_disk").get<std::string>(), "updated"));
  revise(sitting, "gain = 2", "gain = 3", 0, "copy.hip");
  EXPECT_EQ(sitting.status().title, "copy.hip");
  EXPECT_EQ(sitting.status().step, 6);
}

TEST_F(Revising, EditsTheProgramInACheckpoint) {
  Sitting first(reference_backend(), counter());
  first.set("gain", "4");
  first.step(2);
  first.call(host::live::command::Save{"saved.biota"});
  Sitting sitting(reference_backend(), {"saved.biota"});
  EXPECT_EQ(sitting.tell("sources")[0].at("is_file"), false);
  revise(sitting, "n + gain", "n - gain");
  sitting.step(1);
  EXPECT_EQ(cell(sitting)[0], "4");
  sitting.tell("reset");
  sitting.step(1);
  EXPECT_EQ(cell(sitting)[0], "-4");
}

TEST_F(Revising, ASimulankaProgramGoesOnUnlessItsPropertiesChange) {
  write_file("a.sim",
             "ENVIRONMENT { steps: 1, prize: 5 } SPECIES { Ant { size: 1 } } SPAWN { spawn Ant @ (1, 1); } "
             "FITNESS { return prize; } MUTATE { } EVOLVE { instances: 2 }");
  Sitting sitting(reference_backend(), {"a.sim"});
  sitting.set("prize", "6");
  sitting.step(1);
  EXPECT_EQ(revise(sitting, "return prize", "return 10 * prize").at("why_restarted"), "");
  sitting.step(1);
  EXPECT_EQ(number_named(sitting.status().statistics, "best"), 60);
  EXPECT_EQ(sitting.status().step, 2);
  EXPECT_TRUE(contains(revise(sitting, "size: 1", "girth: 1").at("why_restarted").get<std::string>(), "properties"));
}

TEST_F(Revising, ACritterFileThatAWorldNamesIsEditedWithoutBeingSaved) {
  write_file("a.critter", "1 = 1 --> left;");
  write_file("a.world", "size 6 8\ncritter a.critter 2 2 0\n");
  Sitting sitting(reference_backend(), {"a.world"});
  EXPECT_EQ(revise(sitting, "left", "right", 1).at("why_restarted"), "a.critter is read only as the model starts");
  sitting.step(1);
  EXPECT_EQ(sitting.ask("critter", {{"id", 1}}).at("direction"), 1);
  EXPECT_EQ(read_file("a.critter"), "1 = 1 --> left;");
}

}  // namespace
}  // namespace biota::tests
