// Automata: the tools for their cells, their initialisers and their constants.
#include <GLFW/glfw3.h>

#include "viewer/panels/brush.hpp"
#include "viewer/panels/catalogue.hpp"
#include "viewer/panels/panel.hpp"
#include "viewer/panels/selection.hpp"
#include "viewer/panels/values.hpp"

namespace biota::viewer {
namespace {

class AutomatonPanel final : public Panel {
 public:
  AutomatonPanel(PanelContext context, std::string_view kind) : Panel(context), is_pattern_(kind == "pattern") {
    if (kind == "lenia") catalogue_.emplace();
  }

  bool has_tool() const override { return tool_ != move || selection_.is_pasting(); }
  bool has_square_cells() const override { return true; }
  bool is_animating() const override { return is_gliding_; }

  std::vector<FileFilter> dump_formats() const override {
    std::vector<FileFilter> formats{
        {"Pattern", {".rle"}}, {"NumPy arrays", {".npz", ".npy"}}, Panel::dump_formats()[0]};
    if (is_pattern_) formats.push_back({"Macrocell", {".mc"}});
    return formats;
  }

  std::vector<Shortcut> shortcuts() override {
    const auto choosing = [this](Tool tool) { return [this, tool] { choose(tool); }; };
    std::vector<Shortcut> all{{{{GLFW_KEY_1}}, "1", "Move, and click to pin a cell", choosing(move)},
                              {{{GLFW_KEY_2}}, "2, 3", "Paint, erase", choosing(paint)},
                              {{{GLFW_KEY_3}}, "", "", choosing(erase)},
                              {{{GLFW_KEY_I}}, "I", "Pick a cell's state to paint with", choosing(pick)},
                              {{{GLFW_KEY_S}}, "S", "Select", choosing(select)},
                              {{{GLFW_KEY_L}}, "L", "Follow the pattern", [this] { follow(!following_); }}};
    if (catalogue_) all.push_back({{{GLFW_KEY_4}}, "4", "Stamp a creature", choosing(stamp)});
    for (Shortcut& shortcut : selection_.shortcuts()) all.push_back(std::move(shortcut));
    return all;
  }

