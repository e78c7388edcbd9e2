#include "viewer/ui/plot.hpp"

#include <algorithm>
#include <cmath>

#include "viewer/ui/widgets.hpp"

namespace biota::viewer {
namespace {

struct PlotFrame {
  ImVec2 low;
  ImVec2 high;
  f64 first_step;
  f64 last_step;
  f64 least = INFINITY;
  f64 most = -INFINITY;

  ImVec2 at(f64 step, f64 value) const {
    const f64 across = (step - first_step) / std::max(last_step - first_step, 1.0);
    const f64 up = most > least ? (value - least) / (most - least) : 0.5;
    return {low.x + static_cast<float>(across) * (high.x - low.x), high.y - static_cast<float>(up) * (high.y - low.y)};
  }
};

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
  for (std::size_t i = 1; filled && i < points.size(); ++i)
    list.AddQuadFilled(points[i - 1], points[i], {points[i].x, frame.high.y + scaled(3)},
                       {points[i - 1].x, frame.high.y + scaled(3)}, faded(line.colour, 30));
  list.Flags = flags;
  list.AddPolyline(points.data(), static_cast<int>(points.size()), line.colour, 0, scaled(15) / 10);
}

}  // namespace

void plot(std::span<const f64> steps, std::span<const PlotLine> lines, float height, float width) {
  if (steps.empty()) return;
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const float pad = scaled(10);
  const float row = scaled(18);
  const float head = pad + row * static_cast<float>(lines.size());
  ImGui::Dummy({width > 0 ? width : share_of_row(1), head + scaled(height)});
  if (!ImGui::IsItemVisible()) return;
  const ImVec2 end = ImGui::GetItemRectMax();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, end, colours::card, scaled(6));

  PlotFrame frame{
      {corner.x + pad, corner.y + head + scaled(2)}, {end.x - pad, end.y - pad}, steps.front(), steps.back()};
  for (const PlotLine& line : lines) {
    for (const f64 value : line.values) {
      frame.least = std::fmin(frame.least, value);
      frame.most = std::fmax(frame.most, value);
    }
  }
  std::size_t shown = steps.size() - 1;
  if (ImGui::IsItemHovered()) {
    while (shown > 0 && frame.at(steps[shown], 0).x > ImGui::GetMousePos().x) --shown;
    const float x = frame.at(steps[shown], 0).x;
    list.AddLine({x, frame.low.y}, {x, frame.high.y}, colours::hovered);
    ImGui::SetTooltip("step %s", number_text(steps[shown]).c_str());
  }

  ImGui::PushFont(font(Font::small));
  float y = corner.y + scaled(7);
  for (const PlotLine& line : lines) {
    draw_curve(list, frame, steps, line, lines.size() == 1);
    const std::string value = number_text(line.values[shown]);
    if (!std::isnan(line.values[shown]))
      list.AddCircleFilled(frame.at(steps[shown], line.values[shown]), scaled(3), line.colour);
    list.AddText({corner.x + pad, y}, colours::dim, line.name.c_str());
    list.AddText({end.x - pad - ImGui::CalcTextSize(value.c_str()).x, y}, line.colour, value.c_str());
    y += row;
  }
  ImGui::PopFont();
}

}  // namespace biota::viewer
