#include "viewer/ui/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/io/svg.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {
namespace {

using host::io::Scale;

struct PlotFrame {
  Scale across;
  Scale upward;

  ImVec2 at(f64 step, f64 value) const { return to_imgui({across.at(step), upward.at(value)}); }
};

/// As "1.5k", with the figures that it takes to tell it from a tick that is `spacing` away.
std::string tick_text(f64 value, f64 spacing, f64 largest) {
  constexpr const char* suffixes[] = {"", "k", "M", "G", "T"};
  if (value == 0) return "0";
  const int figures =
      std::clamp(static_cast<int>(std::floor(std::log10(largest)) - std::floor(std::log10(spacing))), 0, 12);
  if (largest >= 1e15 || largest < 1e-3) return fmt::format("{:.{}g}", value, figures + 1);
  const int thousands = largest < 2000 ? 0 : static_cast<int>(std::log10(largest) / 3);
  return fmt::format("{:.{}g}{}", value / std::pow(1000.0, thousands), std::max(figures + 2, 4), suffixes[thousands]);
}

/// Round numbers of the scale, no closer together than `gap` in the window.
std::vector<std::pair<f64, std::string>> ticks_of(const Scale& scale, f64 gap, bool are_whole) {
  std::vector<f64> all = scale.ticks();
  std::erase_if(all, [&](f64 tick) { return are_whole && tick != std::floor(tick); });
  const f64 spacing = all.size() > 1 && all[1] > all[0] ? all[1] - all[0] : scale.high - scale.low;
  const auto stride = static_cast<std::size_t>(
      std::clamp(std::ceil(gap / std::abs(scale.at(scale.low + spacing) - scale.start)), 1.0, 12.0));
  std::vector<std::pair<f64, std::string>> ticks;
  for (std::size_t i = 0; i < all.size(); i += stride)
    ticks.emplace_back(all[i], tick_text(all[i], spacing, std::max(std::abs(scale.low), std::abs(scale.high))));
  return ticks;
}

/// It takes the room for the labels of the values from the frame's left.
void draw_axes(ImDrawList& list, PlotFrame& frame, bool has_whole_values) {
  const float line = ImGui::GetTextLineHeight();
  const auto values = ticks_of(frame.upward, 1.15F * line, has_whole_values);
  float widest = 0;
  for (const auto& [value, text] : values) widest = std::max(widest, width_of(text));
  const auto left = static_cast<float>(frame.across.start += widest + scaled(6));
  const auto right = static_cast<float>(frame.across.end);
  const auto bottom = static_cast<float>(frame.upward.start);
  for (const auto& [value, text] : values) {
    const float y = std::round(static_cast<float>(frame.upward.at(value)));
    list.AddLine({left, y}, {right, y}, colours::raised);
    list.AddText({left - scaled(6) - width_of(text), y - line / 2}, colours::dim, text.c_str());
  }
  list.AddLine({left, bottom}, {right, bottom}, colours::hovered);
  for (const auto& [step, text] : ticks_of(frame.across, scaled(52), true)) {
    const float x = std::round(static_cast<float>(frame.across.at(step)));
    list.AddLine({x, bottom}, {x, bottom + scaled(3)}, colours::dim);
    const float start = std::min(x - width_of(text) / 2, right + scaled(6) - width_of(text));
    list.AddText({start, bottom + scaled(4)}, colours::dim, text.c_str());
  }
}

void draw_curve(ImDrawList& list, const PlotFrame& frame, std::span<const f64> steps, const PlotLine& line,
                bool filled) {
  std::vector<ImVec2> points;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (std::isnan(line.values[i])) continue;
    const ImVec2 point = frame.at(steps[i], line.values[i]);
    if (points.empty() || point.x - points.back().x >= 1.5F || i + 1 == steps.size()) points.push_back(point);
  }
  // Smoothed edges would show as seams between the pieces.
  const ImDrawListFlags flags = list.Flags;
  list.Flags &= ~ImDrawListFlags_AntiAliasedFill;
  const auto bottom = static_cast<float>(frame.upward.start);
  for (std::size_t i = 1; filled && i < points.size(); ++i)
    list.AddQuadFilled(points[i - 1], points[i], {points[i].x, bottom}, {points[i - 1].x, bottom},
                       faded(line.colour, 30));
  list.Flags = flags;
  list.AddPolyline(points.data(), static_cast<int>(points.size()), line.colour, 0, scaled(15) / 10);
}

