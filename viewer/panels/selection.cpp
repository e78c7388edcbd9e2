#include "viewer/panels/selection.hpp"

#include <GLFW/glfw3.h>

namespace biota::viewer {

std::array<ImVec2, 4> Selection::corners_of(const Box& box) const {
  const ImVec2 low = to_imgui(view_.to_window(glm::dvec2(box.corner)));
  const ImVec2 high = to_imgui(view_.to_window(glm::dvec2(box.corner + box.size)));
  return {{{low.x, high.y}, high, {high.x, low.y}, low}};
}

void Selection::point(const Pointer& pointer, std::optional<Cell> hovered, bool is_tool, ImDrawList& overlay) {
  if (hovered) target_ = hovered;
  has_just_put_ = has_just_put_ && (pointer.held || pointer.clicked);
  if (pasting_) {
    if (!target_) target_ = Cell(view_.centre().x, channel_.status().canvas.is_timeline ? 0 : view_.centre().y);
    draw_preview(overlay, *target_);
    has_just_put_ = pointer.pressed && hovered;
    if (has_just_put_) put(*target_);
    return;
  }
  if (!is_tool) return box_.reset();
  if (pointer.pressed) {
    anchor_ = hovered;
    box_.reset();
  }
  if (!pointer.held) anchor_.reset();
  if (anchor_ && hovered && (box_ || anchor_ != hovered))
    box_ = Box{glm::min(*anchor_, *hovered), glm::abs(*anchor_ - *hovered) + i64{1}};
  if (!box_) return;
  const std::array<ImVec2, 4> corners = corners_of(*box_);
  overlay.AddRectFilled(corners[0], corners[2], faded(colours::series[1], 40));
  overlay.AddRect(corners[0], corners[2], colours::series[1], 0, 0, scaled(2));
}

void Selection::draw_preview(ImDrawList& overlay, Cell centre) const {
  const Pasting& clip = pasting_.value();
  const Cell size = clip.turns % 2 == 0 ? clip.size : Cell(clip.size.y, clip.size.x);
  const std::array<ImVec2, 4> corners = corners_of({centre - size / i64{2}, size});
  const auto place_of = [&](int corner) {
    return corners[((clip.is_mirrored ? 5 - corner : corner) + clip.turns) % 4];
  };
  overlay.AddRectFilled(corners[0], corners[2], faded(colours::backdrop, 110));
  overlay.AddImageQuad(clip.preview.id(), place_of(0), place_of(1), place_of(2), place_of(3), {0, 0}, {1, 0}, {1, 1},
                       {0, 1});
  overlay.AddRect({corners[0].x - 2, corners[0].y - 2}, {corners[2].x + 2, corners[2].y + 2}, colours::notice, 0, 0,
                  scaled(2));
}

void Selection::copy(bool erases) {
  if (!box_) return channel_.notify("First choose Select, and drag over some cells");
  channel_.send(command::Ask{"copy", box_->members()}, [this, erases, box = *box_](const Json& answer) {
    ImGui::SetClipboardText(answer.at("text").get<std::string>().c_str());
    if (erases) channel_.edit("erase", box.members());
    channel_.notify(fmt::format("{} {} x {} cells", erases ? "Cut" : "Copied", box.size.x, box.size.y));
  });
}

void Selection::erase() {
  if (box_) channel_.edit("erase", box_->members());
}

void Selection::start_pasting() {
  const char* clipboard = ImGui::GetClipboardText();
  const std::string text = clipboard != nullptr ? clipboard : "";
  channel_.send(command::Ask{"preview", {{"text", text}}}, [this, text](const Json& answer) {
    const std::vector<i32> pixels = answer.at("pixels");
    const int columns = answer.at("columns");
    if (columns <= 0 || std::ssize(pixels) < columns) return channel_.notify("The pattern has no cells", true);
    host::io::Image image{columns, static_cast<int>(pixels.size()) / columns};
    for (const i32 pixel : pixels) image.pixels.push_back(pixel < 0 ? 0 : kernels::opaque | pixel);
    pasting_ = Pasting{text, {answer.at("width"), answer.at("height")}, Texture(image, true)};
    box_.reset();
  });
}

/// If it does not fit there, it stays in hand.
void Selection::put(Cell centre) {
  const Pasting& clip = pasting_.value();
  const Json members{
      {"text", clip.text}, {"x", centre.x}, {"y", centre.y}, {"turns", clip.turns}, {"mirrored", clip.is_mirrored}};
  channel_.send(command::Edit{"paste", members}, [this, keeps = ImGui::GetIO().KeyShift](const Json& /*answer*/) {
    if (!keeps) pasting_.reset();
  });
}

void Selection::move(Move how) {
  if (pasting_) {
    const int turns = pasting_->turns;
    pasting_->turns = (how == Move::turn ? turns + 1 : how == Move::mirror ? 4 - turns : 6 - turns) % 4;
    pasting_->is_mirrored = pasting_->is_mirrored != (how != Move::turn);
  } else if (box_) {
    Json members = box_->members();
    members.update({{"turns", how == Move::turn ? 1 : how == Move::flip ? 2 : 0}, {"mirrored", how != Move::turn}});
    channel_.send(command::Edit{"turn", members}, [this](const Json& box) {
      box_ = Box{{box.at("x"), box.at("y")}, {box.at("width"), box.at("height")}};
    });
  }
}

std::vector<Shortcut> Selection::shortcuts() {
  constexpr int control = GLFW_MOD_CONTROL;
  const auto cancel = [this] { pasting_ ? pasting_.reset() : box_.reset(); };
  const auto put_here = [this] {
    if (pasting_ && target_) put(*target_);
  };
  return {{{{GLFW_KEY_C, control}}, "Ctrl+C, X", "Copy, cut", [this] { copy(false); }},
          {{{GLFW_KEY_X, control}}, "", "", [this] { copy(true); }},
          {{{GLFW_KEY_V, control}}, "Ctrl+V", "Paste; Shift+click puts many", [this] { start_pasting(); }},
          {{{GLFW_KEY_ENTER}}, "", "", put_here},
          {{{GLFW_KEY_T}}, "T, M, U", "Turn, mirror, upside down", [this] { move(Move::turn); }},
          {{{GLFW_KEY_M}}, "", "", [this] { move(Move::mirror); }},
          {{{GLFW_KEY_U}}, "", "", [this] { move(Move::flip); }},
          {{{GLFW_KEY_DELETE}, {GLFW_KEY_BACKSPACE}}, "Delete", "Clear the selection", [this] { erase(); }},
          {{{GLFW_KEY_ESCAPE}}, "", "", cancel}};
}

void Selection::show_controls() {
  const bool may_write = channel_.may(Level::write);
  const std::optional<Cell> size = pasting_ ? pasting_->size : box_ ? std::optional(box_->size) : std::nullopt;
  fact(pasting_ ? "Click to paste" : "Selected", size ? fmt::format("{} x {}", size->x, size->y) : "drag over cells",
       size ? colours::text : colours::dim);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(3), scaled(6)});
  const float width = share_of_row(4);
  const auto action = [&](const char* name, bool is_possible) {
    const DisabledIf disabled(!is_possible);
    return button(name, width);
  };
  if (action("Copy", box_.has_value())) copy(false);
  ImGui::SameLine();
  if (action("Cut", box_ && may_write)) copy(true);
  ImGui::SameLine();
  if (action(pasting_ ? "Cancel" : "Paste", may_write)) pasting_ ? pasting_.reset() : start_pasting();
  ImGui::SameLine();
  if (action("Clear", box_ && may_write)) erase();
  const DisabledIf disabled(!size || !may_write);
  if (icon_button(Icon::turn, "Turn  T")) move(Move::turn);
  ImGui::SameLine();
  if (icon_button(Icon::mirror, "Mirror  M")) move(Move::mirror);
  ImGui::SameLine();
  if (icon_button(Icon::flip, "Upside down  U")) move(Move::flip);
  ImGui::PopStyleVar();
}

}  // namespace biota::viewer
