#include "viewer/ui/widgets.hpp"

#include <GLFW/glfw3.h>
#include <epoxy/gl.h>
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
/// At once, and so under all widgets. Where OpenGL is done in software, this is many times as fast as a rectangle.
void fill_window(const Area& area, ImU32 colour) {
  const ImGuiIO& io = ImGui::GetIO();
  const glm::dvec2 density = from_imgui(io.DisplayFramebufferScale);
  const glm::ivec2 low =
      glm::round(glm::dvec2(area.corner.x, io.DisplaySize.y - area.corner.y - area.size.y) * density);
  const glm::ivec2 size = glm::round(area.size * density);
  const ImVec4 ink = ImGui::ColorConvertU32ToFloat4(colour);
  glEnable(GL_SCISSOR_TEST);
  glScissor(low.x, low.y, size.x, size.y);
  glClearColor(ink.x, ink.y, ink.z, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  glDisable(GL_SCISSOR_TEST);
}

float knob_radius() { return scaled(6); }

void put_text(ImVec2 place, std::string_view text, Font face, ImU32 colour) {
  ImGui::PushFont(font(face));
  ImGui::GetWindowDrawList()->AddText(place, colour, text.data(), text.data() + text.size());
  ImGui::PopFont();
}

}  // namespace

float width_of(std::string_view text) { return ImGui::CalcTextSize(text.data(), text.data() + text.size()).x; }

void note_places_in(Places* places) { ImGui::GetIO().UserData = places; }

void note_place(std::string_view name) {
  auto* places = static_cast<Places*>(ImGui::GetIO().UserData);
  if (places == nullptr || !ImGui::IsItemVisible()) return;
  const Area area{from_imgui(ImGui::GetItemRectMin()), from_imgui(ImGui::GetItemRectSize())};
  (*places)[std::string(name)] = area;
  if (ImGui::GetStyle().Alpha < 1) (*places)[fmt::format("{} is disabled", name)] = area;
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
  if ((flags & ImGuiWindowFlags_NoBackground) == 0) fill_window(area, ImGui::GetColorU32(ImGuiCol_WindowBg));
  ImGui::SetNextWindowPos(to_imgui(area.corner));
  ImGui::SetNextWindowSize(to_imgui(area.size));
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {scaled(padding.x), scaled(padding.y)});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::Begin(name, nullptr,
               plain_window | ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoBackground | flags);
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

bool is_escape_pressed() { return ImGui::IsKeyPressed(escape_key); }

void focus_next_box() {
  // Dear ImGui 1.90 looks for the box only in the region that has the focus.
  ImGui::SetWindowFocus();
  ImGui::SetKeyboardFocusHere();
}

float dialog_width(float wanted) { return std::min(scaled(wanted), ImGui::GetIO().DisplaySize.x - scaled(64)); }

void begin_region(const char* name, ImVec2 size, bool is_padded, ImGuiWindowFlags flags) {
#if IMGUI_VERSION_NUM < 19000
  ImGui::BeginChild(name, size, false, flags | (is_padded ? ImGuiWindowFlags_AlwaysUseWindowPadding : 0));
#else
  ImGui::BeginChild(name, size, is_padded ? ImGuiChildFlags_AlwaysUseWindowPadding : ImGuiChildFlags_None, flags);
#endif
}

void tip(std::string_view text) {
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {scaled(10), scaled(6)});
  ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(dialog_width(420));
  label(text);
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
  ImGui::PopStyleVar(2);
}

void same_line_if_room(float width) {
  const float right = ImGui::GetCursorScreenPos().x + room();
  if (ImGui::GetItemRectMax().x + ImGui::GetStyle().ItemSpacing.x + width <= right) ImGui::SameLine();
}

