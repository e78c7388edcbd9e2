// Boxes, lines, lettering and other pictures, drawn on a picture. What falls outside it is left out.
#pragma once

#include <string_view>

#include "host/io/image.hpp"

namespace biota::host::io {

/// In pixels from the top left.
struct Rectangle {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;
};

void fill(Image& image, const Rectangle& area, u32 colour);
/// Just inside the area.
void draw_frame(Image& image, const Rectangle& area, int thickness, u32 colour);
/// `other` keeps its shape, and is made as large as fits.
void draw_picture(Image& image, const Rectangle& area, const Image& other);

constexpr int letter_width = 12;
constexpr int letter_height = 14;

/// In lower case, from the corner of the first letter that is at its top left as it is read. Text that runs `upward` is
/// turned a quarter turn. A character that it lacks is a question mark.
void draw_text(Image& image, int x, int y, std::string_view text, u32 colour, bool upward = false);

}  // namespace biota::host::io
