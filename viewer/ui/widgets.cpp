#include "viewer/ui/widgets.hpp"

#include <GLFW/glfw3.h>
#include <fmt/format.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace biota::viewer {
namespace {

constexpr ImGuiWindowFlags plain_window = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                          ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing;

float room() { return ImGui::GetContentRegionAvail().x; }
float width_of(std::string_view text) { return ImGui::CalcTextSize(text.data(), text.data() + text.size()).x; }

void put_text(ImVec2 place, std::string_view text, Font face, ImU32 colour) {
  ImGui::PushFont(font(face));
  ImGui::GetWindowDrawList()->AddText(place, colour, text.data(), text.data() + text.size());
  ImGui::PopFont();
}

}  // namespace

void note_places_in(Places* places) { ImGui::GetIO().UserData = places; }

void note_place(std::string_view name) {
  auto* places = static_cast<Places*>(ImGui::GetIO().UserData);
  if (places != nullptr && ImGui::IsItemVisible())
    (*places)[std::string(name)] = {from_imgui(ImGui::GetItemRectMin()), from_imgui(ImGui::GetItemRectSize())};
}

std::string with_commas(i64 number) {
  std::string text = std::to_string(number);
  for (i64 at = std::ssize(text) - 3; at > (number < 0 ? 1 : 0); at -= 3) text.insert(at, ",");
  return text;
}

std::string number_text(f64 number) {
  if (std::abs(number) < 1e15 && (number == std::floor(number) || std::abs(number) >= 1e5))
    return with_commas(std::llround(number));
  return fmt::format("{:.6g}", number);
}

void begin_pane(const char* name, const Area& area, ImVec2 padding, ImGuiWindowFlags flags) {
  ImGui::SetNextWindowPos(to_imgui(area.corner));
  ImGui::SetNextWindowSize(to_imgui(area.size));
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {scaled(padding.x), scaled(padding.y)});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::Begin(name, nullptr, plain_window | ImGuiWindowFlags_NoBringToFrontOnFocus | flags);
  ImGui::PopStyleVar(3);
}

void begin_overlay(const char* name, glm::dvec2 place, ImVec2 pivot, ImGuiWindowFlags flags) {
  ImGui::SetNextWindowPos(to_imgui(place), ImGuiCond_Always, pivot);
  ImGui::PushStyleColor(ImGuiCol_WindowBg, faded(colours::card, 245));
  ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 1);
  ImGui::Begin(name, nullptr, plain_window | ImGuiWindowFlags_AlwaysAutoResize | flags);
  ImGui::PopStyleVar();
  ImGui::PopStyleColor();
}

// Before 1.87, Dear ImGui knows a key by the window library's code for it.
#if IMGUI_VERSION_NUM < 18700
constexpr int escape_key = GLFW_KEY_ESCAPE;
#else
constexpr ImGuiKey escape_key = ImGuiKey_Escape;
#endif

bool begin_dialog(const char* name, bool& open) {
  if (open && !ImGui::IsPopupOpen(name)) ImGui::OpenPopup(name);
  ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
  const ImGuiWindowFlags takes_focus = plain_window & ~ImGuiWindowFlags_NoFocusOnAppearing;
  if (!ImGui::BeginPopupModal(name, nullptr, takes_focus | ImGuiWindowFlags_AlwaysAutoResize)) return false;
  open = open && !ImGui::IsKeyPressed(escape_key);
  if (!open) ImGui::CloseCurrentPopup();
  return true;
}

void label(std::string_view text, Font face, ImU32 colour) {
  ImGui::PushFont(font(face));
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  const std::string whole(text);
  ImGui::TextUnformatted(whole.c_str());
  ImGui::PopStyleColor();
  ImGui::PopFont();
  note_place(text);
}

void paragraph(std::string_view text, Font face, ImU32 colour) {
  ImGui::PushTextWrapPos(0);
  label(text, face, colour);
  ImGui::PopTextWrapPos();
}