bool begin_dialog(const char* name, bool& open) {
  if (open && !ImGui::IsPopupOpen(name)) ImGui::OpenPopup(name);
  ImGui::SetNextWindowPos(ImGui::GetMainViewport()->GetCenter(), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSizeConstraints({0, 0}, to_imgui(from_imgui(ImGui::GetIO().DisplaySize) - f64{scaled(12)}));
  const ImGuiWindowFlags takes_focus = plain_window & ~ImGuiWindowFlags_NoFocusOnAppearing;
  if (!ImGui::BeginPopupModal(name, nullptr, takes_focus | ImGuiWindowFlags_AlwaysAutoResize)) return false;
  open = open && !is_escape_pressed();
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

bool icon_button(Icon icon, const std::string& hint, ImU32 lit) {
  const std::string name = hint.substr(0, hint.find("  "));
  const ImVec2 size{scaled(36), ImGui::GetFrameHeight()};
  const ImVec2 place = ImGui::GetCursorScreenPos();
  const bool pressed = ImGui::InvisibleButton(name.c_str(), size);
  note_place(name);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  if (lit != 0 || ImGui::IsItemHovered())
    list.AddRectFilled(place, ImGui::GetItemRectMax(), ImGui::GetColorU32(lit != 0 ? lit : colours::hovered),
                       scaled(6));
  draw_icon(list, icon, {place.x + size.x / 2, place.y + size.y / 2}, scaled(16),
            ImGui::GetColorU32(lit != 0 ? colours::backdrop : colours::text));
  if (ImGui::IsItemHovered() && !ImGui::IsItemActive()) tip(hint);
  return pressed;
}

bool checkbox(const std::string& text, bool& value) {
  const bool changed = ImGui::Checkbox(text.c_str(), &value);
  note_place(text);
  return changed;
}

bool segments(const std::vector<std::string>& choices, int& chosen, std::size_t enabled) {
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(3), ImGui::GetStyle().ItemSpacing.y});
  auto across = static_cast<int>(choices.size());
  const auto is_cut = [&](const std::string& choice) { return width_of(choice) + scaled(6) > share_of_row(across); };
  if (std::ranges::any_of(choices, is_cut)) across = (across + 1) / 2;
  const float width = share_of_row(across);
  const int before = chosen;
  for (int i = 0; i < std::ssize(choices); ++i) {
    if (i % across != 0) ImGui::SameLine();
    const DisabledIf disabled(std::cmp_greater_equal(i, enabled));
    if (button(choices[i], width, i == before)) chosen = i;
  }
  ImGui::PopStyleVar();
  return chosen != before;
}

bool list_entry(std::string_view text, bool is_chosen, ImU32 colour, ImGuiSelectableFlags flags) {
  const float left = ImGui::GetCursorPosX();
  const bool clicked = ImGui::Selectable("", is_chosen, flags);
  ImGui::SameLine(left);
  label(text, Font::body, colour);
  return clicked;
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
    if (list_entry(choices[i], i == chosen)) {
      chosen = i;
      picked = true;
    }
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

float place_on_track(f64 share) {
  const float left = ImGui::GetItemRectMin().x + knob_radius();
  return left + static_cast<float>(std::clamp(share, 0.0, 1.0)) * (ImGui::GetItemRectMax().x - knob_radius() - left);
}

f64 share_under_pointer() {
  const float length = std::max(place_on_track(1) - place_on_track(0), 1.0F);
  return std::clamp((ImGui::GetMousePos().x - place_on_track(0)) / length, 0.0F, 1.0F);
}

std::optional<f64> track(const std::string& name, f64 share, ImVec2 size) {
  ImGui::InvisibleButton(name.c_str(), {std::max(size.x, 3 * knob_radius()), size.y});
  note_place(name);
  const bool is_held = ImGui::IsItemActive();
  const float knob = place_on_track(is_held ? share_under_pointer() : share);
  const float middle = std::round((ImGui::GetItemRectMin().y + ImGui::GetItemRectMax().y) / 2);
  const float half = scaled(2);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 start{place_on_track(0), middle - half};
  list.AddRectFilled(start, {place_on_track(1), middle + half}, ImGui::GetColorU32(colours::hovered), half);
  list.AddRectFilled(start, {knob, middle + half}, ImGui::GetColorU32(faded(colours::accent, 170)), half);
  list.AddCircleFilled({knob, middle}, knob_radius(),
                       ImGui::GetColorU32(is_held || ImGui::IsItemHovered() ? colours::text : colours::accent));
  return is_held ? std::optional(share_under_pointer()) : std::nullopt;
}

bool number_box(const std::string& name, int& value, int least, int most) {
  const bool changed = ImGui::InputInt(("##" + name).c_str(), &value, 0);
  note_place(name);
  value = std::clamp(value, least, most);
  return changed;
}

bool text_box(const std::string& name, std::string& text, ImGuiInputTextFlags flags, std::string_view hint) {
  const bool entered =
      ImGui::InputTextWithHint(("##" + name).c_str(), std::string(hint).c_str(), &text,
                               flags | ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  note_place(name);
  return entered;
}

}  // namespace biota::viewer
