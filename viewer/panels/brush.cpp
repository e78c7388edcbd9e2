#include "viewer/panels/brush.hpp"

#include "base/text.hpp"
#include "viewer/panels/values.hpp"

namespace biota::viewer {
namespace {

/// The program's own name for it, or else its value if that is short, or else the booleans that hold.
std::string name_of_state(const Json& state, const Json& fields) {
  const std::vector<std::string> values = state.at("values");
  const auto has_type = [&](const char* type) {
    return std::ranges::count(fields, type, [](const Json& field) { return field.at("type"); });
  };
  if (has_type("float") > 0) return "";
  if (std::string name = state.at("name"); !name.empty()) return name;
  if (has_type("boolean") < std::ssize(fields)) return fields.size() <= 2 ? list_words(values) : "";
  std::vector<std::string> held;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (values[i] == "true") held.push_back(fields[i].at("name"));
  }
  return held.empty() && fields.size() == 1 ? "not " + fields[0].at("name").get<std::string>() : list_words(held);
}

}  // namespace

bool Brush::prepare(Channel& channel, const Json& fields) {
  std::vector<std::string> names;
  for (const Json& field : fields) names.push_back(field.at("name"));
  if (!names_.empty() && names != names_) inks_.clear();
  names_ = names;
  const Json& palette = palette_.ask(channel, "palette", {}, channel.status().model);
  const bool suits = !palette.is_null() && palette.at("states").at(0).at("values").size() == names.size();
  states_ = suits ? palette.at("states") : Json::array();
  if (inks_.size() != names.size() && palette_.is_answered()) {
    // An older server has no palettes.
    inks_.assign(names.size(), "1");
    // A lone cell of a continuous field is gone in a step.
    constexpr int soft_radius = 5;
    if (std::ranges::any_of(fields, [](const Json& field) { return field.at("type") == "float"; }))
      radius_ = soft_radius;
    if (suits) take(states_.at(palette.at("usual").get<std::size_t>()));
  }
  return inks_.size() == names.size();
}

void Brush::take(const Json& state) {
  inks_ = state.at("values").get<std::vector<std::string>>();
  const Json colour = state.value("colour", Json());
  colour_ = colour.is_null() ? std::nullopt : std::optional(colour_of(colour));
}

Json Brush::values(const Json& fields) const {
  Json values = Json::object();
  for (std::size_t i = 0; i < fields.size(); ++i) values[fields[i].at("name")] = inks_.at(i);
  return values;
}

void Brush::show_radius() {
  row_name("Brush radius");
  slider("Radius", radius_, 0, 100, "%d", ImGuiSliderFlags_Logarithmic);
}

bool Brush::show_chip(const Json& state, const Json& fields) const {
  const std::string name = name_of_state(state, fields);
  const float side = ImGui::GetFrameHeight();
  const float width =
      std::min(side + (name.empty() ? 0 : width_of(name) + scaled(8)), ImGui::GetWindowWidth() - scaled(44));
  if (&state != &states_[0]) same_line_if_room(width);
  const bool clicked = ImGui::InvisibleButton("state", {width, side});
  note_place("State " + (name.empty() ? std::to_string(&state - &states_[0]) : name));
  const ImVec2 corner = ImGui::GetItemRectMin();
  const ImVec2 end = ImGui::GetItemRectMax();
  const bool is_chosen = state.at("values") == inks_;
  const float inset = scaled(4);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner, end, ImGui::IsItemHovered() ? colours::hovered : colours::raised, scaled(6));
  list.AddRectFilled({corner.x + inset, corner.y + inset}, {corner.x + side - inset, end.y - inset},
                     colour_of(state.at("colour")), scaled(3));
  if (is_chosen) list.AddRect(corner, end, colours::accent, scaled(6), 0, scaled(2));
  const ImVec4 room{corner.x, corner.y, end.x, end.y};
  list.AddText(nullptr, 0, {corner.x + side, corner.y + ImGui::GetStyle().FramePadding.y}, colours::text, name.c_str(),
               nullptr, 0, &room);
  if (ImGui::IsItemHovered()) {
    std::string hint;
    for (std::size_t i = 0; i < fields.size(); ++i)
      hint += fmt::format("{} = {}\n", names_[i], state.at("values")[i].get<std::string>());
    tip(trim(hint));
  }
  return clicked;
}

void Brush::show_states(const Json& fields) {
  if (inks_.size() != fields.size() || names_.size() != fields.size()) return;
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(4), scaled(4)});
  for (const Json& state : states_) {
    ImGui::PushID(static_cast<int>(&state - &states_[0]));
    if (show_chip(state, fields)) take(state);
    ImGui::PopID();
  }
  ImGui::PopStyleVar();
  ImGui::Spacing();
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (value_row(fields[i], inks_[i])) colour_.reset();
  }
}

}  // namespace biota::viewer