bool section(const char* title, bool open_at_first) {
  bool* open = ImGui::GetStateStorage()->GetBoolRef(ImGui::GetID(title), open_at_first);
  if (ImGui::GetCursorPosY() > scaled(30)) ImGui::Separator();
  const ImVec2 place = ImGui::GetCursorScreenPos();
  const float width = room();
  if (ImGui::InvisibleButton(title, {width, scaled(22)})) *open = !*open;
  note_place(title);
  put_text({place.x, place.y + scaled(3)}, title, Font::strong, colours::text);
  if (!*open || ImGui::IsItemHovered())
    draw_icon(*ImGui::GetWindowDrawList(), Icon::next, {place.x + width - scaled(6), place.y + scaled(11)}, scaled(12),
              colours::dim);
  return *open;
}

void row_name(std::string_view name) {
  const float column = ImGui::GetCursorPosX() + room() * 0.44F;
  ImGui::AlignTextToFramePadding();
  const ImVec2 place = ImGui::GetCursorScreenPos();
  ImGui::PushClipRect(place, {place.x + room() * 0.43F, place.y + ImGui::GetFrameHeight()}, true);
  label(name, name.size() > 14 ? Font::small : Font::body, colours::dim);
  ImGui::PopClipRect();
  ImGui::SameLine(column);
  ImGui::SetNextItemWidth(room());
}

void fact(std::string_view name, std::string_view value, ImU32 colour) {
  const float right = ImGui::GetCursorPosX() + room();
  label(name, Font::body, colours::dim);
  ImGui::SameLine(right - width_of(value));
  label(value, Font::body, colour);
}

void figures(const std::vector<std::pair<std::string, std::string>>& list) {
  const float width = share_of_row(static_cast<int>(list.size()));
  for (const auto& [name, value] : list) {
    if (&name != &list[0].first) ImGui::SameLine();
    const ImVec2 place = ImGui::GetCursorScreenPos();
    ImGui::Dummy({width, scaled(54)});
    note_place(fmt::format("{} {}", name, value));
    ImGui::GetWindowDrawList()->AddRectFilled(place, ImGui::GetItemRectMax(), colours::card, scaled(6));
    put_text({place.x + scaled(10), place.y + scaled(7)}, name, Font::small, colours::dim);
    put_text({place.x + scaled(10), place.y + scaled(25)}, value,
             1.35F * width_of(value) < width - scaled(16) ? Font::heading : Font::strong, colours::text);
  }
}

void swatch(ImU32 colour) {
  const ImVec2 place = ImGui::GetCursorScreenPos();
  ImGui::Dummy({scaled(12), ImGui::GetTextLineHeight()});
  ImGui::GetWindowDrawList()->AddCircleFilled({place.x + scaled(6), place.y + ImGui::GetTextLineHeight() / 2},
                                              scaled(5), colour);
  ImGui::SameLine();
}

void meter(f64 share, ImU32 colour) {
  const ImVec2 place = ImGui::GetCursorScreenPos();
  const ImVec2 size{room(), scaled(5)};
  ImGui::Dummy(size);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(place, ImGui::GetItemRectMax(), colours::raised, size.y);
  list.AddRectFilled(place, {place.x + size.x * static_cast<float>(std::clamp(share, 0.0, 1.0)), place.y + size.y},
                     colour, size.y);
}

void listing(std::string_view text, int marked_line, const std::vector<ImU32>& inks) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  ImGui::PushFont(font(Font::mono));
  const float pad = scaled(8);
  const float width = room() - 2 * pad;
  const std::vector<std::string_view> lines = split(text.substr(0, text.find_last_not_of('\n') + 1), '\n');
  std::vector<float> tops{pad};
  for (const std::string_view line : lines)
    tops.push_back(tops.back() + scaled(3) +
                   (line.empty() ? pad : ImGui::CalcTextSize(line.data(), line.data() + line.size(), false, width).y));

  const ImVec2 place = ImGui::GetCursorScreenPos();
  ImGui::Dummy({room(), tops.back() + pad - scaled(3)});
  note_place(text);
  const float right = ImGui::GetItemRectMax().x;
  list.AddRectFilled(place, ImGui::GetItemRectMax(), colours::backdrop, scaled(6));
  for (int i = 0; i < std::ssize(lines); ++i) {
    if (i == marked_line)
      list.AddRectFilled({place.x, place.y + tops[i] - 2}, {right, place.y + tops[i + 1] - 1}, colours::deep_accent);
    if (lines[i].empty()) continue;
    list.AddText(nullptr, 0, {place.x + pad, place.y + tops[i]},
                 i < std::ssize(inks)                  ? inks[i]
                 : i == marked_line || marked_line < 0 ? colours::text
                                                       : colours::dim,
                 lines[i].data(), lines[i].data() + lines[i].size(), width);
  }
  ImGui::PopFont();
}

