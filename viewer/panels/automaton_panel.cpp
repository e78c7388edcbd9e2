// Automata: initialisers, constants, the cell under the pointer, and painting.
#include <GLFW/glfw3.h>

#include "viewer/panels/catalogue.hpp"
#include "viewer/panels/panel.hpp"
#include "viewer/panels/values.hpp"

namespace biota::viewer {
namespace {

using Cell = glm::vec<2, i64>;

class AutomatonPanel final : public Panel {
 public:
  AutomatonPanel(PanelContext context, bool has_catalogue) : Panel(context) {
    if (has_catalogue) catalogue_.emplace();
  }

  bool has_tool() const override { return tool_ != move; }
  bool has_square_cells() const override { return true; }

  std::vector<Shortcut> shortcuts() override {
    std::vector<Shortcut> all{
        {{{GLFW_KEY_1}}, "1", "Move, and click to pin a cell", [this] { tool_ = move; }},
        {{{GLFW_KEY_2}}, "2", "Paint", [this] { tool_ = paint; }},
        {{{GLFW_KEY_3}}, "3", "Erase", [this] { tool_ = erase; }},
        {{{GLFW_KEY_V, GLFW_MOD_CONTROL}}, "Ctrl+V", "Paste RLE at the pointer", [this] { paste(); }}};
    if (catalogue_) all.push_back({{{GLFW_KEY_4}}, "4", "Stamp a creature", [this] { tool_ = stamp; }});
    return all;
  }

  void show_top() override {
    const Json& model = about();
    if (model.is_null()) return;
    if (section("Cells")) {
      std::vector<std::string> tools{"Move", "Paint", "Erase"};
      if (catalogue_) tools.emplace_back("Stamp");
      segments(tools, tool_);
      if (tool_ == move) {
        show_cell(model.at("fields"));
      } else if (tool_ == stamp) {
        catalogue_->show_stamp();
      } else {
        show_brush(model.at("fields"));
      }
    }
    if (catalogue_ && section("Catalogue")) catalogue_->show(channel_, model.at("creature"), tool_ == stamp);
    // A model that has had its constants changed goes on as from a checkpoint, and no longer lists these.
    if (!model.at("initialisers").empty()) {
      initialisers_ = model.at("initialisers");
      initialiser_ = model.at("initialiser");
    }
    if ((initialisers_.empty() && model.at("constants").empty()) || !section("Program")) return;
    if (!initialisers_.empty()) {
      row_name("Start from");
      if (drop_down("Initialiser", initialisers_, initialiser_))
        channel_.send(command::Reset{{.init = initialisers_[initialiser_]}});
    }
    constants_.show(channel_, model.at("constants"));
  }

  std::string point(const Pointer& pointer, ImDrawList& overlay) override {
    const Json& model = about();
    if (model.is_null()) return "";
    is_line_ = model.at("dimensions") == 1;
    y_downward_ = model.at("y_downward");
    hovered_.reset();
    // Questions and edits reach no further.
    constexpr double farthest = 0x1p40;
    if (pointer.at && std::max(std::abs(pointer.at->x), std::abs(pointer.at->y)) < farthest)
      hovered_ = Cell(std::floor(pointer.at->x), is_line_ ? 0 : std::floor(pointer.at->y));
    if (pointer.clicked && tool_ == move) pinned_ = pinned_ == hovered_ ? std::nullopt : hovered_;
    if (pinned_ && tool_ == move) outline(overlay, *pinned_, colours::notice);

    if (hovered_ && tool_ == stamp) {
      if (pointer.pressed) catalogue_->stamp(channel_, hovered_->x, hovered_->y);
    } else if (hovered_ && tool_ != move) {
      const glm::dvec2 centre = is_line_ ? *pointer.at : glm::dvec2(*hovered_) + 0.5;
      overlay.AddCircle(to_imgui(view_.to_window(centre)),
                        static_cast<float>(std::max((radius_ + 0.5) * view_.magnification(), 3.0)), colours::text);
      if (pointer.pressed || (pointer.held && stroke_end_ != hovered_)) draw_stroke(model.at("fields"), *hovered_);
    }
    if (!pointer.held) stroke_end_.reset();
    return hovered_ ? name_of(*hovered_) : "";
  }

