// Critters: colouring, selecting, placing things, the census, and new worlds.
#include <GLFW/glfw3.h>

#include <random>

#include "base/source.hpp"
#include "base/text.hpp"
#include "dsl/critter/dialects.hpp"
#include "kernels/critters/render.hpp"
#include "viewer/panels/critter_card.hpp"
#include "viewer/panels/lineage_plot.hpp"
#include "viewer/panels/values.hpp"

namespace biota::viewer {
namespace {

const std::vector<std::string> colouring_names{"species", "genome", "energy"};

class CritterPanel final : public Panel {
 public:
  using Panel::Panel;

  bool has_tool() const override { return tool_ != select; }
  Json look() const override { return colouring_ ? Json{{"colour", colouring_names[*colouring_]}} : Json::object(); }

  std::vector<FileFilter> dump_formats() const override {
    return {Panel::dump_formats()[0],
            {"The commonest genome", {".critter"}},
            {"A map as text", {".txt"}},
            {"A Muller plot", {".svg"}}};
  }

  std::vector<Shortcut> shortcuts() override {
    std::vector<Shortcut> list = card_.shortcuts();
    list.push_back({{}, "1 to 5", "Select, rock, food, critter, clear"});
    for (int tool = select; tool <= clear; ++tool)
      list.push_back(
          {{{GLFW_KEY_1 + tool}}, "", "", [this, tool] { tool_ = channel_.may(Level::write) ? tool : select; }});
    list.push_back({{{GLFW_KEY_C}}, "C", "Colour by species, genome or energy", [this] {
                      colouring_ = (colouring_.value_or(0) + 1) % 3;
                    }});
    return list;
  }

  void show_top() override {
    const Json& world = about();
    if (world.is_null()) return;
    if (section("World")) {
      segments({"Select", "Rock", "Food", "Critter", "Clear"}, tool_, channel_.may(Level::write) ? SIZE_MAX : 1);
      if (tool_ != select && tool_ != clear) show_placing(world);
      int colouring = colouring_.value_or(
          std::find(colouring_names.begin(), colouring_names.end(), world.at("colour").get<std::string>()) -
          colouring_names.begin());
      row_name("Colour by");
      if (drop_down("Colouring", colouring_names, colouring)) colouring_ = colouring;
    }
    if (section("Selected critter")) card_.show();
  }

  void show_bottom() override {
    const Json& world = about();
    if (world.is_null()) return;
    if (section("Genomes") && is_counted("Genomes")) show_census();
    if (section("Lineages") && is_counted("Lineages")) lineages_.show(channel_, counted_version_);
    if (section("New world", false)) show_new_world(world);
    if (section("Constants", false)) constants_.show(channel_, world.at("constants"));
  }

  std::string point(const Pointer& pointer, ImDrawList& overlay) override {
    // A critter keeps its number when its run is rewound, but not in another run.
    const Status& status = channel_.status();
    if (std::exchange(step_seen_, status.step) > status.step &&
        parse_count(status.past.last_step) <= BigInt(status.step))
      card_.select(std::nullopt);
    if (about().is_null()) return "";
    // An older server does not name its dialect, which then counts rows as the first does.
    const auto named = std::ranges::find(dsl::critter::dialect_names, about().value("dialect", ""));
    const dsl::critter::Dialect dialect = dsl::critter::dialect_numbered(named - dsl::critter::dialect_names.begin());
    card_.update(look(), dialect, overlay);
    if (!pointer.at) return "";
    const kernels::critters::Spot spot = kernels::critters::locate({pointer.at->x, pointer.at->y}).spot;
    const Json place{{"col", spot.column}, {"row", dsl::critter::place_of(spot, dialect).row}};
    if (pointer.clicked && tool_ == select) {
      channel_.send(
          command::Ask{"hex", place}, [this](const Json& hex) { choose(hex.at("critter")); },
          [this](const std::string& /*error*/) { choose(nullptr); });
    }
    if (pointer.pressed) has_placed_ = std::make_shared<bool>(false);
    if (pointer.held && tool_ != select && (std::exchange(last_touched_, place) != place || pointer.pressed))
      use_tool(place, pointer.pressed);

    const Json& hex = hex_.ask(channel_, "hex", place);
    if (hex.is_null()) return "";
    outline_hex(overlay, view_, place, dialect, faded(colours::text, 90));
    const std::string where = fmt::format("column {}, row {}", hex.at("col").get<int>(), hex.at("row").get<int>());
    if (!hex.at("critter").is_null())
      return fmt::format("{} at {}", hex.at("critter").at("species").get<std::string>(), where);
    if (hex.at("food") > 0) return fmt::format("{} food at {}", with_commas(hex.at("food")), where);
    return hex.at("rock") ? "rock at " + where : where;
  }

 private:
  enum Tool { select, rock, food, critter, clear };

  void choose(const Json& found) {
    card_.select(found.is_null() ? std::nullopt : std::optional(found.at("id").get<u64>()));
  }

  /// What the tool places, without where.
  Json thing() const {
    if (tool_ != critter) return {{"type", tool_ == rock ? "rock" : "food"}, {"amount", amount_}};
    Json chosen = species_ < std::ssize(kinds_) ? kinds_[species_] : Json::object();
    chosen["type"] = "critter";
    return chosen;
  }

