#include "viewer/side.hpp"

#include <random>

#include "base/text.hpp"
#include "viewer/messages.hpp"

namespace biota::viewer {
namespace {

/// Each on its own scale.
void show_apart(const PlotTime& time, std::span<const PlotLine> lines, int columns) {
  const float width = share_of_row(columns);
  for (int i = 0; i < std::ssize(lines); ++i) {
    if (i % columns != 0) ImGui::SameLine();
    plot(time, lines.subspan(i, 1), lines.size() == 1 ? 120 : 76, width);
  }
}

}  // namespace

bool Side::show(const Area& area, Channel& channel, Panel& panel) {
  begin_pane("side", area, {16, 12});
  panel.show_top();
  if (section(panel.evolves() ? "Fitness" : "Statistics")) show_plots(channel, panel.evolves());
  panel.show_bottom();
  if (!channel.status().past.first_step.empty() && section("Changes made", false)) show_changes(channel);
  const bool wants_options = section("This run") && show_run(channel);

  const Json& log = log_.follow(channel, command::Log{}, channel.status().version);
  if (!log.empty() && section("Output")) {
    constexpr std::size_t most_shown = 40;
    std::string text;
    for (std::size_t i = log.size() - std::min(log.size(), most_shown); i < log.size(); ++i)
      text += log[i].get<std::string>() + '\n';
    listing(in_own_words(text));
  }
  ImGui::End();
  return wants_options;
}

/// The newest is at the top, and those that have been undone are dimmed.
void Side::show_changes(Channel& channel) {
  const Json& changes = changes_.follow(channel, command::ListChanges{}, channel.status().past.version);
  if (changes.is_null()) return;
  const Json& done = changes.at("done");
  const Json& undone = changes.at("undone");
  if (done.empty() && undone.empty())
    return paragraph("Edits, constants and fresh starts are listed here, to go back to.");
  const DisabledIf unless_admin(!channel.may(Level::admin));
  for (i64 back = -std::ssize(undone); back <= std::ssize(done); ++back) {
    const Json change = back < 0 ? undone[-1 - back] : back < std::ssize(done) ? done[back] : Json();
    const std::string text = change.is_null() ? "before those"
                                              : fmt::format("{}, at step {}", change.at("name").get<std::string>(),
                                                            change.at("step").get<std::string>());
    ImGui::PushID(static_cast<int>(back));
    if (list_entry(text, back == 0, back < 0 ? colours::dim : colours::text) && back != 0)
      channel.send(back > 0 ? Command(command::Undo{back}) : command::Redo{-back});
    ImGui::PopID();
  }
}

void Side::show_plots(Channel& channel, bool shared_scale) {
  const Json& history = history_.follow(channel, command::History{}, channel.status().samples);
  if (history.is_null()) return;
  const std::vector<f64> steps = history.at("steps");
  const PlotTime time{steps, static_cast<f64>(channel.status().step), shared_scale ? "generation" : "step"};
  std::vector<PlotLine> lines;
  for (const Json& line : history.at("lines")) {
    // The bar says when a search has ended.
    if (shared_scale && line.at("name") == "solved") continue;
    PlotLine& added =
        lines.emplace_back(PlotLine{line.at("name"), {}, colours::series[lines.size() % std::size(colours::series)]});
    if (shared_scale) std::replace(added.name.begin(), added.name.end(), '_', ' ');
    for (const Json& value : line.at("values")) added.values.push_back(value.is_null() ? NAN : value.get<f64>());
  }
  if (constexpr int scores = 3; shared_scale && lines.size() >= scores) {
    // The record lies along the top of the best, and is drawn first so as not to hide it.
    std::rotate(lines.begin(), lines.begin() + scores - 1, lines.begin() + scores);
    plot(time, std::span(lines).first(scores), 140);
    lines.erase(lines.begin(), lines.begin() + scores);
    return show_apart(time, lines, 1);
  }
  show_apart(time, lines, lines.size() > 3 && share_of_row(2) >= scaled(140) ? 2 : 1);
}

bool Side::show_run(Channel& channel) {
  const Status& status = channel.status();
  if (std::exchange(seed_, status.seed) != status.seed) seed_text_ = std::to_string(status.seed);
  const DisabledIf unless_admin(!channel.may(Level::admin));
  row_name("Seed");
  ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x - scaled(58));
  if (text_box("Seed", seed_text_)) {
    const std::optional<u64> seed = parse_number<u64>(seed_text_);
    seed ? channel.send(command::Reset{{seed}}) : channel.notify("A seed must be a whole number from 0 up", true);
  }
  ImGui::SameLine();
  if (button("New", scaled(50))) channel.send(command::Reset{{std::random_device()() % 1'000'000}});
  paragraph(status.description);
  return channel.link().is_local() && button(std::string(options_name), share_of_row(1));
}

}  // namespace biota::viewer