 private:
  enum Tool { move, paint, erase, stamp };

  std::string name_of(Cell cell) const {
    return is_line_ ? fmt::format("[{}]", cell.x) : fmt::format("[{}, {}]", cell.x, y_downward_ ? -1 - cell.y : cell.y);
  }

  void outline(ImDrawList& overlay, Cell cell, ImU32 colour) const {
    const double height = is_line_ ? channel_.status().canvas.height : 1;
    const glm::dvec2 spare(std::max(2.0, 5 - view_.magnification() / 2));
    overlay.AddRect(to_imgui(view_.to_window(glm::dvec2(cell) + glm::dvec2(0, height)) - spare),
                    to_imgui(view_.to_window(glm::dvec2(cell) + glm::dvec2(1, 0)) + spare), colour, 2, 0, scaled(2));
  }

  void paste() {
    const char* text = ImGui::GetClipboardText();
    const Cell centre = hovered_.value_or(Cell(view_.centre().x, is_line_ ? 0 : view_.centre().y));
    channel_.edit("paste", {{"text", text != nullptr ? text : ""}, {"x", centre.x}, {"y", centre.y}});
  }

  void show_cell(const Json& fields) {
    const std::optional<Cell> cell = pinned_ ? pinned_ : hovered_;
    const Json answer = cell ? cell_.ask(channel_, "cell", {{"x", cell->x}, {"y", cell->y}}) : Json();
    const bool known = !answer.is_null() && answer.at("values").size() == fields.size() && !fields.empty();
    fact(pinned_ ? "Pinned cell" : "Cell", known ? name_of({answer.at("x"), answer.at("y")}) : "point at one",
         known ? colours::text : colours::dim);
    for (std::size_t i = 0; i < fields.size(); ++i)
      fact(fields[i].at("name").get<std::string>(), known ? answer.at("values")[i].get<std::string>() : "",
           colours::accent);
  }

  std::string& ink_for(const Json& field) {
    const Json& type = field.at("type");
    const std::string usual = type == "boolean" ? (field.at("value") == "true" ? "false" : "true")
                              : type == "name"  ? field.at("value").get<std::string>()
                                                : "1";
    return inks_.try_emplace(field.at("name"), usual).first->second;
  }

  void show_brush(const Json& fields) {
    row_name("Brush radius");
    slider("Radius", radius_, 0, 100, "%d", ImGuiSliderFlags_Logarithmic);
    if (tool_ != paint) return;
    for (const Json& field : fields) value_row(field, ink_for(field));
  }

  void draw_stroke(const Json& fields, Cell to) {
    Json values = Json::object();
    for (const Json& field : fields)
      values[field.at("name")] = tool_ == paint ? ink_for(field) : field.at("value").get<std::string>();
    const Cell from = stroke_end_.value_or(to);
    stroke_end_ = to;
    channel_.edit(
        "paint",
        {{"x", from.x}, {"y", from.y}, {"to_x", to.x}, {"to_y", to.y}, {"radius", radius_}, {"values", values}});
  }

  int tool_ = move;
  int radius_ = 0;
  bool is_line_ = false;
  bool y_downward_ = false;
  std::vector<std::string> initialisers_;
  int initialiser_ = 0;
  std::map<std::string, std::string> inks_;
  std::optional<Cell> hovered_;
  std::optional<Cell> pinned_;
  std::optional<Cell> stroke_end_;
  Question cell_{0.1};
  ConstantsEditor constants_;
  std::optional<CatalogueBrowser> catalogue_;
};

}  // namespace

std::unique_ptr<Panel> make_automaton_panel(std::string_view kind, PanelContext context) {
  const bool is_lenia = kind == "lenia";
  return kind == "hipster" || kind == "pattern" || is_lenia ? std::make_unique<AutomatonPanel>(context, is_lenia)
                                                            : nullptr;
}

}  // namespace biota::viewer
