// The parts of Viewer around and over the picture: the toolbar, the status line and messages.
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

void draw_spinner() {
  const ImVec2 place = ImGui::GetCursorScreenPos();
  const float radius = ImGui::GetTextLineHeight() / 2;
  const auto turn = static_cast<float>(std::fmod(6 * ImGui::GetTime(), 6.2832));
  ImGui::Dummy({2 * radius, 2 * radius});
  ImGui::GetWindowDrawList()->PathArcTo({place.x + radius, place.y + radius}, radius - 1, turn, turn + 4.5F, 20);
  ImGui::GetWindowDrawList()->PathStroke(colours::accent, 0, scaled(2));
  ImGui::SameLine();
}

}  // namespace

void Viewer::toggle_doubling() {
  const bool doubling = !channel_.status().doubling;
  channel_.send(command::Run{.running = doubling ? std::optional(true) : std::nullopt, .doubling = doubling});
}

void Viewer::shift_rate(int notches) {
  change_rate(rate_at(notch_of(wanted_rate_.value_or(channel_.status().rate)) + notches));
}

void Viewer::show_transport() {
  const bool running = channel_.is_running();
  if (icon_button(Icon::reset, "Start again  R")) channel_.send(command::Reset{});
  ImGui::SameLine();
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
  ImGui::SetNextItemWidth(std::min(scaled(190), ImGui::GetWindowWidth() / 5.5F));
  if (slider("Rate", notch, 0, unlimited_notch, caption.c_str(), ImGuiSliderFlags_NoInput)) change_rate(rate_at(notch));
}

void Viewer::show_toolbar(const Area& area) {
  const bool shows_model = panel_ && !in_gallery_;
  const bool local = channel_.link().is_local();
  begin_pane("toolbar", area, {10, 10}, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(4), 0});
  ImGui::BeginDisabled(!local);
  if (icon_button(Icon::gallery, "Examples  Ctrl+E", in_gallery_ && panel_ ? colours::accent : 0))
    in_gallery_ = !in_gallery_;
  ImGui::SameLine();
  if (icon_button(Icon::open, "Open  Ctrl+O")) ask_to_open();
  ImGui::EndDisabled();

  const auto width = static_cast<float>(area.size.x);
  if (shows_model) {
    ImGui::SameLine();
    ImGui::BeginDisabled(!local);
    if (icon_button(Icon::save, "Save  Ctrl+S")) ask_to_save();
    ImGui::EndDisabled();
    const float transport = std::max(static_cast<float>(view_.area().centre().x) - scaled(160), scaled(140));
    ImGui::SameLine(0, scaled(14));
    ImGui::AlignTextToFramePadding();
    ImGui::PushClipRect({0, 0}, {transport - scaled(10), static_cast<float>(area.size.y)}, true);
    label(channel_.status().title, Font::strong);
    ImGui::PopClipRect();
    ImGui::SameLine(transport);
    show_transport();

    ImGui::SameLine(width - scaled(166));
    if (icon_button(Icon::fit, "Fit  F")) view_.fit();
    ImGui::SameLine();
    if (icon_button(Icon::camera, "Screenshot  P")) wants_screenshot_ = true;
    ImGui::SameLine();
    if (icon_button(Icon::record, recording_ ? "Stop recording  V" : "Record  V", recording_ ? colours::trouble : 0))
      toggle_recording();
  }
  ImGui::SameLine(width - scaled(46));
  if (icon_button(Icon::help, "Help  H")) help_open_ = true;
  ImGui::PopStyleVar();
  ImGui::End();
}

void Viewer::show_status(const Area& area) {
  const Status& status = channel_.status();
  begin_pane("status", area, {16, 6}, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  label(fmt::format("{} {}", panel_->evolves() ? "generation" : "step",
                    number_text(parse_number<f64>(status.step_digits).value_or(0))),
        Font::small, colours::text);
  ImGui::SameLine(scaled(170));
  std::string speed = status.finished ? "finished" : channel_.is_running() ? "running" : "paused";
  if (channel_.is_running() && status.steps_per_second > 0) {
    speed = fmt::format("{} a second, {} updates a second", number_text(std::round(10 * status.steps_per_second) / 10),
                        format_count(status.updates_per_second));
  }
  label(speed, Font::small, colours::dim);

  ImGui::PushFont(font(Font::small));
  const std::string right =
      fmt::format("{}      {}{}", pointed_at_, status.backend, picture_.uses_interop() ? ", drawn by interop" : "");
  ImGui::SameLine(static_cast<float>(area.size.x) - ImGui::CalcTextSize(right.c_str()).x - scaled(16));
  ImGui::PopFont();
  label(right, Font::small, colours::dim);
  ImGui::End();
}

void Viewer::show_messages(const Area& area) {
  const Status& status = channel_.status();
  if (recording_) {
    std::unique_ptr<Recording> recording = std::move(recording_);
    attempt([&] {
      const std::optional<std::string> outcome = recording->outcome();
      if (outcome) return channel_.notify(*outcome);
      recording_ = std::move(recording);
    });
  }

  const float widest = static_cast<float>(area.size.x) - scaled(80);
  if (const std::optional<Notice>& notice = channel_.notice(); notice || !status.busy.empty()) {
    begin_overlay("notice", {area.centre().x, area.corner.y + scaled(16)}, {0.5F, 0}, ImGuiWindowFlags_NoInputs);
    ImGui::PushTextWrapPos(widest);
    if (!status.busy.empty()) {
      draw_spinner();
      label(status.busy);
    } else {
      label(notice->text, notice->text.find('\n') != std::string::npos ? Font::mono : Font::body,
            notice->is_trouble ? colours::trouble : colours::text);
    }
    ImGui::PopTextWrapPos();
    ImGui::End();
  }

  const std::string& error = status.error.empty() ? picture_.error() : status.error;
  if (error.empty()) return;
  ImGui::SetNextWindowSizeConstraints({0, 0}, {widest + scaled(48), static_cast<float>(area.size.y) * 0.6F});
  begin_overlay("error", {area.centre().x, area.corner.y + area.size.y - scaled(16)}, {0.5F, 1});
  ImGui::AlignTextToFramePadding();
  label("Something is wrong", Font::strong, colours::trouble);
  ImGui::SameLine();
  if (!status.error.empty() && icon_button(Icon::close, "Dismiss")) channel_.send(command::Dismiss{});
  ImGui::PushTextWrapPos(widest);
  label(trim(error), Font::mono);
  ImGui::PopTextWrapPos();
  ImGui::End();
}

}  // namespace biota::viewer
