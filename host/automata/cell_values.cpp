#include "host/automata/cell_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

namespace biota::host::automata {
namespace {

using Pixel = io::PngSamples::Pixel;

bool is_grey(const Pixel& pixel) { return pixel[0] == pixel[1] && pixel[1] == pixel[2]; }

/// From 0 to `white`, by the weights of ITU-R BT.601, over a black ground. It is exact for an opaque grey.
f64 brightness(const Pixel& pixel, int white) {
  return (299 * pixel[0] + 587 * pixel[1] + 114 * pixel[2]) / 1000.0 * pixel[3] / white;
}

/// Up to one more than `most`.
std::set<Pixel> colours_in(const io::PngSamples& picture, std::size_t most) {
  std::set<Pixel> colours;
  for (auto pixel = picture.pixels.begin(); pixel != picture.pixels.end() && colours.size() <= most; ++pixel)
    colours.insert(*pixel);
  return colours;
}

using Reading = std::function<f64(const Pixel&)>;

Reading reading_by_palette(const io::PngSamples& picture, const std::vector<u32>& palette) {
  std::map<Pixel, f64> states;
  for (std::size_t state = 0; state < palette.size(); ++state) {
    const auto channel = [&](int shift) { return static_cast<u16>(palette[state] >> shift & 255); };
    states.emplace(Pixel{channel(16), channel(8), channel(0), 255}, state);
  }
  const std::set<Pixel> colours = colours_in(picture, palette.size());
  // States that share a colour cannot be told apart.
  if (states.size() < palette.size() ||
      !std::all_of(colours.begin(), colours.end(), [&](const Pixel& colour) { return states.contains(colour); }))
    return {};
  return [states](const Pixel& pixel) { return states.at(pixel); };
}

Reading reading_as_boolean(const CellFile& file, const WarningSink& warn) {
  const int white = file.picture->white;
  const std::set<Pixel> colours = colours_in(*file.picture, 2);
  if (colours.size() == 2) {
    // Black ink on a clear ground is as dark as the ground, and more opaque.
    const Pixel bright = std::max(*colours.begin(), *colours.rbegin(), [&](const Pixel& a, const Pixel& b) {
      return std::pair(brightness(a, white), a[3]) < std::pair(brightness(b, white), b[3]);
    });
    return [bright](const Pixel& pixel) { return pixel == bright ? 1 : 0; };
  }
  if (colours.size() > 2 && warn)
    warn_of(warn,
            "it has more than two colours, and those at least half as bright as white are taken "
            "as alive",
            file.name);
  return [white](const Pixel& pixel) { return 2 * brightness(pixel, white) >= white ? 1 : 0; };
}

Reading reading_as_level(const CellFile& file, Type type, const WarningSink& warn) {
  const io::PngSamples& picture = *file.picture;
  const int white = picture.white;
  const auto odd = std::find_if(picture.pixels.begin(), picture.pixels.end(), [&](const Pixel& pixel) {
    return pixel[3] != 0 && (!is_grey(pixel) || pixel[3] != white);
  });
  if (odd != picture.pixels.end()) {
    const i64 place = odd - picture.pixels.begin();
    const std::string pixel =
        fmt::format("the pixel at ({}, {}) is not a plain grey", place % picture.width, place / picture.width);
    if (type != Type::real) throw Error("{}: {}, and a whole number is read as a level of grey", file.name, pixel);
    warn_of(warn, fmt::format("{}, so only the picture's brightness is read", pixel), file.name);
  }
  return [white, unit = type == Type::real ? white : 1](const Pixel& pixel) { return brightness(pixel, white) / unit; };
}

std::string what_it_holds(const dsl::cell::Field& field) {
  if (!field.labels.empty()) return list_words(field.labels) + ", or their numbers from 0";
  return field.type == Type::boolean ? "0 and 1" : field.type == Type::real ? "numbers" : "whole numbers of 32 bits";
}

}  // namespace

Value value_at(const io::Array& array, i64 row, i64 column, const dsl::cell::Field& field, const std::string& file) {
  const std::string_view text = array.text(row, column);
  const f64 number = array.number(row, column);
  if (!text.empty()) {
    const auto label = std::find(field.labels.begin(), field.labels.end(), text);
    if (label != field.labels.end()) return Value::of(static_cast<i32>(label - field.labels.begin()));
    // JSON has no numbers for infinity and NaN.
    if (const auto special = parse_number<f64>(text); special && field.type == Type::real) return Value::of(*special);
  } else if (field.type == Type::real) {
    return Value::of(number);
  } else {
    const bool is_any_int = field.type == Type::integer && field.labels.empty();
    const f64 least = is_any_int ? std::numeric_limits<i32>::min() : 0;
    const f64 most = is_any_int             ? std::numeric_limits<i32>::max()
                     : field.labels.empty() ? 1
                                            : static_cast<f64>(field.labels.size() - 1);
    if (number >= least && number <= most && number == std::floor(number)) return Value::of(static_cast<i32>(number));
  }
  throw Error("{}: {}[{}, {}] is {}, and the field '{}' holds {}", file, array.name.empty() ? "the value " : array.name,
              row, column, text.empty() ? fmt::format("{}", number) : fmt::format("'{}'", text), field.name,
              what_it_holds(field));
}

io::Array levels_of(const CellFile& file, Type type, const std::vector<u32>& palette, const WarningSink& warn) {
  const io::PngSamples& picture = *file.picture;
  Reading reading = reading_by_palette(picture, palette);
  if (!reading) reading = type == Type::boolean ? reading_as_boolean(file, warn) : reading_as_level(file, type, warn);
  io::Array levels{"", picture.height, picture.width};
  for (const Pixel& pixel : picture.pixels) levels.append(reading(pixel));
  return levels;
}

dsl::rules::Pattern runs_of(CellFile file, const dsl::cell::Field& field, const std::vector<u32>& palette,
                            const WarningSink& warn) {
  if (file.has_runs()) return std::move(file.pattern);
  if (file.picture) file.arrays.push_back(levels_of(file, field.type, palette, warn));
  if (file.arrays.size() > 1)
    throw Error("{} has {} arrays, and a pattern is one. Give it to a Hipster program with --pattern", file.name,
                file.arrays.size());

  const io::Array& array = file.arrays[0];
  dsl::rules::Pattern pattern = std::move(file.pattern);
  pattern.frame.x1 = pattern.frame.x0 + array.columns;
  pattern.frame.y1 = pattern.frame.y0 + array.rows;
  for (i64 row = 0; row < array.rows; ++row) {
    for (i64 column = 0; column < array.columns; ++column) {
      const i32 state = value_at(array, row, column, field, file.name).as_int();
      if (state < 0 || state >= dsl::rules::max_states)
        throw Error("{}: the value [{}, {}] is {}, and a pattern's states are from 0 to {}", file.name, row, column,
                    state, dsl::rules::max_states - 1);
      pattern.add(pattern.frame.x0 + column, pattern.frame.y0 + row, 1, state);
    }
  }
  pattern.settle();
  return pattern;
}

}  // namespace biota::host::automata