  void show_top() override {
    const Json& model = about();
    if (model.is_null()) return;
    if (section("Cells")) show_tools(model.at("fields"));
    if (catalogue_ && section("Catalogue")) {
      const DisabledIf unless_allowed(!channel_.may(tool_ == stamp ? Level::write : Level::admin));
      catalogue_->show(channel_, model.at("creature"), tool_ == stamp);
    }
    // A model that has had its constants changed goes on as from a checkpoint, and no longer lists these.
    if (!model.at("initialisers").empty()) {
      initialisers_ = model.at("initialisers");
      initialiser_ = model.at("initialiser");
    }
    if ((initialisers_.empty() && model.at("constants").empty()) || !section("Constants")) return;
    if (!initialisers_.empty()) {
      const DisabledIf unless_admin(!channel_.may(Level::admin));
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
    keep_pattern_in_view();
    hovered_.reset();
    // Questions and edits reach no further.
    constexpr double farthest = 0x1p40;
    if (pointer.at && std::max(std::abs(pointer.at->x), std::abs(pointer.at->y)) < farthest)
      hovered_ = Cell(std::floor(pointer.at->x), is_line_ ? 0 : std::floor(pointer.at->y));
    selection_.point(pointer, hovered_, tool_ == select, overlay);
    if (!selection_.is_pasting()) use_tool(pointer, model.at("fields"), overlay);
    if (!pointer.held) stroke_end_.reset();
    return hovered_ ? name_of(*hovered_) : "";
  }

 private:
  enum Tool { move, select, paint, erase, pick, stamp };

  void choose(int tool) {
    if (tool > select && !channel_.may(Level::write)) return;
    if (tool == paint && tool_ != pick) brush_.renew_palette();
    tool_ = tool;
  }

  void follow(bool is_following) {
    following_ = is_following && !is_line_;
    view_moves_ = view_.moves();
  }

  void keep_pattern_in_view() {
    following_ = following_ && view_.moves() == view_moves_;
    const Json bounds = following_ ? bounds_.ask(channel_, "bounds") : Json();
    is_gliding_ = !bounds.is_null() &&
                  view_.approach({{bounds.at("x"), bounds.at("y")}, {bounds.at("width"), bounds.at("height")}},
                                 std::min(5.0 * ImGui::GetIO().DeltaTime, 1.0));
  }

  void show_tools(const Json& fields) {
    std::vector<std::string> tools{"Move", "Select", "Paint", "Erase", "Pick"};
    if (catalogue_) tools.emplace_back("Stamp");
    if (int tool = tool_; segments(tools, tool, channel_.may(Level::write) ? tools.size() : std::size_t{paint}))
      choose(tool);
    if (tool_ == select || selection_.is_pasting()) return selection_.show_controls();
    if (tool_ == stamp) return catalogue_->show_stamp();
    if (tool_ == paint || tool_ == erase) brush_.show_radius();
    if (tool_ == paint) brush_.show_states(fields);
    if (tool_ == move || tool_ == pick) show_cell(fields);
    if (bool following = following_; tool_ == move && !is_line_ && checkbox("Follow the pattern", following))
      follow(following);
  }

  void use_tool(const Pointer& pointer, const Json& fields, ImDrawList& overlay) {
    const bool has_ink = tool_ == erase || (tool_ == paint && brush_.prepare(channel_, fields));
    if (pointer.clicked && tool_ == move) pinned_ = pinned_ == hovered_ ? std::nullopt : hovered_;
    if (pinned_ && tool_ == move) outline(overlay, *pinned_, colours::notice);
    if (!hovered_) return;
    if (tool_ == stamp && pointer.pressed) catalogue_->stamp(channel_, hovered_->x, hovered_->y);
    if (tool_ == pick) outline(overlay, *hovered_, colours::text);
    if (tool_ == pick && pointer.clicked) {
      channel_.send(command::Ask{"cell", {{"x", hovered_->x}, {"y", hovered_->y}}}, [this](const Json& cell) {
        if (cell.at("values").empty()) return;
        brush_.take(cell);
        choose(paint);
      });
    }
    if (!has_ink) return;
    const ImVec2 centre = to_imgui(view_.to_window(is_line_ ? *pointer.at : glm::dvec2(*hovered_) + 0.5));
    const auto radius = static_cast<float>(std::max((brush_.radius() + 0.5) * view_.magnification(), 3.0));
    if (tool_ == paint && brush_.colour()) overlay.AddCircleFilled(centre, radius, faded(*brush_.colour(), 120));
    overlay.AddCircle(centre, radius, colours::text);
    if (pointer.pressed || (pointer.held && stroke_end_ != hovered_)) draw_stroke(fields, *hovered_);
  }

  std::string name_of(Cell cell) const {
    return is_line_ ? fmt::format("[{}]", cell.x) : fmt::format("[{}, {}]", cell.x, y_downward_ ? -1 - cell.y : cell.y);
  }

  void outline(ImDrawList& overlay, Cell cell, ImU32 colour) const {
    const double height = is_line_ ? channel_.status().canvas.height : 1;
    const glm::dvec2 spare(std::max(2.0, 5 - view_.magnification() / 2));
    overlay.AddRect(to_imgui(view_.to_window(glm::dvec2(cell) + glm::dvec2(0, height)) - spare),
                    to_imgui(view_.to_window(glm::dvec2(cell) + glm::dvec2(1, 0)) + spare), colour, 2, 0, scaled(2));
  }

  void show_cell(const Json& fields) {
    const bool is_pinned = pinned_ && tool_ == move;
    const std::optional<Cell> cell = is_pinned ? pinned_ : hovered_;
    const Json answer = cell ? cell_.ask(channel_, "cell", {{"x", cell->x}, {"y", cell->y}}) : Json();
    const bool known = !answer.is_null() && answer.at("values").size() == fields.size() && !fields.empty();
    fact(is_pinned ? "Pinned cell" : "Cell", known ? name_of({answer.at("x"), answer.at("y")}) : "point at one",
         known ? colours::text : colours::dim);
    for (std::size_t i = 0; i < fields.size(); ++i)
      fact(fields[i].at("name").get<std::string>(), known ? answer.at("values")[i].get<std::string>() : "",
           colours::accent);
  }

  void draw_stroke(const Json& fields, Cell to) {
    Json values = tool_ == paint ? brush_.values(fields) : Json::object();
    for (const Json& field : fields) values.emplace(field.at("name").get<std::string>(), field.at("value"));
    const Cell from = stroke_end_.value_or(to);
    channel_.edit("paint", {{"x", from.x},
                            {"y", from.y},
                            {"to_x", to.x},
                            {"to_y", to.y},
                            {"radius", brush_.radius()},
                            {"values", values},
                            {"continues", stroke_end_.has_value()}});
    stroke_end_ = to;
  }

  bool is_pattern_;
  int tool_ = move;
  bool is_line_ = false;
  bool y_downward_ = false;
  std::vector<std::string> initialisers_;
  int initialiser_ = 0;
  std::optional<Cell> hovered_;
  std::optional<Cell> pinned_;
  std::optional<Cell> stroke_end_;
  Question cell_{0.1};
  Brush brush_;
  Selection selection_{channel_, view_};
  ConstantsEditor constants_;
  std::optional<CatalogueBrowser> catalogue_;

  /// Following ends when the user moves the view.
  bool following_ = false;
  bool is_gliding_ = false;
  u64 view_moves_ = 0;
  Question bounds_{0.1};
};

}  // namespace

std::unique_ptr<Panel> make_automaton_panel(std::string_view kind, PanelContext context) {
  return kind == "hipster" || kind == "pattern" || kind == "lenia" ? std::make_unique<AutomatonPanel>(context, kind)
                                                                   : nullptr;
}

}  // namespace biota::viewer
