// The parts of Viewer above and below the picture: the toolbar and the status line.
#include "base/text.hpp"
#include "viewer/viewer.hpp"

namespace biota::viewer {
namespace {

/// The slider has a notch for each of these, and one more for no limit.
constexpr f64 slider_rates[] = {0, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 250, 500, 1000, 2500, 5000, 10'000, 100'000};
constexpr int unlimited_notch = std::size(slider_rates);

int notch_of(f64 rate) {
  return static_cast<int>(std::lower_bound(std::begin(slider_rates), std::end(slider_rates), rate) - slider_rates);
}
f64 rate_at(int notch) { return notch >= unlimited_notch ? host::live::unlimited : slider_rates[std::max(notch, 0)]; }

}  // namespace

void Viewer::toggle_doubling() {
  const bool doubling = !channel_.status().doubling;
  channel_.send(command::Run{.running = doubling ? std::optional(true) : std::nullopt, .doubling = doubling});
}

void Viewer::shift_rate(int notches) {
  change_rate(rate_at(notch_of(wanted_rate_.value_or(channel_.status().rate)) + notches));
}

void Viewer::show_transport(float slider_width) {
  const bool running = channel_.is_running();
  show_tools({{Icon::reset, "Start again  R", [this] { start_again(); }, channel_.may(Level::admin)}});
  const DisabledIf unless_writer(!channel_.may(Level::write));
  if (icon_button(running ? Icon::pause : Icon::play, running ? "Pause  Space" : "Run  Space", colours::accent))
    channel_.set_running(!running);
  ImGui::SameLine();
  if (icon_button(Icon::step, "Step  N")) channel_.step();
  ImGui::SameLine();
  const bool doubling = channel_.status().doubling;
  if (icon_button(Icon::doubling, "Faster and faster  X", doubling ? colours::accent : 0)) toggle_doubling();
  ImGui::SameLine(0, scaled(12));

  const f64 rate = wanted_rate_.value_or(channel_.status().rate);
  int notch = notch_of(rate);
  const std::string caption = doubling                        ? "Doubling"
                              : rate >= host::live::unlimited ? "Full speed"
                                                              : fmt::format("{} a second", number_text(rate));
  ImGui::SetNextItemWidth(slider_width);
  if (slider("Rate", notch, 0, unlimited_notch, caption.c_str(), ImGuiSliderFlags_NoInput)) change_rate(rate_at(notch));
}

std::vector<Viewer::Tool> Viewer::file_tools() {
  const auto lit_if = [](bool is_on) { return is_on ? colours::accent : 0; };
  std::vector<Tool> tools;
  if (channel_.link().is_local()) {
    tools = {{Icon::gallery, "Examples  Ctrl+E", [this] { toggle_page(Page::gallery); }, true,
              lit_if(page_ == Page::gallery)},
             {Icon::open, "Open  Ctrl+O", [this] { ask_to_open(); }},
             {Icon::save, "Save  Ctrl+S", [this] { ask_to_save(); }, shows_model()}};
  } else {
    tools = {{Icon::user, "Log in  with another password", [this] { wants_login_ = true; }}};
  }
  const bool has_source = (panel_ || !channel_.status().error.empty()) && channel_.may(Level::admin);
  tools.push_back({Icon::source, "Source  E", [this] { toggle_source(); }, has_source,
                   lit_if(source_open_ && page_ == Page::model)});
  if (mosaic_)
    tools.push_back({Icon::mosaic, "Results  Ctrl+R", [this] { toggle_page(Page::results); }, true,
                     lit_if(page_ == Page::results)});
  return tools;
}

std::vector<Viewer::Tool> Viewer::picture_tools() {
  if (!shows_model()) return {};
  return {{Icon::fit, "Fit  F", [this] { view_.fit(); }},
          {Icon::camera, "Screenshot  P", [this] { wants_screenshot_ = true; }},
          {Icon::record, recording_ ? "Stop recording  V" : "Record  V", [this] { toggle_recording(); }, true,
           recording_ ? colours::trouble : 0}};
}

/// What comes next goes on the same row.
void Viewer::show_tools(const std::vector<Tool>& tools) {
  for (const Tool& tool : tools) {
    const DisabledIf disabled(!tool.is_possible);
    if (icon_button(tool.icon, tool.hint, tool.lit)) tool.action();
    ImGui::SameLine();
  }
}

void Viewer::show_menu(const std::vector<Tool>& tools) {
  if (icon_button(Icon::more, "Menu")) ImGui::OpenPopup("menu");
  ImGui::SameLine();
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(8), scaled(8)});
  if (ImGui::BeginPopup("menu")) {
    for (const Tool& tool : tools) {
      const DisabledIf disabled(!tool.is_possible);
      ImGui::PushID(tool.hint.c_str());
      if (list_entry(tool.hint.substr(0, tool.hint.find("  ")), tool.lit != 0)) tool.action();
      ImGui::PopID();
    }
    ImGui::EndPopup();
  }
  ImGui::PopStyleVar();
}