float share_of_row(int count) {
  return std::floor((room() - static_cast<float>(count - 1) * ImGui::GetStyle().ItemSpacing.x) /
                    static_cast<float>(count));
}

bool button(const std::string& text, float width, bool lit) {
  ImGui::PushStyleColor(ImGuiCol_Button, lit ? colours::deep_accent : colours::raised);
  ImGui::PushStyleColor(ImGuiCol_ButtonHovered, lit ? colours::deep_accent : colours::hovered);
  ImGui::PushStyleColor(ImGuiCol_Text, lit ? colours::accent : colours::text);
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {width > 0 ? 0 : scaled(12), ImGui::GetStyle().FramePadding.y});
  const bool pressed = ImGui::Button(text.c_str(), {width, 0});
  ImGui::PopStyleVar();
  ImGui::PopStyleColor(3);
  note_place(text);
  return pressed;
}

bool icon_button(Icon icon, const std::string& tip, ImU32 lit) {
  const std::string name = tip.substr(0, tip.find("  "));
  const ImVec2 size{scaled(36), ImGui::GetFrameHeight()};
  const ImVec2 place = ImGui::GetCursorScreenPos();
  const bool pressed = ImGui::InvisibleButton(name.c_str(), size);
  note_place(name);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  if (lit != 0 || ImGui::IsItemHovered())
    list.AddRectFilled(place, ImGui::GetItemRectMax(), lit != 0 ? lit : colours::hovered, scaled(6));
  draw_icon(list, icon, {place.x + size.x / 2, place.y + size.y / 2}, scaled(16),
            ImGui::GetColorU32(lit != 0 ? colours::backdrop : colours::text));
  if (ImGui::IsItemHovered() && !ImGui::IsItemActive()) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {scaled(10), scaled(6)});
    ImGui::SetTooltip("%s", tip.c_str());
    ImGui::PopStyleVar();
  }
  return pressed;
}

bool checkbox(const std::string& text, bool& value) {
  const bool changed = ImGui::Checkbox(text.c_str(), &value);
  note_place(text);
  return changed;
}

bool segments(const std::vector<std::string>& choices, int& chosen) {
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(3), ImGui::GetStyle().ItemSpacing.y});
  const float width = share_of_row(static_cast<int>(choices.size()));
  const int before = chosen;
  for (int i = 0; i < std::ssize(choices); ++i) {
    if (i > 0) ImGui::SameLine();
    if (button(choices[i], width, i == before)) chosen = i;
  }
  ImGui::PopStyleVar();
  return chosen != before;
}

bool drop_down(const std::string& name, const std::vector<std::string>& choices, int& chosen) {
  const bool open =
      ImGui::BeginCombo(("##" + name).c_str(), chosen < std::ssize(choices) ? choices[chosen].c_str() : "");
  if (!open) {
    note_place(name);
    return false;
  }
  bool picked = false;
  for (int i = 0; i < std::ssize(choices); ++i) {
    ImGui::PushID(i);
    if (ImGui::Selectable(choices[i].c_str(), i == chosen)) {
      chosen = i;
      picked = true;
    }
    note_place(choices[i]);
    ImGui::PopID();
  }
  ImGui::EndCombo();
  return picked;
}

bool slider(const std::string& name, int& value, int least, int most, const char* format, ImGuiSliderFlags flags) {
  const bool changed =
      ImGui::SliderInt(("##" + name).c_str(), &value, least, most, format, flags | ImGuiSliderFlags_AlwaysClamp);
  note_place(name);
  return changed;
}

bool number_box(const std::string& name, int& value, int least, int most) {
  const bool changed = ImGui::InputInt(("##" + name).c_str(), &value, 0);
  note_place(name);
  value = std::clamp(value, least, most);
  return changed;
}

bool text_box(const std::string& name, std::string& text, ImGuiInputTextFlags flags) {
  const bool entered = ImGui::InputText(
      ("##" + name).c_str(), &text, flags | ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  note_place(name);
  return entered;
}

}  // namespace biota::viewer
