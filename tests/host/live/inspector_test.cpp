// Looking into and editing each kind of model, on every back end.
#include "host/model/inspector.hpp"
#include "host/live/series.hpp"
#include "kernels/automata/live.hpp"
#include "tests/support/critters.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

using host::model::Json;
using host::model::Simulation;

host::io::Image live_picture(Simulation& simulation, const kernels::Viewport& viewport) {
  host::io::Image image = host::io::Image::filled(viewport.width, viewport.height, 0);
  for (bool settled = false; !settled;) settled = simulation.inspector().draw(viewport, Json(), {image.pixels.data()});
  return image;
}

/// The least that a new language gives.
class Counter final : public Simulation {
 public:
  std::string_view kind() const override { return "counter"; }
  std::string description() const override { return ""; }
  u64 seed() const override { return 0; }
  u64 step() const override { return step_; }
  u64 updates() const override { return step_; }
  void take_steps(u64 steps) override { step_ += steps; }
  std::vector<host::model::Statistic> statistics() override { return {}; }
  u64 hash() override { return step_; }
  host::model::Canvas canvas() const override { return {3, 2}; }
  host::io::Image render(const kernels::Viewport& viewport) override {
    return host::io::Image::filled(viewport.width, viewport.height, step_);
  }
  host::model::Exporter exporter(std::string_view /*option*/, const fs::path& /*path*/) override { return {}; }
  void save(host::io::CheckpointWriter& /*checkpoint*/) override {}

 private:
  u64 step_ = 0;
};

TEST(AModelWithoutAnInspector, IsShownAsItRenders) {
  Counter counter;
  counter.advance(7);
  EXPECT_EQ(live_picture(counter, {0, 2, 1, 3, 2}).pixels, std::vector<u32>(6, 7));
  EXPECT_EQ(counter.inspector().canvas().width, 3);
  EXPECT_EQ(counter.inspector().ask("about", Json()), Json::object());
  EXPECT_THROW(counter.inspector().edit("paint", Json()), host::model::NotFound);
}

class Inspecting : public BackendTest {
 protected:
  static std::unique_ptr<Simulation> start(const std::string& name, std::string_view text) {
    write_file(name, text);
    return GetParam().run(name);
  }

  ScratchFolder scratch_;
};
BIOTA_ON_EACH_BACKEND(Inspecting);

TEST_P(Inspecting, ShowsALoneCellFromFarOut) {
  for (const auto& [type, value, test] : {std::tuple("boolean", "true", "v"), std::tuple("float", "0.5", "v > 0.0")}) {
    const auto grid =
        start("lone.hip",
              fmt::format(
                  "dimension(700, 500); neighbourhood E = [1, 0]; state {{ {} v; }} updater {{ }} "
                  "mapper {{ if {} then return(0xFEFEFE); return(0); }} initialiser one {{ cell [421, 263] v = {}; }}",
                  type, test, value));
    for (const f64 scale : {1.5, 7.3, 35.0, 350.0}) {
      // A pixel takes the cells whose centres it covers.
      const int column = static_cast<int>(421.5 / scale - 1e-9);
      const int row = static_cast<int>((500 - 263.5) / scale);
      const int left = std::max(column - 10, 0);
      const int top = std::max(row - 8, 0);
      const host::io::Image image = live_picture(*grid, {left * scale, 500 - top * scale, scale, 20, 15});
      for (int i = 0; i < 20 * 15; ++i) {
        const bool is_the_one = i == (row - top) * 20 + column - left;
        ASSERT_EQ((image.pixels[i] & 0xFF) >= 0x7F, is_the_one) << type << " at " << scale << ", pixel " << i;
      }
    }
  }
}

TEST_P(Inspecting, PaintsAGliderThatCrossesTheEdge) {
  const auto life = GetParam().run(source_folder / "examples/hipster/life.hip",
                                   {.settings = {{"width", "20"}, {"height", "10"}, {"density", "0"}}});
  for (const Json& stroke :
       {Json{{"x", 17}, {"y", 0}, {"to_x", 19}}, Json{{"x", 19}, {"y", 1}}, Json{{"x", 18}, {"y", 2}}}) {
    Json edit = stroke;
    edit["values"] = {{"alive", true}};
    life->inspector().edit("paint", edit);
  }
  life->advance(4);
  EXPECT_EQ(number_named(life->statistics(), "alive"), 5);
  for (const auto& [x, y] : {std::pair(18, 9), {19, 9}, {0, 9}, {0, 0}, {19, 1}})
    EXPECT_EQ(life->inspector().ask("cell", Json{{"x", x}, {"y", y}}).at("values")[0], "true") << x << ", " << y;
}

TEST_P(Inspecting, PaintsAValueThatTheProgramNeverMakes) {
  const auto grid = start(
      "shift.hip",
      "dimension(8 cyclic, 3); neighbourhood W = [-1, 0]; state { int v; } updater { v = W:v; } mapper { return(v); }");
  grid->inspector().edit("paint", Json{{"x", 2}, {"y", 1}, {"values", {{"v", "-100000"}}}});
  grid->advance(3);
  EXPECT_EQ(grid->inspector().ask("cell", Json{{"x", 5}, {"y", 1}}).at("values")[0], "-100000");
  EXPECT_EQ(error_of([&] {
              grid->inspector().edit("paint", Json{{"x", 0}, {"y", 0}, {"values", {{"v", "soon"}}}});
            }),
            "'soon' is not a value for the int field 'v'");
}

