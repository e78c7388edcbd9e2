#include "host/automata/clip.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "host/automata/cell_values.hpp"
#include "host/automata/dump.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/rle.hpp"
#include "host/model/arguments.hpp"

namespace biota::host::automata {
namespace {

// Each of these takes a second or two.
constexpr f64 most_cells_as_runs = 0x1p26;
constexpr f64 most_values_listed = 0x1p22;

bool is_blank_at_zero(const Shape& shape) {
  return std::ranges::all_of(shape.fields, [](const dsl::cell::Field& field) { return field.initial == Value{}; });
}

/// The part of the box outside which every cell is in its default state. It is all stored.
Box part_in_use(Automaton& automaton, const Box& box) {
  const Box within = meet(box, automaton.limits());
  if (within.area() > most_cells_as_runs)
    throw model::Refusal("a selection may have {} cells, and this has {} x {}", format_count(most_cells_as_runs),
                         within.width(), within.height());
  const std::unique_ptr<Rows> stored = automaton.window(within, false);
  const bool is_whole = stored->shape().x.size == within.width() && stored->shape().y.size == within.height();
  const Box part = is_whole ? within : meet(within, automaton.live_bounds());
  return part.is_empty() ? Box{} : part;
}

Clip clip_of_dump(const CellFile& file, const Shape& shape) {
  const io::Array& first = file.arrays[0];
  std::vector<int> fields;
  for (const io::Array& array : file.arrays) {
    const auto field = std::ranges::find(shape.fields, array.name, &dsl::cell::Field::name);
    if (field == shape.fields.end())
      throw model::Refusal("{} has a field '{}', which these cells lack", file.name, array.name);
    if (array.rows != first.rows || array.columns != first.columns)
      throw UsageError("the fields '{}' and '{}' of {} differ in size", first.name, array.name, file.name);
    fields.push_back(static_cast<int>(field - shape.fields.begin()));
  }
  Clip clip{first.columns, first.rows};
  for (i64 row = 0; row < clip.height; ++row) {
    for (i64 x = 0; x < clip.width; ++x) {
      bool is_default = true;
      for (std::size_t i = 0; i < fields.size(); ++i) {
        const Value value = value_at(file.arrays[i], row, x, shape.fields[fields[i]], file.name);
        is_default = is_default && value == shape.fields[fields[i]].initial;
        clip.strokes.push_back({file.is_top_first ? clip.height - 1 - row : row, x, x + 1, fields[i], value});
      }
      if (is_default) clip.strokes.resize(clip.strokes.size() - fields.size());
    }
  }
  return clip;
}

}  // namespace

Clip Clip::read(const std::string& text, const Shape& shape) {
  const Source source("the pasted text", text);
  if (!looks_like_cell_file(source)) throw UsageError("the pasted text is not a pattern, such as RLE");
  if (shape.fields.empty()) throw model::Refusal("the cells have no field to paste into");
  CellFile file = read_cell_file(source, {});
  const auto is_field = [&](const io::Array& array) {
    return std::ranges::count(shape.fields, array.name, &dsl::cell::Field::name) > 0;
  };
  if (file.arrays.size() > 1 || std::ranges::any_of(file.arrays, is_field)) return clip_of_dump(file, shape);
  const dsl::rules::Pattern pattern = runs_of(std::move(file), {"state", Type::integer}, {}, {});
  const Box& frame = pattern.frame;
  return {frame.width(), frame.height(), strokes_of(pattern, {frame.width() / 2, frame.height() / 2}, shape, 0)};
}

Clip Clip::of(Automaton& automaton, const Box& box) {
  const Box part = part_in_use(automaton, box);
  Clip clip{box.width(), box.height()};
  if (part.is_empty()) return clip;
  clip.strokes = read(text_of_cells(automaton, part), automaton.shape())
                     .strokes_at({part.x0 - box.x0 + part.width() / 2, part.y0 - box.y0 + part.height() / 2},
                                 {0, 0, box.width(), box.height()});
  return clip;
}

Clip Clip::oriented(Orientation orientation) const {
  const bool is_sideways = orientation.turns % 2 == 1;
  Clip turned{is_sideways ? height : width, is_sideways ? width : height};
  const auto place = [&](i64 x, i64 y) -> Corner {
    if (orientation.is_mirrored) x = width - 1 - x;
    if (orientation.turns >= 2) std::tie(x, y) = std::pair(width - 1 - x, height - 1 - y);
    return is_sideways ? Corner{y, width - 1 - x} : Corner{x, y};
  };
  for (const Stroke& stroke : strokes) {
    const Corner first = place(stroke.x0, stroke.y);
    const Corner last = place(stroke.x1 - 1, stroke.y);
    if (is_sideways && static_cast<f64>(std::ssize(turned.strokes) + stroke.x1 - stroke.x0) > 4 * most_values_listed)
      throw model::Refusal("there are too many cells to turn");
    for (i64 y = std::min(first.y, last.y); y <= std::max(first.y, last.y); ++y)
      turned.strokes.push_back(
          {y, std::min(first.x, last.x), std::max(first.x, last.x) + 1, stroke.field, stroke.value});
  }
  return turned;
}

std::vector<Stroke> Clip::strokes_at(Corner centre, const Box& limits) const {
  const Box box = box_around(centre);
  std::vector<Stroke> placed = strokes;
  for (Stroke& stroke : placed) {
    stroke = {stroke.y + box.y0, stroke.x0 + box.x0, stroke.x1 + box.x0, stroke.field, stroke.value};
    if (!limits.holds({stroke.x0, stroke.y, stroke.x1, stroke.y + 1}))
      throw model::Refusal("the pattern does not fit in the grid there");
  }
  return placed;
}

std::string text_of_cells(Automaton& automaton, const Box& box) {
  const Shape& shape = automaton.shape();
  const Box part = part_in_use(automaton, box);
  if (part.is_empty() || shape.fields.empty()) throw model::Refusal("there are no cells in the selection");
  std::string text;
  if (shape.fields.size() == 1 && shape.fields[0].type != Type::real && is_blank_at_zero(shape)) {
    try {
      io::OutputFile file("copy.rle", &text);
      write_rle(*automaton.window(part, false), 0, file);
      file.publish();
      // The first line would give it a place.
      return text.substr(text.find('\n') + 1);
    } catch (const Error&) {
      // A state is past those that RLE has.
      text.clear();
    }
  }
  if (part.area() * shape.field_count() > most_values_listed)
    throw model::Refusal("a copy of cells like these may have {} of them, and the selection has {} x {}",
                         format_count(most_values_listed / shape.field_count()), part.width(), part.height());
  io::OutputFile file("copy.json", &text);
  write_dump(*automaton.window(part, false), file.target(), 0, {}, file);
  file.publish();
  return text;
}

void erase_cells(Automaton& automaton, const Box& box) {
  const Box part = part_in_use(automaton, box);
  std::vector<Stroke> strokes;
  for (i64 y = part.y0; y < part.y1; ++y) {
    for (int field = 0; field < automaton.shape().field_count(); ++field)
      strokes.push_back({y, part.x0, part.x1, field, automaton.shape().fields[field].initial});
  }
  automaton.paint(std::move(strokes));
}

ClipPreview preview_of(const Clip& clip, const Shape& shape, const Legend& legend) {
  constexpr i64 longest_side = 256;
  const i64 scale = std::max<i64>(kernels::ceil_divide(std::max(clip.width, clip.height), longest_side), 1);
  ClipPreview preview{kernels::ceil_divide(clip.width, scale), kernels::ceil_divide(clip.height, scale)};
  std::vector<std::vector<Value>> states(preview.width * preview.height);
  for (const Stroke& stroke : clip.strokes) {
    // A pattern's cells may stray outside the frame that it declares.
    if (stroke.y < 0 || stroke.y >= clip.height) continue;
    for (i64 x = std::max<i64>(stroke.x0, 0) / scale; x * scale < std::min(stroke.x1, clip.width); ++x) {
      std::vector<Value>& state = states[(clip.height - 1 - stroke.y) / scale * preview.width + x];
      while (state.size() < shape.fields.size()) state.push_back(shape.fields[state.size()].initial);
      state[stroke.field] = stroke.value;
    }
  }
  for (const std::vector<Value>& state : states)
    preview.pixels.push_back(state.empty() ? -1 : static_cast<i32>(legend.colour_of(state)));
  return preview;
}

}  // namespace biota::host::automata