/// The frame is the room that there is. Gives whether every value is a whole number.
bool fit_values(PlotFrame& frame, std::span<const PlotLine> lines) {
  // The span of larger values could overflow.
  constexpr f64 largest = 1e300;
  bool are_whole = true;
  for (const PlotLine& line : lines) {
    for (const f64 value : line.values) {
      if (std::isnan(value)) continue;
      frame.upward.include(std::clamp(value, -largest, largest));
      are_whole = are_whole && value == std::floor(value);
    }
  }
  // Differences in the last bits of a sum are no curve.
  if (frame.upward.high - frame.upward.low < 1e-11 * std::abs(frame.upward.high)) frame.upward.low = frame.upward.high;
  frame.upward.pad(0.06);
  return are_whole;
}

}  // namespace

Area draw_percent_axes(const Area& room, f64 first_step, f64 last_step) {
  const glm::dvec2 end = room.corner + room.size;
  PlotFrame frame{{room.corner.x, end.x - scaled(6), first_step, std::max(last_step, first_step + 1)},
                  {end.y - scaled(20), room.corner.y + scaled(7), 0, 100}};
  ImGui::PushFont(font(Font::small));
  draw_axes(*ImGui::GetWindowDrawList(), frame, true);
  ImGui::PopFont();
  return {{frame.across.start, frame.upward.end},
          {frame.across.end - frame.across.start, frame.upward.start - frame.upward.end}};
}

void plot(const PlotTime& time, std::span<const PlotLine> lines, float height, float width) {
  const std::span<const f64> steps = time.steps;
  if (steps.empty()) return;
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const float pad = scaled(10);
  const float row = scaled(18);
  const float head = pad + row * static_cast<float>(lines.size());
  ImGui::Dummy({width > 0 ? width : share_of_row(1), head + scaled(height)});
  if (!ImGui::IsItemVisible()) return;
  note_place("Chart of " + lines[0].name);
  const ImVec2 end = ImGui::GetItemRectMax();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, end, colours::card, scaled(6));

  const f64 last = std::max(steps.back(), steps.front() + std::max(1.0, 1e-9 * steps.front()));
  PlotFrame frame{{corner.x + pad, end.x - pad, steps.front(), last},
                  {end.y - scaled(22), corner.y + head + scaled(4)}};
  ImGui::PushFont(font(Font::small));
  draw_axes(list, frame, fit_values(frame, lines));

  const bool is_hovered = ImGui::IsItemHovered();
  const f64 wanted = is_hovered ? ImGui::GetMousePos().x : frame.across.at(time.now);
  const auto distance = [&](f64 step) { return std::abs(frame.across.at(step) - wanted); };
  const std::size_t shown = std::ranges::min_element(steps, {}, distance) - steps.begin();
  if (is_hovered || time.now < steps.back()) {
    const f64 x = is_hovered ? frame.across.at(steps[shown]) : std::max(wanted, frame.across.start);
    list.AddLine(to_imgui({x, frame.upward.start}), to_imgui({x, frame.upward.end}), colours::dim);
  }

  std::string hint = fmt::format("{} {}", time.unit, number_text(steps[shown]));
  float y = corner.y + scaled(7);
  for (const PlotLine& line : lines) {
    draw_curve(list, frame, steps, line, lines.size() == 1);
    const bool is_known = !std::isnan(line.values[shown]);
    const std::string value = is_known ? number_text(line.values[shown]) : "none";
    if (is_known) list.AddCircleFilled(frame.at(steps[shown], line.values[shown]), scaled(3), line.colour);
    const float value_start = end.x - pad - width_of(value);
    const ImVec4 room{corner.x, y, value_start - scaled(4), y + row};
    list.AddText(nullptr, 0, {corner.x + pad, y}, colours::dim, line.name.c_str(), nullptr, 0, &room);
    list.AddText({value_start, y}, line.colour, value.c_str());
    hint += fmt::format("\n{}: {}", line.name, value);
    y += row;
  }
  ImGui::PopFont();
  if (is_hovered) tip(hint);
}

}  // namespace biota::viewer
