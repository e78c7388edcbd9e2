// Viewer's keyboard shortcuts, and the help panel that lists them.
#include <GLFW/glfw3.h>

#include "viewer/viewer.hpp"

namespace biota::viewer {
namespace {

void show_shortcuts(const char* title, const std::vector<Shortcut>& shortcuts) {
  ImGui::BeginGroup();
  label(title, Font::heading);
  ImGui::Spacing();
  for (const Shortcut& shortcut : shortcuts) {
    if (shortcut.name.empty()) continue;
    label(shortcut.name, Font::strong, colours::accent);
    ImGui::SameLine(scaled(110));
    label(shortcut.effect);
  }
  ImGui::EndGroup();
}

}  // namespace

std::vector<Shortcut> Viewer::shortcuts() {
  constexpr int control = GLFW_MOD_CONTROL;
  const auto zoom = [this](double factor) { return [this, factor] { view_.zoom(factor, view_.area().centre()); }; };
  const auto pan = [this](double x, double y) {
    return [this, x, y] { view_.pan(glm::dvec2(x, y) * view_.area().size / 12.0); };
  };
  const auto with_model = [this](const std::function<void()>& action) {
    return [this, action] {
      if (shows_model()) action();
    };
  };
  std::vector<Shortcut> all{
      {{{GLFW_KEY_SPACE}}, "Space", "Run or pause", with_model([this] {
         channel_.set_running(!channel_.is_running());
       })},
      {{{GLFW_KEY_N}, {GLFW_KEY_PERIOD}}, "N", "One step", with_model([this] { channel_.step(); })},
      {{{GLFW_KEY_R}}, "R", "Start again", with_model([this] { start_again(); })},
      {{{GLFW_KEY_LEFT_BRACKET}, {GLFW_KEY_PAGE_DOWN}}, "[  ]", "Slower, faster", with_model([this] {
         shift_rate(-1);
       })},
      {{{GLFW_KEY_RIGHT_BRACKET}, {GLFW_KEY_PAGE_UP}}, "", "", with_model([this] { shift_rate(1); })},
      {{{GLFW_KEY_X}}, "X", "Faster and faster", with_model([this] { toggle_doubling(); })},
      {{{GLFW_KEY_EQUAL}, {'+'}, {GLFW_KEY_KP_ADD}}, "Wheel, + -", "Zoom", zoom(2)},
      {{{GLFW_KEY_MINUS}, {GLFW_KEY_KP_SUBTRACT}}, "", "", zoom(0.5)},
      {{{GLFW_KEY_LEFT}}, "Drag, arrows", "Pan; with a tool, by the right button", pan(1, 0)},
      {{{GLFW_KEY_RIGHT}}, "", "", pan(-1, 0)},
      {{{GLFW_KEY_UP}}, "", "", pan(0, 1)},
      {{{GLFW_KEY_DOWN}}, "", "", pan(0, -1)},
      {{{GLFW_KEY_F}}, "F", "Fit the window", [this] { view_.fit(); }},
      {{{GLFW_KEY_P}}, "P", "Save a screenshot", [this] { wants_screenshot_ = true; }},
      {{{GLFW_KEY_V}}, "V", "Start or stop a video", [this] { toggle_recording(); }},
      {{{GLFW_KEY_TAB}}, "Tab", "Show the picture alone", [this] { bars_hidden_ = !bars_hidden_; }},
      {{{GLFW_KEY_F11}}, "F11", "Full screen", [this] { window_.toggle_full_screen(); }},
      {{{GLFW_KEY_O, control}}, "Ctrl+O", "Open a file", [this] { ask_to_open(); }},
      {{{GLFW_KEY_S, control}}, "Ctrl+S", "Save a checkpoint", [this] { ask_to_save(); }},
      {{{GLFW_KEY_E, control}}, "Ctrl+E", "The examples", [this] { toggle_page(Page::gallery); }},
      {{{GLFW_KEY_R, control}}, "Ctrl+R", "The results of a search or sweep", [this] { toggle_page(Page::results); }},
      {{{GLFW_KEY_E}}, "E", "The source; in it, Ctrl+Enter applies", [this] { toggle_source(); }},
      {{{GLFW_KEY_Q, control}}, "Ctrl+Q", "Quit", [this] { window_.close(); }},
      {{{GLFW_KEY_H}, {GLFW_KEY_F1}, {GLFW_KEY_SLASH}}, "H", "This help", [this] { help_open_ = !help_open_; }}};
  // These go with the keys that run and step.
  auto place = all.begin() + 2;
  for (Shortcut& shortcut : timeline_.shortcuts()) {
    shortcut.action = with_model(shortcut.action);
    place = all.insert(place, std::move(shortcut)) + 1;
  }
  return all;
}

void Viewer::take_keys() {
  if (window_.keystrokes().empty() || ImGui::GetIO().WantTextInput || files_.is_open() || options_.is_open()) return;
  std::vector<Shortcut> all = shows_model() ? panel_->shortcuts() : std::vector<Shortcut>();
  for (Shortcut& shortcut : shortcuts()) all.push_back(std::move(shortcut));
  for (const Keystroke keystroke : window_.keystrokes()) {
    const auto found = std::find_if(all.begin(), all.end(), [&](const Shortcut& each) {
      return std::count(each.keys.begin(), each.keys.end(), keystroke) > 0;
    });
    if (found != all.end()) attempt(found->action);
  }
}

void Viewer::show_help() {
  if (!begin_dialog("help", help_open_)) return;
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(8), scaled(window_.size().y < scaled(720) ? 3 : 7)});
  show_shortcuts("Keys", shortcuts());
  if (const std::vector<Shortcut> own = panel_ ? panel_->shortcuts() : std::vector<Shortcut>(); !own.empty()) {
    if (window_.size().x >= scaled(860)) ImGui::SameLine(0, scaled(36));
    show_shortcuts("For this model", own);
  }
  ImGui::PopStyleVar();
  if (button("Close")) help_open_ = false;
  ImGui::EndPopup();
}

}  // namespace biota::viewer
