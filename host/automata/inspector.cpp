#include "host/automata/inspector.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "host/automata/clip.hpp"
#include "host/automata/palette.hpp"

namespace biota::host::automata {
namespace {

using dsl::cell::Field;
using model::Arguments;
using model::Json;

constexpr i64 farthest = i64{1} << 40;

std::string text_of(const Field& field, Value value, const Shape& shape) {
  if (field.type == Type::boolean) return value.as_bool() ? "true" : "false";
  if (field.type == Type::real && shape.is_single()) return fmt::format("{}", static_cast<f32>(value.as_float()));
  if (field.type == Type::real) return fmt::format("{}", value.as_float());
  return field.labels.empty() ? std::to_string(value.as_int()) : field.labels.at(value.as_int());
}

std::string_view type_of(const Field& field) {
  if (!field.labels.empty()) return field.labels.size() == 1 ? "text" : "name";
  return field.type == Type::boolean ? "boolean" : field.type == Type::real ? "float" : "int";
}

Value value_from(const Field& field, const Json& given) {
  const std::string whole = given.is_string() ? given.get<std::string>() : model::to_text(given);
  const std::string_view text = trim(whole);
  if (!field.labels.empty()) {
    const auto label = std::find(field.labels.begin(), field.labels.end(), text);
    if (label != field.labels.end()) return Value::of(static_cast<i32>(label - field.labels.begin()));
  } else if (field.type == Type::boolean) {
    if (text == "true" || text == "false") return Value::of(text == "true");
  } else if (field.type == Type::real) {
    if (const auto number = parse_number<f64>(text)) return Value::of(*number);
  } else if (const auto number = parse_number<i32>(text)) {
    return Value::of(*number);
  }
  throw UsageError("'{}' is not a value for the {} field '{}'", text, type_of(field), field.name);
}

Json describe_fields(const std::vector<Field>& fields, const Shape& shape) {
  Json list = Json::array();
  for (const Field& field : fields) {
    list.push_back({{"name", field.name},
                    {"type", type_of(field)},
                    {"value", text_of(field, field.initial, shape)},
                    {"choices", field.labels}});
  }
  return list;
}

Corner cell_named(const Arguments& arguments) {
  return {arguments.integer("x", -farthest, farthest), arguments.integer("y", -farthest, farthest, 0)};
}

/// From its corner with the least x and y.
Box box_named(const Arguments& arguments) {
  const Corner corner = cell_named(arguments);
  return Box{0, 0, arguments.integer("width", 1, 2 * farthest), arguments.integer("height", 1, 2 * farthest, 1)}.moved(
      corner.x, corner.y);
}

Orientation orientation_named(const Arguments& arguments) {
  return {static_cast<int>(arguments.integer("turns", 0, 3, 0)), arguments.flag("mirrored")};
}

class AutomatonInspector final : public model::Inspector {
 public:
  explicit AutomatonInspector(Automaton& automaton) : automaton_(automaton) {
    const Shape& shape = automaton.shape();
    if (shape.dimensions != 1) return;
    constexpr i64 most_bytes = i64{128} << 20;
    lines_ = std::clamp<i64>(std::min(3 * shape.x.size / 4, most_bytes / (RowFormat(shape).bytes() + 1)), 32, 4096);
    automaton.keep_past(lines_);
  }

  f64 usual_rate() const override { return 60; }
  u64 steps_shown() const override { return lines_; }

  model::Canvas canvas() const override {
    model::Canvas canvas = automaton_.live_canvas();
    if (lines_ > 0) canvas.height = static_cast<f64>(lines_);
    return canvas;
  }

  bool draw(const kernels::Viewport& viewport, const Arguments& /*look*/, const model::Surface& surface) override {
    return automaton_.draw(viewport, surface);
  }

  Json ask(std::string_view topic, const Arguments& arguments) override {
    if (topic == "about") {
      return {{"dimensions", automaton_.shape().dimensions},
              {"fields", describe_fields(automaton_.shape().fields, automaton_.shape())},
              {"constants", constants()},
              {"y_downward", automaton_.is_y_downward()},
              {"initialisers", automaton_.origin().initialisers},
              {"initialiser", automaton_.origin().initialiser}};
    }
    if (topic == "cell") return cell(cell_named(arguments));
    if (topic == "palette") return palette();
    if (topic == "bounds") return bounds();
    if (topic == "copy") return {{"text", text_of_cells(automaton_, box_named(arguments))}};
    if (topic != "preview") throw model::no_such_topic(topic);
    const Clip clip = Clip::read(arguments.text("text"), automaton_.shape());
    const ClipPreview preview = preview_of(clip, automaton_.shape(), legend());
    return {{"width", clip.width}, {"height", clip.height}, {"columns", preview.width}, {"pixels", preview.pixels}};
  }

  Json edit(std::string_view name, const Arguments& arguments) override {
    if (name == "turn") return turn(box_named(arguments), orientation_named(arguments));
    if (name == "paint") {
      paint(arguments);
    } else if (name == "erase") {
      erase_cells(automaton_, box_named(arguments));
    } else if (name == "paste") {
      automaton_.paint(Clip::read(arguments.text("text"), automaton_.shape())
                           .oriented(orientation_named(arguments))
                           .strokes_at(cell_named(arguments), automaton_.limits()));
    } else {
      return Inspector::edit(name, arguments);
    }
    return {};
  }

