#include "host/io/drawing.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace biota::host::io {
namespace {

/// A character, and then its rows of five dots from the top. The last is for any other character.
constexpr std::string_view glyphs[] = {
    // clang-format off
    "0.###. #...# #..## #.#.# ##..# #...# .###.",
    "1..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###.",
    "2.###. #...# ....# ..##. .#... #.... #####",
    "3####. ....# ....# .###. ....# ....# ####.",
    "4...#. ..##. .#.#. #..#. ##### ...#. ...#.",
    "5##### #.... ####. ....# ....# #...# .###.",
    "6.###. #.... #.... ####. #...# #...# .###.",
    "7##### ....# ...#. ..#.. ..#.. .#... .#...",
    "8.###. #...# #...# .###. #...# #...# .###.",
    "9.###. #...# #...# .#### ....# ....# .###.",
    "a..... ..... .###. ....# .#### #...# .####",
    "b#.... #.... ####. #...# #...# #...# ####.",
    "c..... ..... .#### #.... #.... #.... .####",
    "d....# ....# .#### #...# #...# #...# .####",
    "e..... ..... .###. #...# ##### #.... .###.",
    "f..### .#... ####. .#... .#... .#... .#...",
    "g..... ..... .#### #...# #...# #...# .#### ....# .###.",
    "h#.... #.... ####. #...# #...# #...# #...#",
    "i..#.. ..... .##.. ..#.. ..#.. ..#.. .###.",
    "j...#. ..... ..##. ...#. ...#. ...#. ...#. #..#. .##..",
    "k#.... #.... #..#. #.#.. ##... #.#.. #..#.",
    "l.##.. ..#.. ..#.. ..#.. ..#.. ..#.. .###.",
    "m..... ..... ##.#. #.#.# #.#.# #.#.# #.#.#",
    "n..... ..... ####. #...# #...# #...# #...#",
    "o..... ..... .###. #...# #...# #...# .###.",
    "p..... ..... ####. #...# #...# #...# ####. #.... #....",
    "q..... ..... .#### #...# #...# #...# .#### ....# ....#",
    "r..... ..... #.##. ##..# #.... #.... #....",
    "s..... ..... .#### #.... .###. ....# ####.",
    "t.#... .#... ####. .#... .#... .#... ..###",
    "u..... ..... #...# #...# #...# #...# .####",
    "v..... ..... #...# #...# #...# .#.#. ..#..",
    "w..... ..... #...# #...# #.#.# #.#.# .#.#.",
    "x..... ..... #...# .#.#. ..#.. .#.#. #...#",
    "y..... ..... #...# #...# #...# #...# .#### ....# .###.",
    "z..... ..... ##### ...#. ..#.. .#... #####",
    " .....",
    "...... ..... ..... ..... ..... .##.. .##..",
    ",..... ..... ..... ..... ..... .##.. .##.. ..#.. .#...",
    ":..... .##.. .##.. ..... ..... .##.. .##..",
    "-..... ..... ..... #####",
    "+..... ..#.. ..#.. ##### ..#.. ..#..",
    "*..... #.#.# .###. ##### .###. #.#.#",
    "/....# ....# ...#. ..#.. .#... #.... #....",
    "%##..# ##..# ...#. ..#.. .#... #..## #..##",
    "(...#. ..#.. .#... .#... .#... ..#.. ...#.",
    ").#... ..#.. ...#. ...#. ...#. ..#.. .#...",
    "<...#. ..#.. .#... #.... .#... ..#.. ...#.",
    ">.#... ..#.. ...#. ....# ...#. ..#.. .#...",
    "=..... ..... ##### ..... #####",
    "!..#.. ..#.. ..#.. ..#.. ..#.. ..... ..#..",
    "&.##.. #..#. #.#.. .#... #.#.# #..#. .##.#",
    "|..#.. ..#.. ..#.. ..#.. ..#.. ..#.. ..#..",
    "_..... ..... ..... ..... ..... ..... ..... #####",
    "?.###. #...# ....# ..##. ..#.. ..... ..#..",
    // clang-format on
};

/// The mean colour of a part of a picture.
u32 mean_colour(const Image& image, const Rectangle& area) {
  std::array<u64, 3> sums{};
  for (int y = area.top; y < area.top + area.height; ++y) {
    for (int x = area.left; x < area.left + area.width; ++x) {
      for (int channel = 0; channel < 3; ++channel)
        sums[channel] += image.pixels[static_cast<std::size_t>(y) * image.width + x] >> 8 * channel & 0xFF;
    }
  }
  u32 colour = 0xFF000000;
  for (int channel = 0; channel < 3; ++channel)
    colour |= static_cast<u32>(sums[channel] / (static_cast<u64>(area.width) * area.height)) << 8 * channel;
  return colour;
}

}  // namespace

void fill(Image& image, const Rectangle& area, u32 colour) {
  for (int y = std::max(area.top, 0); y < std::min(area.top + area.height, image.height); ++y) {
    for (int x = std::max(area.left, 0); x < std::min(area.left + area.width, image.width); ++x)
      image.pixels[static_cast<std::size_t>(y) * image.width + x] = colour;
  }
}

void draw_frame(Image& image, const Rectangle& area, int thickness, u32 colour) {
  for (const int top : {area.top, area.top + area.height - thickness})
    fill(image, {area.left, top, area.width, thickness}, colour);
  for (const int left : {area.left, area.left + area.width - thickness})
    fill(image, {left, area.top, thickness, area.height}, colour);
}

void draw_picture(Image& image, const Rectangle& area, const Image& other) {
  if (other.pixels.empty()) return;
  const int width = std::clamp(area.height * other.width / other.height, 1, area.width);
  const int height = std::clamp(area.width * other.height / other.width, 1, area.height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int left = x * other.width / width;
      const int top = y * other.height / height;
      const Rectangle source{left, top, std::max((x + 1) * other.width / width - left, 1),
                             std::max((y + 1) * other.height / height - top, 1)};
      fill(image, {area.left + (area.width - width) / 2 + x, area.top + (area.height - height) / 2 + y, 1, 1},
           mean_colour(other, source));
    }
  }
}

void draw_text(Image& image, int x, int y, std::string_view text, u32 colour, bool upward) {
  constexpr int dot = 2;
  constexpr int row_length = 6;
  int start = 0;
  for (const char letter : lower_case(text)) {
    const auto is_it = [&](std::string_view glyph) { return glyph[0] == letter; };
    const std::string_view dots = std::find_if(std::begin(glyphs), std::end(glyphs) - 1, is_it)->substr(1);
    for (int i = 0; i < std::ssize(dots); ++i) {
      const int along = start + i % row_length * dot;
      const int down = i / row_length * dot;
      if (dots[i] == '#')
        fill(image, {x + (upward ? down : along), y + (upward ? -along - dot : down), dot, dot}, colour);
    }
    start += letter_width;
  }
}

}  // namespace biota::host::io
