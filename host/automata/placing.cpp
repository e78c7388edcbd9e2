#include "host/automata/placing.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "host/automata/cell_values.hpp"

namespace biota::host::automata {
namespace {

Corner read_centre(const std::string& place, const Shape& shape) {
  const std::vector<std::string_view> numbers = split(place, ',');
  const std::optional<i32> x = parse_number<i32>(trim(numbers[0]));
  const std::optional<i32> y =
      numbers.size() == 1 && shape.dimensions == 1 ? 0 : parse_number<i32>(trim(numbers.back()));
  if (!x || !y || std::ssize(numbers) > 2 || std::ssize(numbers) < shape.dimensions)
    throw UsageError("--pattern-at: '{}' is not two whole numbers, as in 10,20", place);
  return {*x, *y};
}

/// The field that an array goes to, or nothing if it is not wanted. `asked` is the value of --pattern-field, or empty.
std::optional<int> field_for(const io::Array& array, const CellFile& file, const std::vector<std::string>& fields,
                             const std::string& asked) {
  const bool is_alone = file.arrays.size() == 1;
  if (!asked.empty()) {
    const int field = model::read_choice("pattern-field", asked, fields);
    if (!is_alone &&
        std::none_of(file.arrays.begin(), file.arrays.end(), [&](const io::Array& each) { return each.name == asked; }))
      throw Error("{} has several arrays, and none called '{}'", file.name, asked);
    return is_alone || array.name == asked ? std::optional(field) : std::nullopt;
  }
  if (const auto named = std::find(fields.begin(), fields.end(), array.name); named != fields.end())
    return static_cast<int>(named - fields.begin());
  // NumPy calls an array arr_0 if it is saved without a name.
  if (is_alone && (array.name.empty() || array.name == "arr_0" || fields.size() == 1)) return 0;
  throw Error("{} has an array '{}', and the fields are {}. To take one array alone, give --pattern-field NAME",
              file.name, array.name, list_words(fields));
}

/// Where a rectangle lies whose middle is at `centre`.
Box centred(i64 width, i64 height, Corner centre) {
  return Box{0, 0, width, height}.moved(centre.x - width / 2, centre.y - height / 2);
}

void require_fit(const Box& box, const Shape& shape, const std::string& file) {
  const bool fits_x = shape.x.cyclic ? box.width() <= shape.x.size : box.x0 >= 0 && box.x1 <= shape.x.size;
  const bool fits_y = shape.y.cyclic ? box.height() <= shape.y.size : box.y0 >= 0 && box.y1 <= shape.y.size;
  if (!box.is_empty() && (!fits_x || !fits_y))
    throw Error("{} is {} x {} cells, and does not fit there in {}", file, box.width(), box.height(),
                describe_grid(shape));
}

/// The part of [first, end) that is on the axis, with no cell twice.
std::pair<i64, i64> part_on(const dsl::cell::Axis& axis, i64 first, i64 end) {
  if (axis.cyclic) return {first, std::min(end, first + axis.size)};
  return {std::max<i64>(first, 0), std::min(end, axis.size)};
}

}  // namespace

std::vector<Stroke> strokes_of(const dsl::rules::Pattern& pattern, Corner centre, const Shape& shape, int field) {
  const dsl::cell::Field& target = shape.fields.at(field);
  const i64 states = target.type == Type::boolean ? 2
                     : target.labels.empty()      ? dsl::rules::max_states
                                                  : std::ssize(target.labels);
  if (pattern.highest_state() >= states && !pattern.has_ages)
    throw Error("the pattern has state {}, which the field '{}' cannot hold", pattern.highest_state(), target.name);
  const Box frame = upright(pattern.frame);
  const i64 dx = centre.x - frame.x0 - frame.width() / 2;
  const i64 dy = centre.y - frame.y0 - frame.height() / 2;
  std::vector<Stroke> strokes;
  for (const dsl::rules::Pattern::Run& run : pattern.runs) {
    const i32 state = run.state < states ? run.state : 1;
    strokes.push_back({dy - 1 - run.y, dx + run.x, dx + run.x + run.length, field,
                       target.type == Type::real ? Value::of(1.0 * state) : Value::of(state)});
  }
  return strokes;
}

std::vector<model::OptionSpec> placing_options() {
  using Kind = model::OptionSpec::Kind;
  return {{"pattern", Kind::repeated, "FILE",
           "Start from a pattern, a matrix, arrays or a picture; may be repeated for several fields"},
          {.name = "pattern-field",
           .kind = Kind::repeated,
           .value_name = "NAME",
           .help = "The field that takes it (default: the one of its name, or the first)",
           .belongs_to = "pattern"},
          {.name = "pattern-at",
           .kind = Kind::repeated,
           .value_name = "X,Y",
           .help = "Where its middle goes (default: the grid's)",
           .belongs_to = "pattern"}};
}

Placing::Placing(const model::Request& request, const Shape& shape) {
  const std::vector<std::string> paths = request.values("pattern");
  if (paths.empty() && (request.option("pattern-field") || request.option("pattern-at")))
    throw UsageError("--pattern-field and --pattern-at need --pattern");
  if (paths.empty()) return;
  if (shape.fields.empty()) throw Error("--pattern needs a program whose cells have a field");
  std::vector<std::string> fields;
  for (const dsl::cell::Field& field : shape.fields) fields.push_back(field.name);
  const std::vector<std::string> asked = request.values_for_each("pattern", "pattern-field");
  const std::vector<std::string> places = request.values_for_each("pattern", "pattern-at");

  for (std::size_t i = 0; i < paths.size(); ++i) {
    const std::optional<Corner> centre =
        places[i].empty() ? std::nullopt : std::optional(read_centre(places[i], shape));
    const int chosen = asked[i].empty() ? 0 : model::read_choice("pattern-field", asked[i], fields);
    CellFile file = read_cell_file(read_cell_source(paths[i], request), request.warn);
    if (file.picture) file.arrays.push_back(levels_of(file, shape.fields[chosen].type, {}, request.warn));
    if (file.has_runs())
      add({file.name, chosen, centre, std::nullopt, true, std::move(file.pattern)}, shape, request.warn);

    std::vector<std::optional<int>> targets;
    for (const io::Array& array : file.arrays) targets.push_back(field_for(array, file, fields, asked[i]));
    for (std::size_t k = 0; k < targets.size(); ++k) {
      if (targets[k])
        add({file.name, *targets[k], centre, std::move(file.arrays[k]), file.is_top_first}, shape, request.warn);
    }
  }
}

void Placing::add(Layer layer, const Shape& shape, const WarningSink& warn) {
  // NumPy saves a line of cells as text in one column.
  if (layer.array && shape.dimensions == 1 && layer.array->columns == 1)
    std::swap(layer.array->rows, layer.array->columns);
  const auto earlier =
      std::find_if(layers_.begin(), layers_.end(), [&](const Layer& each) { return each.field == layer.field; });
  if (earlier == layers_.end()) return layers_.push_back(std::move(layer));
  if (warn)
    warn_of(warn, fmt::format("--pattern {} replaces {} in the field '{}'. --pattern-field gives each its own",
                              layer.file, earlier->file, shape.fields[layer.field].name));
  if (!layer.centre) layer.centre = earlier->centre;
  *earlier = std::move(layer);
}

void Placing::apply(Grid& grid) const {
  for (const Layer& layer : layers_) {
    const Corner centre = layer.centre.value_or(Corner{grid.shape().x.size / 2, grid.shape().y.size / 2});
    (layer.array ? place_array : place_pattern)(layer, centre, grid);
  }
}

void Placing::place_array(const Layer& layer, Corner centre, Grid& grid) {
  const io::Array& array = *layer.array;
  const Box box = centred(array.columns, array.rows, centre);
  require_fit(box, grid.shape(), layer.file);
  for (i64 row = 0; row < box.height(); ++row) {
    for (i64 column = 0; column < array.columns; ++column)
      grid.set(layer.field, box.x0 + column, layer.is_top_first ? box.y1 - 1 - row : box.y0 + row,
               value_at(array, row, column, grid.shape().fields[layer.field], layer.file));
  }
}

void Placing::place_pattern(const Layer& layer, Corner centre, Grid& grid) {
  const Shape& shape = grid.shape();
  const std::vector<Stroke> strokes = strokes_of(layer.pattern, centre, shape, layer.field);
  Box live;
  for (const Stroke& stroke : strokes) live = join(live, {stroke.x0, stroke.y, stroke.x1, stroke.y + 1});
  require_fit(live, shape, layer.file);

  // A small pattern adds its live cells to what an initialiser made. But its dead cells must be written where the
  // field does not start at 0, and where it is a picture of the whole grid.
  const Box frame = centred(layer.pattern.frame.width(), layer.pattern.frame.height(), centre);
  if (shape.fields[layer.field].initial != Value{} ||
      (frame.width() == shape.x.size && frame.height() == shape.y.size)) {
    const auto [x0, x1] = part_on(shape.x, frame.x0, frame.x1);
    const auto [y0, y1] = part_on(shape.y, frame.y0, frame.y1);
    for (i64 y = y0; y < y1; ++y) {
      for (i64 x = x0; x < x1; ++x) grid.set(layer.field, x, y, {});
    }
  }
  for (const Stroke& stroke : strokes) {
    for (i64 x = stroke.x0; x < stroke.x1; ++x) grid.set(stroke.field, x, stroke.y, stroke.value);
  }
}

}  // namespace biota::host::automata
