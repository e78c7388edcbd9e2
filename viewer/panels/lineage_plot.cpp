#include "viewer/panels/lineage_plot.hpp"

#include "base/text.hpp"
#include "viewer/ui/plot.hpp"

namespace biota::viewer {

void LineagePlot::take(const Json& answer) {
  answer_ = answer;
  plot_ = {answer.at("steps")};
  for (const Json& band : answer.at("lineages")) {
    const host::io::MullerPlot::Band& added = plot_.bands.emplace_back(
        host::io::MullerPlot::Band{band.at("parent"), band.at("colour"), band.at("species"), band.at("counts")});
    // It may come from a server.
    if (added.parent >= std::ssize(answer.at("lineages")) || added.counts.size() != plot_.steps.size()) {
      plot_ = {};
      break;
    }
  }
  layers_ = layers_of(plot_);
}

float LineagePlot::across(std::size_t at) const {
  return static_cast<float>(plot_.steps[at] - plot_.steps.front()) /
         static_cast<float>(std::max<u64>(plot_.steps.back() - plot_.steps.front(), 1));
}

void LineagePlot::describe_under_pointer(ImVec2 corner, ImVec2 size) const {
  std::size_t at = plot_.steps.size() - 1;
  while (at > 0 && corner.x + across(at) * size.x > ImGui::GetMousePos().x) --at;
  const f64 share = 1 - (ImGui::GetMousePos().y - corner.y) / size.y;
  for (std::size_t place = layers_.size(); place-- > 0;) {
    const host::io::MullerLayer& layer = layers_[place];
    if (share < layer.low[at] || share >= layer.high[at]) continue;
    const host::io::MullerPlot::Band& band = plot_.bands[layer.band];
    const std::string origin = band.parent < 0
                                   ? "a founder"
                                   : "a mutant of step " + with_commas(answer_.at("lineages")[layer.band].at("origin"));
    ImGui::SetTooltip("%s",
                      fmt::format("{}, {}\n{} at step {}, or {:.0f}% with its mutants", band.name, origin,
                                  count_of(band.counts[at], "critter"), with_commas(static_cast<i64>(plot_.steps[at])),
                                  100 * (layer.high[at] - layer.low[at]))
                          .c_str());
    return;
  }
}

void LineagePlot::show(Channel& channel, u64 version) {
  if (const Json& answer = question_.ask(channel, "lineages", {}, version); !answer.is_null() && answer != answer_)
    take(answer);
  if (plot_.steps.size() < 2) return paragraph("Run the world to see the share of each lineage over time.");
  const Area room{from_imgui(ImGui::GetCursorScreenPos()), {share_of_row(1), scaled(170)}};
  ImGui::Dummy(to_imgui(room.size));
  const Area within =
      draw_percent_axes(room, static_cast<f64>(plot_.steps.front()), static_cast<f64>(plot_.steps.back()));
  const ImVec2 corner = to_imgui(within.corner);
  const ImVec2 size = to_imgui(within.size);
  note_place("Muller plot");
  if (ImGui::IsItemHovered()) describe_under_pointer(corner, size);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  // Smoothed edges would show as seams between the pieces.
  const ImDrawListFlags flags = list.Flags;
  list.Flags &= ~ImDrawListFlags_AntiAliasedFill;
  const auto point = [&](const std::vector<f64>& edge, std::size_t at) {
    return ImVec2{corner.x + across(at) * size.x, corner.y + static_cast<float>(1 - edge[at]) * size.y};
  };
  for (const host::io::MullerLayer& layer : layers_) {
    for (std::size_t at = 1; at < plot_.steps.size() && ImGui::IsItemVisible(); ++at) {
      if (layer.high[at - 1] > layer.low[at - 1] || layer.high[at] > layer.low[at])
        list.AddQuadFilled(point(layer.high, at - 1), point(layer.high, at), point(layer.low, at),
                           point(layer.low, at - 1), colour_of(plot_.bands[layer.band].colour));
    }
  }
  list.Flags = flags;
  paragraph(fmt::format("Steps {} to {}. Shares are in percent, and mutants open inside their parents.",
                        with_commas(static_cast<i64>(plot_.steps.front())),
                        with_commas(static_cast<i64>(plot_.steps.back()))));
}

}  // namespace biota::viewer
