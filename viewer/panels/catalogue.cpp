#include "viewer/panels/catalogue.hpp"

#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

void CatalogueBrowser::show(Channel& channel, std::size_t present, bool is_for_stamp) {
  const Json& answer = question_.ask(channel, "catalogue", {}, channel.status().model);
  if (answer.is_null()) return;
  entries_.clear();
  for (const Json& entry : answer.at("entries")) {
    const std::string name = entry.at("name");
    const std::string code = entry.at("level") == 0 ? entry.at("code") : "";
    const std::string label(trim(name + "  " + code));
    entries_.push_back({label.empty() ? fmt::format("#{}", entries_.size()) : label, entry.at("level")});
  }
  is_unfolding_ = std::exchange(present_, present) != present;
  if (is_unfolding_) stamped_ = present;

  row_name("Find");
  text_box("Find", search_);
  constexpr std::size_t most_rows = 12;
  const auto rows = static_cast<float>(std::min(entries_.size(), most_rows));
  ImGui::PushStyleVar(ImGuiStyleVar_IndentSpacing, scaled(10));
  ImGui::BeginChild("creatures", {0, rows * ImGui::GetTextLineHeightWithSpacing()});
  const std::size_t marked = is_for_stamp ? stamped_ : present;
  const std::optional<std::size_t> chosen =
      search_.empty() ? show_tree(0, entries_.size(), marked) : show_matches(marked);
  ImGui::EndChild();
  ImGui::PopStyleVar();
  if (!chosen) return;
  stamped_ = *chosen;
  if (!is_for_stamp) channel.send(command::Reset{{.creature = fmt::format("#{}", *chosen)}});
}

std::size_t CatalogueBrowser::end_of(std::size_t heading) const {
  std::size_t end = heading + 1;
  while (end < entries_.size() && (entries_[end].level == 0 || entries_[end].level > entries_[heading].level)) ++end;
  return end;
}

std::optional<std::size_t> CatalogueBrowser::show_tree(std::size_t first, std::size_t end, std::size_t marked) {
  std::optional<std::size_t> chosen;
  for (std::size_t place = first; place < end;) {
    const Entry& entry = entries_[place];
    if (entry.level == 0) {
      if (show_creature(place, marked)) chosen = place;
      ++place;
      continue;
    }
    const std::size_t after = end_of(place);
    if (is_unfolding_ && marked > place && marked < after) ImGui::SetNextItemOpen(true);
    const bool is_open =
        ImGui::TreeNodeEx(std::to_string(place).c_str(), ImGuiTreeNodeFlags_SpanAvailWidth, "%s", entry.label.c_str());
    note_place(entry.label);
    if (is_open) {
      if (const auto inner = show_tree(place + 1, after, marked)) chosen = inner;
      ImGui::TreePop();
    }
    place = after;
  }
  return chosen;
}

std::optional<std::size_t> CatalogueBrowser::show_matches(std::size_t marked) const {
  std::optional<std::size_t> chosen;
  const std::string wanted = lower_case(search_);
  for (std::size_t place = 0; place < entries_.size(); ++place) {
    const bool matches =
        entries_[place].level == 0 && lower_case(entries_[place].label).find(wanted) != std::string::npos;
    if (matches && show_creature(place, marked)) chosen = place;
  }
  return chosen;
}

bool CatalogueBrowser::show_creature(std::size_t place, std::size_t marked) const {
  const ImGuiTreeNodeFlags flags = ImGuiTreeNodeFlags_Leaf | ImGuiTreeNodeFlags_NoTreePushOnOpen |
                                   ImGuiTreeNodeFlags_SpanAvailWidth |
                                   (place == marked ? ImGuiTreeNodeFlags_Selected : 0);
  ImGui::PushStyleColor(ImGuiCol_Text, place == marked ? colours::accent : colours::text);
  ImGui::TreeNodeEx(std::to_string(place).c_str(), flags, "%s", entries_[place].label.c_str());
  ImGui::PopStyleColor();
  note_place(entries_[place].label);
  if (is_unfolding_ && place == marked && !ImGui::IsItemVisible()) ImGui::SetScrollHereY();
  return ImGui::IsItemClicked();
}

void CatalogueBrowser::show_stamp() {
  if (stamped_ < entries_.size()) fact("Creature", entries_[stamped_].label, colours::accent);
  row_name("Turn");
  slider("Turn", degrees_, 0, 359, "%d degrees");
}

void CatalogueBrowser::stamp(Channel& channel, i64 x, i64 y) const {
  Json members{{"x", x}, {"y", y}, {"degrees", degrees_}};
  if (present_) members["creature"] = fmt::format("#{}", stamped_);
  channel.edit("stamp", members);
}

}  // namespace biota::viewer
