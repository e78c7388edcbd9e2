#include "host/automata/placing.hpp"

#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"

namespace biota::host::automata {

dsl::rules::Pattern load_pattern(const dsl::Source& source) {
  return dsl::rules::read_pattern(source, [&](const Box& bounds, f64 runs) {
    // Two buffers of a bit to a cell, and the runs while they are read and placed.
    system::require_memory(static_cast<f64>(bounds.width()) * static_cast<f64>(bounds.height()) / 4 + 128 * runs,
                           fmt::format("{}, which is {} x {} cells,", source.name(), bounds.width(), bounds.height()));
  });
}

std::vector<Stroke> strokes_of(const dsl::rules::Pattern& pattern, Corner centre, const Shape& shape, int field) {
  const dsl::cell::Field& target = shape.fields.at(field);
  const i64 states = target.type == Type::boolean ? 2
                     : target.labels.empty()      ? dsl::rules::max_states
                                                  : std::ssize(target.labels);
  if (pattern.highest_state() >= states)
    throw Error("the pattern has state {}, which the field '{}' cannot hold", pattern.highest_state(), target.name);
  const Box frame = upright(pattern.frame);
  const i64 dx = centre.x - frame.x0 - frame.width() / 2;
  const i64 dy = centre.y - frame.y0 - frame.height() / 2;
  std::vector<Stroke> strokes;
  for (const dsl::rules::Pattern::Run& run : pattern.runs)
    strokes.push_back({dy - 1 - run.y, dx + run.x, dx + run.x + run.length, field,
                       target.type == Type::real ? Value::of(1.0 * run.state) : Value::of(i32{run.state})});
  return strokes;
}

std::vector<model::OptionSpec> placing_options() {
  using Kind = model::OptionSpec::Kind;
  return {
      {"pattern", Kind::value, "FILE", "Start from a pattern file; an initialiser then runs only if --init names it"},
      {"pattern-field", Kind::value, "NAME", "The field that takes its states (default: the first)"},
      {"pattern-at", Kind::value, "X,Y", "Where its middle goes (default: the grid's)"}};
}

void place_requested_pattern(const model::Request& request, Grid& grid) {
  const std::optional<std::string> file = request.option("pattern");
  if (!file && (request.option("pattern-field") || request.option("pattern-at")))
    throw UsageError("--pattern-field and --pattern-at need --pattern");
  if (!file) return;
  const Shape& shape = grid.shape();
  if (shape.fields.empty()) throw Error("--pattern needs a program whose cells have a field");
  std::vector<std::string> names;
  for (const dsl::cell::Field& field : shape.fields) names.push_back(field.name);

  Corner centre{shape.x.size / 2, shape.y.size / 2};
  if (const std::optional<std::string> place = request.option("pattern-at")) {
    const std::vector<std::string_view> numbers = dsl::split(*place, ',');
    const std::optional<i32> x = dsl::parse_number<i32>(dsl::trim(numbers[0]));
    const std::optional<i32> y =
        numbers.size() == 1 && shape.dimensions == 1 ? 0 : dsl::parse_number<i32>(dsl::trim(numbers.back()));
    if (!x || !y || std::ssize(numbers) > 2 || std::ssize(numbers) < shape.dimensions)
      throw UsageError("--pattern-at: '{}' is not two whole numbers, as in 10,20", *place);
    centre = {*x, *y};
  }

  const dsl::rules::Pattern pattern = load_pattern(request.read(*file, dsl::rules::largest_pattern_file));
  const Box bounds = pattern.bounds();
  for (const Stroke& stroke : strokes_of(pattern, centre, shape, request.choice_option("pattern-field", names))) {
    const bool fits_x = shape.x.cyclic ? bounds.width() <= shape.x.size : stroke.x0 >= 0 && stroke.x1 <= shape.x.size;
    const bool fits_y = shape.y.cyclic ? bounds.height() <= shape.y.size : stroke.y >= 0 && stroke.y < shape.y.size;
    if (!fits_x || !fits_y)
      throw Error("{} is {} x {} cells, and does not fit there in {}", *file, bounds.width(), bounds.height(),
                  describe_grid(shape));
    for (i64 x = stroke.x0; x < stroke.x1; ++x) grid.set(stroke.field, x, stroke.y, stroke.value);
  }
}

}  // namespace biota::host::automata