TEST_P(Inspecting, StacksALinesLatestGenerations) {
  const auto line = start(
      "clock.hip",
      "dimension(4 cyclic); neighbourhood E = [1]; state { int t; } updater { t = t + 1; } mapper { return(t); }");
  const int lines = static_cast<int>(line->inspector().canvas().height);
  u32 now = 0;
  for (const u64 steps : {5, 200, 31, 31, 3}) {
    line->advance(steps);
    now += steps;
    const host::io::Image image = live_picture(*line, {0, static_cast<f64>(lines), 1, 1, lines});
    const u32 oldest = now < static_cast<u32>(lines) ? 0 : now - lines + 1;
    for (int row = 0; row < lines; ++row)
      ASSERT_EQ(image.pixels[row] & 0xFFFFFF, oldest + row <= now ? oldest + row : kernels::beyond_grid_colour);
  }
}

TEST_P(Inspecting, ShowsALoneCritterFromFarOut) {
  write_file("a.critter", "1 = 1 --> wait;");
  const auto world = start("wide.world", "size 200 280\ncritter a.critter 77 141 0\n");
  const host::io::Image image = live_picture(*world, {0, 180, 9, 20, 20});
  EXPECT_EQ(std::count_if(image.pixels.begin(), image.pixels.end(), [](u32 pixel) { return (pixel & 0xFF) > 0x80; }),
            1);
}

TEST_P(Inspecting, PlacesAllCrittersOrNone) {
  const auto world = start("bare.world", "size 6 8\nrock 2 2\n");
  const u64 before = world->hash();
  Json edit{{"type", "critter"},
            {"program", "1 = 1 --> left;"},
            {"mem", {9, 2, 3, 1, 100, 1, 0, 5, 42}},
            {"positions", {{{"col", 1}, {"row", 2}}, {{"col", 2}, {"row", 2}}}}};
  EXPECT_EQ(error_of([&] { world->inspector().edit("place", edit); }), "column 2, row 2 already has a rock");
  EXPECT_EQ(world->hash(), before);
  edit["positions"][1]["row"] = 3;
  EXPECT_EQ(world->inspector().edit("place", edit).at("first_id"), 1);
  world->advance(1);
  EXPECT_EQ(world->inspector().ask("critter", Json{{"id", 2}}).at("mem"), Json({9, 2, 3, 1, 99, 1, 0, 5, 42}));
}

class EditedWorld : public ::testing::TestWithParam<u32> {};
INSTANTIATE_TEST_SUITE_P(Random, EditedWorld, ::testing::Range(0U, random_program_count(3)));

TEST_P(EditedWorld, StaysTheSameOnEveryBackEnd) {
  const ScratchFolder scratch;
  const auto written = write_random_world(GetParam());
  const auto history = [&](const BackendCase& backend) {
    const auto world = backend.run(written.first, written.second);
    std::string lines;
    const auto attempt = [&](const std::string& name, const Json& edit) {
      lines += error_of([&] { lines += world->inspector().edit(name, edit).dump(); });
    };
    for (int round = 0; round < 6; ++round) {
      for (const char* type : {"rock", "food", "critter"})
        attempt("place",
                {{"type", type}, {"count", 3}, {"program", random_rules(round, kernels::critters::spring_2014())}});
      attempt("clear", {{"col", round}, {"row", round}});
      for (int id = 1; id < 40; ++id) {
        const char* actions[] = {"forward", "bud", "mate", "attack", "serve", "eat", "tag", "left"};
        attempt(id % 13 == round      ? "remove"
                : id % 3 == round % 3 ? "control"
                                      : "release",
                {{"id", id}, {"action", actions[id % 8]}, {"argument", id}});
        lines += error_of([&] { lines += world->inspector().ask("critter", Json{{"id", 3 * id}}).dump(); });
      }
      world->advance(2);
      lines += fingerprint(*world) + '\n';
    }
    save_checkpoint(*world, "edited.biota");
    EXPECT_EQ(backend.run("edited.biota")->hash(), world->hash());
    return lines;
  };
  const std::string expected = history(reference_backend());
  for (const BackendCase& backend : each_critter_backend()) EXPECT_EQ(history(backend), expected) << backend;
}

TEST(Series, KeepsTheEndsOfALongRunInFewPoints) {
  host::live::Series series;
  for (i64 step = 0; step <= 100'000; ++step) series.add(step, {{"twice", 2 * step}});
  const Json json = series.to_json();
  const std::vector<i64> steps = json.at("steps");
  EXPECT_GT(steps.size(), 200);
  EXPECT_LE(steps.size(), 512);
  EXPECT_EQ(steps.front(), 0);
  EXPECT_EQ(steps.back(), 100'000);
  for (std::size_t i = 1; i < steps.size(); ++i) {
    EXPECT_LT(steps[i] - steps[i - 1], 1000);
    EXPECT_EQ(json.at("lines")[0].at("values")[i], 2 * steps[i]);
  }
}

}  // namespace
}  // namespace biota::tests
