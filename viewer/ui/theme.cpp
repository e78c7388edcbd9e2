#include "viewer/ui/theme.hpp"

#if BIOTA_IMGUI_FREETYPE && IMGUI_VERSION_NUM < 19200
#include <imgui_freetype.h>
#endif

#include <cmath>
#include <vector>

#include "viewer/ui/fonts.hpp"

namespace biota::viewer {
namespace {

constexpr float body_size = 15;

void load_fonts(float scale) {
  // Latin, Greek and Cyrillic; dashes and quotes; arrows.
  static constexpr ImWchar letters[] = {0x20, 0x24F, 0x370, 0x4FF, 0x2010, 0x2026, 0x2190, 0x2193, 0};
  const std::string regular = find_font("Inter,Noto Sans,Roboto,DejaVu Sans,sans-serif");
  const std::string bold = find_font("Inter,Noto Sans,Roboto,DejaVu Sans,sans-serif:semibold");
  const std::string mono = find_font("DejaVu Sans Mono,Noto Sans Mono,monospace");
  const std::pair<std::string, float> faces[] = {{regular, body_size}, {bold, body_size}, {regular, 13},
                                                 {bold, 19},           {bold, 42},        {mono, 13}};

  ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
  atlas.Clear();
#if BIOTA_IMGUI_FREETYPE && IMGUI_VERSION_NUM < 19200
  // Later versions use FreeType unasked, if they were built with it.
  atlas.FontBuilderIO = ImGuiFreeType::GetBuilderForFreeType();
  atlas.FontBuilderFlags = ImGuiFreeTypeBuilderFlags_LightHinting;
#endif
  for (const auto& [file, size] : faces) {
    ImFontConfig config;
    config.SizePixels = std::round((size + (file == mono ? 1.0F : 1.5F)) * scale);
    if (file.empty()) {
      atlas.AddFontDefault(&config);
    } else {
      atlas.AddFontFromFileTTF(file.c_str(), config.SizePixels, &config, size > 40 ? nullptr : letters);
    }
  }
}

void set_colours(ImGuiStyle& style) {
  using namespace colours;
  const std::pair<ImU32, std::vector<ImGuiCol>> uses[] = {
      {text, {ImGuiCol_Text}},
      {dim, {ImGuiCol_TextDisabled, ImGuiCol_ScrollbarGrabActive}},
      {panel, {ImGuiCol_WindowBg}},
      {card, {ImGuiCol_PopupBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive}},
      {0, {ImGuiCol_ChildBg, ImGuiCol_ScrollbarBg}},
      {raised, {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Border, ImGuiCol_Separator}},
      {hovered,
       {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered,
        ImGuiCol_ScrollbarGrab, ImGuiCol_ScrollbarGrabHovered}},
      {deep_accent, {ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_TextSelectedBg}},
      {accent, {ImGuiCol_CheckMark, ImGuiCol_PlotHistogram}},
      {faded(accent, 110), {ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive}},
      {faded(backdrop, 190), {ImGuiCol_ModalWindowDimBg}}};
  for (const auto& [colour, places] : uses) {
    for (const ImGuiCol place : places) style.Colors[place] = ImGui::ColorConvertU32ToFloat4(colour);
  }
}

}  // namespace

void apply_theme(float scale, float density) {
  load_fonts(scale * density);
  ImGui::GetIO().FontGlobalScale = 1 / density;
  ImGuiStyle& style = ImGui::GetStyle() = ImGuiStyle();
  style.WindowPadding = {16, 14};
  style.FramePadding = {10, 6};
  style.ItemSpacing = {8, 8};
  style.WindowBorderSize = 0;
  style.FrameRounding = style.GrabRounding = 6;
  style.PopupRounding = style.ChildRounding = style.WindowRounding = 8;
  style.ScrollbarSize = 10;
  style.DisabledAlpha = 0.35F;
  style.IndentSpacing = 100;
  style.ScaleAllSizes(scale);
  set_colours(style);
}

ImFont* font(Font which) { return ImGui::GetIO().Fonts->Fonts[static_cast<int>(which)]; }

/// Nothing is indented, so that measure keeps the scale.
float scaled(float length) { return std::round(length * ImGui::GetStyle().IndentSpacing / 100); }

}  // namespace biota::viewer