void Viewer::show_toolbar(const Area& area) {
  const auto width = static_cast<float>(area.size.x);
  const float each = scaled(40);
  std::vector<Tool> left = file_tools();
  std::vector<Tool> right = picture_tools();
  const float slider_width = std::clamp(width / 5.5F, scaled(120), scaled(190));
  const float transport = shows_model() ? 4 * each + scaled(8) + slider_width : 0;
  begin_pane("toolbar", area, {10, 10}, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(4), 0});
  if (static_cast<float>(left.size() + right.size() + 2) * each + transport > width) {
    left.insert(left.end(), right.begin(), right.end());
    right.clear();
    show_menu(left);
  } else {
    show_tools(left);
  }
  right.push_back({Icon::help, "Help  H", [this] { help_open_ = true; }});
  const float right_start = width - scaled(6) - static_cast<float>(right.size()) * each;
  if (shows_model()) {
    const float title_start = ImGui::GetCursorPosX() + scaled(10);
    const float start = std::max(std::min((width - transport) / 2, right_start - transport), title_start);
    if (start - title_start > std::min(width_of(channel_.status().title) + scaled(16), scaled(120))) {
      ImGui::SetCursorPosX(title_start);
      ImGui::AlignTextToFramePadding();
      ImGui::PushClipRect({0, 0}, {start - scaled(10), static_cast<float>(area.size.y)}, true);
      label(channel_.status().title, Font::strong);
      ImGui::PopClipRect();
    }
    ImGui::SameLine(start);
    show_transport(slider_width);
  }
  ImGui::SameLine(right_start);
  show_tools(right);
  ImGui::PopStyleVar();
  ImGui::End();
}

void Viewer::show_status(const Area& area) {
  const Status& status = channel_.status();
  begin_pane("status", area, {16, 6}, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  label(fmt::format("{} {}", panel_->evolves() ? "generation" : "step",
                    number_text(parse_number<f64>(status.step_digits).value_or(0))),
        Font::small, colours::text);
  ImGui::SameLine(std::max(scaled(area.size.x < scaled(700) ? 100 : 170), ImGui::GetItemRectMax().x + scaled(12)));
  std::string speed = status.finished ? "finished" : channel_.is_running() ? "running" : "paused";
  if (!status.past.goal.empty())
    speed = "going back to " + number_text(parse_number<f64>(status.past.goal).value_or(0));
  if (channel_.is_running() && status.steps_per_second > 0) {
    speed = fmt::format("{} a second, {} updates a second", number_text(std::round(10 * status.steps_per_second) / 10),
                        format_count(status.updates_per_second));
  }
  label(speed, Font::small, colours::dim);

  ImGui::PushFont(font(Font::small));
  const std::string right =
      fmt::format("{}      {}{}{}", pointed_at_, status.backend, picture_.uses_interop() ? ", drawn by interop" : "",
                  channel_.may(Level::write) ? "" : ", watching only");
  const float start = static_cast<float>(area.size.x) - width_of(right) - scaled(16);
  ImGui::PopFont();
  if (start > ImGui::GetItemRectMax().x) {
    ImGui::SameLine(start);
    label(right, Font::small, colours::dim);
  }
  ImGui::End();
}

}  // namespace biota::viewer
