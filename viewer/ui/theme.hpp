// The viewer's colours, fonts and measures.
#pragma once

#include <imgui.h>

#include "kernels/platform.hpp"

namespace biota::viewer {

/// From 0xRRGGBB.
constexpr ImU32 colour_of(u32 rgb, u32 alpha = 255) {
  return alpha << 24 | (rgb & 0xFF) << 16 | (rgb & 0xFF00) | (rgb >> 16 & 0xFF);
}
constexpr ImU32 faded(ImU32 colour, u32 alpha) { return (colour & 0xFFFFFF) | alpha << 24; }

namespace colours {
constexpr ImU32 backdrop = colour_of(0x0C0E12);
constexpr ImU32 panel = colour_of(0x15181F);
constexpr ImU32 card = colour_of(0x1C212A);
constexpr ImU32 raised = colour_of(0x262C38);
constexpr ImU32 hovered = colour_of(0x333B4A);
constexpr ImU32 text = colour_of(0xE6EAF0);
constexpr ImU32 dim = colour_of(0x8F99A9);
constexpr ImU32 accent = colour_of(0x62E3AC);
constexpr ImU32 deep_accent = colour_of(0x1F5443);
constexpr ImU32 trouble = colour_of(0xFF7B7B);
constexpr ImU32 notice = colour_of(0xFFCF6B);
constexpr ImU32 series[] = {
    accent, colour_of(0x6CB6FF), notice, colour_of(0xF28FD0), colour_of(0xFF9466), colour_of(0xB49CFF)};
}  // namespace colours

enum class Font { body, strong, small, heading, display, mono };

/// Loads the fonts at that scale. `density` is pixels to a unit of the window.
void apply_theme(float scale, float density);

ImFont* font(Font which);

/// A length at the present scale.
float scaled(float length);

}  // namespace biota::viewer
