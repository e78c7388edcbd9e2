#include "viewer/timeline_bar.hpp"

#include <GLFW/glfw3.h>

namespace biota::viewer {
namespace {

BigInt step_in(const std::string& digits) { return parse_count(digits).value_or(0); }

}  // namespace

BigInt TimelineBar::first() const { return step_in(channel_.status().past.first_step); }
BigInt TimelineBar::last() const { return step_in(channel_.status().past.last_step); }

BigInt TimelineBar::present() const {
  const Status& status = channel_.status();
  return waiting_.value_or(sent_.value_or(step_in(status.past.goal.empty() ? status.step_digits : status.past.goal)));
}

BigInt TimelineBar::step_at(f64 share) const {
  return std::min(first() + step_in(fmt::format("{:.0f}", share * (last() - first()).approximate())), last());
}

f64 TimelineBar::share_of(f64 step) const {
  return last() > first() ? (step - first().approximate()) / (last() - first()).approximate() : 1;
}

void TimelineBar::go_to(const BigInt& step) {
  if (!is_wanted()) return channel_.notify("No history is kept of this model", true);
  waiting_ = std::clamp(step, first(), std::max(first(), last()));
  if (sent_) return;
  sent_ = std::exchange(waiting_, std::nullopt);
  const auto send_next = [this](const Json& /*answer*/) {
    sent_.reset();
    if (waiting_) go_to(BigInt(*waiting_));
  };
  channel_.send(command::Rewind{*sent_}, send_next, [this](const std::string& error) {
    sent_ = waiting_ = std::nullopt;
    channel_.notify(error, true);
  });
}

void TimelineBar::undo() {
  channel_.send(command::Undo{},
                [this](const Json& /*answer*/) { channel_.notify("Undid " + channel_.status().past.redo); });
}

void TimelineBar::redo() {
  channel_.send(command::Redo{},
                [this](const Json& /*answer*/) { channel_.notify("Redid " + channel_.status().past.undo); });
}

std::vector<Shortcut> TimelineBar::shortcuts() {
  constexpr int control = GLFW_MOD_CONTROL;
  return {{{{GLFW_KEY_COMMA}}, ",", "One step back", [this] { go_to(present() - 1); }},
          {{{GLFW_KEY_HOME}}, "Home, End", "The first step, the furthest", [this] { go_to(first()); }},
          {{{GLFW_KEY_END}}, "", "", [this] { go_to(last()); }},
          {{{GLFW_KEY_Z, control}}, "Ctrl+Z, Y", "Undo, redo", [this] { undo(); }},
          {{{GLFW_KEY_Y, control}, {GLFW_KEY_Z, control | GLFW_MOD_SHIFT}}, "", "", [this] { redo(); }}};
}

void TimelineBar::show_track(float width) {
  const Status& status = channel_.status();
  const std::optional<f64> share =
      track("Timeline", share_of(present().approximate()), {width, ImGui::GetFrameHeight()});
  const std::optional<BigInt> step = share ? std::optional(step_at(*share)) : std::nullopt;
  if (std::exchange(held_at_, step) != step && step) go_to(*step);

  const float top = ImGui::GetItemRectMin().y;
  const Json& changes = changes_.follow(channel_, command::ListChanges{}, status.past.version);
  for (const Json& mark : changes.is_null() ? Json::array() : changes.at("marks")) {
    const float x = place_on_track(share_of(mark));
    ImGui::GetWindowDrawList()->AddTriangleFilled({x - scaled(3), top + scaled(1)}, {x + scaled(3), top + scaled(1)},
                                                  {x, top + scaled(7)}, colours::notice);
  }
  if (ImGui::IsItemHovered() && !share) tip("Go to " + number_text(step_at(share_under_pointer()).approximate()));
}

void TimelineBar::show(const Area& area) {
  const host::live::Past& past = channel_.status().past;
  begin_pane("timeline", area, {10, 5}, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(2), 0});
  {
    const DisabledIf unless_admin(!channel_.may(Level::admin));
    const auto action = [](Icon icon, const std::string& hint, bool is_possible) {
      const DisabledIf disabled(!is_possible);
      const bool pressed = icon_button(icon, hint);
      ImGui::SameLine();
      return pressed;
    };
    if (action(Icon::undo, fmt::format("Undo  {}  Ctrl+Z", past.undo), !past.undo.empty())) undo();
    if (action(Icon::redo, fmt::format("Redo  {}  Ctrl+Y", past.redo), !past.redo.empty())) redo();
    if (action(Icon::step_back, "Step back  ,", present() > first())) go_to(present() - 1);
    // The track keeps its length while the number grows.
    const float end_width = area.size.x > scaled(420) ? scaled(84) : 0;
    ImGui::SameLine(0, scaled(8));
    show_track(share_of_row(1) - end_width);
    if (end_width > 0) {
      ImGui::SameLine(0, scaled(8));
      ImGui::SetCursorPosY(ImGui::GetCursorPosY() + scaled(7));
      const f64 end = last().approximate();
      label(end < 1e8 ? number_text(end) : fmt::format("{:.3g}", end), Font::small, colours::dim);
    }
  }
  ImGui::PopStyleVar();
  ImGui::End();
}

}  // namespace biota::viewer