 private:
  const Legend& legend() {
    if (!legend_) legend_ = automaton_.origin().legend();
    return *legend_;
  }

  Json constants() {
    Json list = describe_fields(automaton_.origin().constants, automaton_.shape());
    for (Json& constant : list) {
      const auto names_it = [&](const Legend::Entry& entry) { return constant["name"] == entry.name; };
      if (constant["type"] == "int" && std::ranges::any_of(legend().entries, names_it)) constant["names_state"] = true;
    }
    return list;
  }

  Json describe_state(const std::vector<Value>& values) {
    Json texts = Json::array();
    for (std::size_t i = 0; i < values.size(); ++i)
      texts.push_back(text_of(automaton_.shape().fields[i], values[i], automaton_.shape()));
    const bool is_cell = values.size() == automaton_.shape().fields.size();
    return {{"values", texts}, {"colour", is_cell ? Json(legend().colour_of(values)) : Json()}};
  }

  Json cell(Corner place) {
    Json answer = describe_state(automaton_.cell(place.x, place.y));
    answer.update({{"x", place.x}, {"y", place.y}});
    return answer;
  }

  Json palette() {
    const Palette found = palette_of(automaton_, legend());
    Json states = Json::array();
    for (const Palette::State& state : found.states)
      states.emplace_back(describe_state(state.values))["name"] = state.name;
    return {{"states", states}, {"usual", found.usual}};
  }

  /// Of the live cells, or null if there are none.
  Json bounds() {
    model::Canvas frame = automaton_.canvas();
    if (!frame.is_unbounded) {
      const Box box = automaton_.live_bounds();
      if (box.is_empty()) return {};
      frame = {.width = static_cast<f64>(box.width()),
               .height = static_cast<f64>(box.height()),
               .left = static_cast<f64>(box.x0),
               .bottom = static_cast<f64>(box.y0)};
    }
    return {{"x", frame.left}, {"y", frame.bottom}, {"width", frame.width}, {"height", frame.height}};
  }

  /// It gives the box that the cells are then in.
  Json turn(const Box& box, Orientation orientation) {
    const Clip clip = Clip::of(automaton_, box).oriented(orientation);
    const Corner centre{box.x0 + box.width() / 2, box.y0 + box.height() / 2};
    std::vector<Stroke> strokes = clip.strokes_at(centre, automaton_.limits());
    erase_cells(automaton_, box);
    automaton_.paint(std::move(strokes));
    const Box turned = clip.box_around(centre);
    return {{"x", turned.x0}, {"y", turned.y0}, {"width", turned.width()}, {"height", turned.height()}};
  }

  /// A round brush, drawn along a line.
  void paint(const Arguments& arguments) {
    constexpr i64 longest_line = 1 << 17;
    const Corner start = cell_named(arguments);
    const i64 x = start.x;
    const i64 y = start.y;
    const i64 dx = arguments.integer("to_x", x - longest_line, x + longest_line, x) - x;
    const i64 dy = arguments.integer("to_y", y - longest_line, y + longest_line, y) - y;
    const i64 radius = arguments.integer("radius", 0, 256, 0);

    const i64 bottom = y + std::min<i64>(dy, 0) - radius;
    std::vector<std::pair<i64, i64>> spans(std::abs(dy) + 2 * radius + 1, {2 * farthest, -2 * farthest});
    const i64 length = std::max({std::abs(dx), std::abs(dy), i64{1}});
    for (i64 row = -radius; row <= radius; ++row) {
      const i64 squared = radius * radius + radius / 2 - row * row;
      const auto half = static_cast<i64>(std::sqrt(static_cast<f64>(squared)));
      for (i64 i = 0; i <= length; ++i) {
        const auto along = [&](i64 distance) { return kernels::floor_divide(2 * distance * i + length, 2 * length); };
        auto& [first, end] = spans[y + along(dy) + row - bottom];
        first = std::min(first, x + along(dx) - half);
        end = std::max(end, x + along(dx) + half + 1);
      }
    }

    const std::vector<Field>& fields = automaton_.shape().fields;
    std::vector<Stroke> strokes;
    for (const auto& item : arguments.object("values").items()) {
      const auto field =
          std::find_if(fields.begin(), fields.end(), [&](const Field& each) { return each.name == item.key(); });
      if (field == fields.end()) throw UsageError("the cells have no field '{}'", item.key());
      const Value value = value_from(*field, item.value());
      for (i64 row = 0; row < std::ssize(spans); ++row)
        strokes.push_back(
            {bottom + row, spans[row].first, spans[row].second, static_cast<int>(field - fields.begin()), value});
    }
    automaton_.paint(std::move(strokes));
  }

  Automaton& automaton_;
  i64 lines_ = 0;
  std::optional<Legend> legend_;
};

}  // namespace

std::unique_ptr<model::Inspector> make_inspector(Automaton& automaton) {
  return std::make_unique<AutomatonInspector>(automaton);
}

}  // namespace biota::host::automata
