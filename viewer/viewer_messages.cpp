// The parts of Viewer that lie over the picture: notices, errors and warnings, and the question before it closes.
#include "base/text.hpp"
#include "viewer/messages.hpp"
#include "viewer/viewer.hpp"

namespace biota::viewer {
namespace {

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

void Viewer::show_notice(const Area& area) {
  // Work that is over sooner would only make the notice flicker.
  constexpr double least_busy_seconds = 0.3;
  if (recording_) {
    std::unique_ptr<Recording> recording = std::move(recording_);
    attempt([&] {
      const std::optional<std::string> outcome = recording->outcome();
      if (outcome) return channel_.notify(*outcome);
      recording_ = std::move(recording);
    });
  }
  const std::string& busy = channel_.status().busy;
  const bool is_busy = !busy.empty() && since_idle_.seconds() > least_busy_seconds;
  const std::optional<Notice>& notice = channel_.notice();
  if (!notice && !is_busy) return;
  begin_overlay("notice", {area.centre().x, area.corner.y + scaled(16)}, {0.5F, 0}, ImGuiWindowFlags_NoInputs);
  ImGui::PushTextWrapPos(static_cast<float>(area.size.x) - scaled(40));
  if (is_busy) {
    draw_spinner();
    label(busy);
  } else if (notice) {
    label(notice->text, notice->text.find('\n') != std::string::npos ? Font::mono : Font::body,
          notice->is_trouble ? colours::trouble : colours::text);
  }
  ImGui::PopTextWrapPos();
  ImGui::End();
}

void Viewer::show_trouble(const Area& area) {
  const Status& status = channel_.status();
  const std::string& error = status.error.empty() ? picture_.error() : status.error;
  const std::string text = in_own_words(error.empty() ? status.warning : error);
  if (text.empty()) return;
  const float widest = static_cast<float>(area.size.x) - scaled(60);
  ImGui::SetNextWindowSizeConstraints({0, 0}, {widest + scaled(44), static_cast<float>(area.size.y) * 0.8F});
  begin_overlay("error", {area.centre().x, area.corner.y + area.size.y - scaled(12)}, {0.5F, 1});
  label(error.empty() ? "Take care" : "Something is wrong", Font::strong,
        error.empty() ? colours::notice : colours::trouble);
  ImGui::PushTextWrapPos(widest);
  label(text, text.find('\n') != std::string::npos ? Font::mono : Font::body);
  ImGui::PopTextWrapPos();
  if (!status.error.empty() || !status.warning.empty()) {
    const DisabledIf unless_writer(!channel_.may(Level::write));
    if (button("Dismiss")) channel_.send(command::Dismiss{});
  }
  const auto offer = [](const std::string& name) {
    ImGui::SameLine();
    return button(name, 0, true);
  };
  const bool is_local = channel_.link().is_local();
  if (error.empty() && !status.past.undo.empty() && channel_.may(Level::admin) && offer("Undo " + status.past.undo))
    timeline_.undo();
  if (is_local && !panel_ && !source_open_ && text.find('|') != std::string::npos && offer("Edit")) toggle_source();
  if (is_local && text.find(options_name) != std::string::npos && offer(fmt::format("Open {}", options_name)))
    options_.open();
  ImGui::End();
}

void Viewer::show_closing() {
  if (!begin_dialog("closing", is_asking_to_close_)) return;
  label("Quit without saving?", Font::heading);
  ImGui::PushTextWrapPos(dialog_width(420));
  label(fmt::format("What you typed in {} is not saved.", list_words(source_.unsaved())));
  ImGui::PopTextWrapPos();
  if (button("Go back", 0, true)) {
    is_asking_to_close_ = false;
    source_open_ = true;
  }
  ImGui::SameLine();
  if (button("Quit")) {
    may_close_ = true;
    window_.close();
  }
  ImGui::EndPopup();
}

}  // namespace biota::viewer
