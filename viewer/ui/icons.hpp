// Icons, drawn with lines so that they are sharp at any scale.
#pragma once

#include <imgui.h>

namespace biota::viewer {

enum class Icon {
  play,
  pause,
  step,
  doubling,
  reset,
  gallery,
  open,
  save,
  fit,
  camera,
  record,
  help,
  previous,
  next,
  undo,
  redo,
  step_back,
  source,
  mosaic,
  more,
  user,
  turn,
  mirror,
  flip,
  close
};

/// It is `size` across.
void draw_icon(ImDrawList& list, Icon icon, ImVec2 centre, float size, ImU32 colour);

/// With a flat side up. A thickness of 0 fills it.
void draw_hexagon(ImDrawList& list, ImVec2 centre, float radius, ImU32 colour, float thickness);

}  // namespace biota::viewer