  /// A drag passes over hexes that are taken without complaint.
  void use_tool(const Json& place, bool complains) {
    Json edit = tool_ == clear ? place : thing();
    edit["positions"] = Json::array({place});
    edit["continues"] = *has_placed_;
    channel_.send(
        command::Edit{tool_ == clear ? "clear" : "place", edit},
        [has_placed = has_placed_](const Json& /*answer*/) { *has_placed = true; },
        [&channel = channel_, complains](const std::string& error) {
          if (complains) channel.notify(error, true);
        });
  }

  void show_species(const Json& world) {
    std::vector<std::string> names;
    kinds_.clear();
    const auto offer = [&](std::string name, Json kind) {
      names.push_back(std::move(name));
      kinds_.push_back(std::move(kind));
    };
    if (!loaded_.is_null()) offer(loaded_.at("name"), loaded_);
    for (std::size_t i = 0; i < world.at("founders").size(); ++i) offer(world.at("founders")[i], {{"founder", i}});
    if (card_.selected()) offer("like the selected", {{"like", *card_.selected()}});
    row_name("Species");
    drop_down("Species", names, species_);
    if (!button("Load a critter file", share_of_row(1))) return;
    files_.ask_to_open("Load a critter", {{"Critters", {".critter", ".txt"}}},
                       [this](const std::filesystem::path& path) {
                         loaded_ = {{"name", path.filename().string()}, {"program", Source::read(path).text()}};
                         species_ = 0;
                       });
  }

  void show_placing(const Json& world) {
    if (tool_ == critter) show_species(world);
    if (tool_ == food) {
      row_name("Amount");
      number_box("Amount", amount_, 1, kernels::critters::max_food);
    }
    const float width = share_of_row(2);
    ImGui::SetNextItemWidth(width);
    number_box("How many", count_, 1, 10'000'000);
    ImGui::SameLine();
    if (!button("Place at random", width)) return;
    Json edit = thing();
    edit["count"] = count_;
    channel_.edit("place", edit);
  }

  i64 population() const {
    const std::vector<host::model::Statistic>& statistics = channel_.status().statistics;
    return statistics.empty() ? 0 : static_cast<i64>(statistics[0].number());
  }

  /// A count visits every critter, so a large world that is running is counted only on request.
  bool is_counted(const char* section_name) {
    const bool is_cheap = population() < 50'000;
    ImGui::PushID(section_name);
    if (is_cheap || (!channel_.is_running() && counted_version_ == 0) || button("Count now", share_of_row(1)))
      counted_version_ = channel_.status().version;
    ImGui::PopID();
    return counted_version_ != 0;
  }

  void show_census() {
    Json question = look();
    question["most"] = 8;
    const Json& census = census_.ask(channel_, "census", question, counted_version_);
    if (census.is_null()) return;
    for (const Json& genome : census.at("genomes")) {
      const ImVec2 start = ImGui::GetCursorPos();
      ImGui::PushID(static_cast<int>(&genome - &census.at("genomes")[0]));
      if (ImGui::Selectable("", false)) card_.select(genome.at("eldest").get<u64>());
      ImGui::PopID();
      ImGui::SetCursorPos(start);
      fact(fmt::format("{}, {}", genome.at("species").get<std::string>(), count_of(genome.at("rules"), "rule")),
           with_commas(genome.at("count")));
      ImGui::SetCursorPosY(ImGui::GetCursorPosY() - scaled(5));
      meter(genome.at("count").get<f64>() / census.at("genomes")[0].at("count").get<f64>(),
            colour_of(genome.at("colour")));
    }
    paragraph(fmt::format("Of {}. Click one to select its eldest.", count_of(census.at("distinct"), "genome")));
  }

  void show_new_world(const Json& world) {
    const DisabledIf unless_admin(!channel_.may(Level::admin));
    if (size_.x == 0) size_ = {world.at("cols"), world.at("rows")};
    row_name("Columns");
    number_box("Columns", size_.x, 1, 1'000'000);
    row_name("Rows");
    number_box("Rows", size_.y, 1, 1'000'000);
    Json edit{{"cols", size_.x}, {"rows", size_.y}};
    for (auto& [name, percent] : shares_) {
      row_name(name);
      slider(name + " share", percent, 0, 30, "%d%% of hexes");
      edit[lower_case(name)] = percent / 100.0;
    }
    if (!button("New random world", share_of_row(1), true)) return;
    edit["seed"] = std::random_device()();
    card_.select(std::nullopt);
    channel_.send(command::Edit{"randomise", edit}, [&view = view_](const Json& /*answer*/) { view.fit(); });
  }

  int tool_ = select;
  std::optional<int> colouring_;
  CritterCard card_{channel_, view_};
  u64 step_seen_ = 0;
  Question hex_{0.2};
  Json last_touched_;
  /// Whether the present drag has changed anything, which its later edits are undone with.
  std::shared_ptr<bool> has_placed_ = std::make_shared<bool>(false);

  int amount_ = 200;
  int count_ = 50;
  int species_ = 0;
  /// For each entry of the list of species, how an edit names it.
  std::vector<Json> kinds_;
  Json loaded_;

  LineagePlot lineages_;
  Question census_{0.5};
  u64 counted_version_ = 0;
  glm::ivec2 size_{};
  std::vector<std::pair<std::string, int>> shares_{{"Critters", 5}, {"Rocks", 3}, {"Food", 5}};
  ConstantsEditor constants_;
};

}  // namespace

std::unique_ptr<Panel> make_critter_panel(std::string_view kind, PanelContext context) {
  return kind == "critters" ? std::make_unique<CritterPanel>(context) : nullptr;
}

}  // namespace biota::viewer
