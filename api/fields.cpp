// An automaton's fields as arrays.
#include "api/fields.hpp"

#include "base/text.hpp"
#include "host/automata/automaton.hpp"
#include "host/system/memory.hpp"

namespace biota {
namespace {

using dsl::cell::Box;
using dsl::cell::Type;
using dsl::cell::Value;
using host::automata::Automaton;

std::pair<Automaton&, int> find_field(const Model& model, const std::string& name) {
  const std::vector<std::string> names = model.field_names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (names.empty()) throw UsageError("a {} model has no fields", model.kind());
  if (found == names.end()) throw UsageError("there is no field '{}', only {}", name, list_words(names));
  return {dynamic_cast<Automaton&>(model.simulation()), static_cast<int>(found - names.begin())};
}

decltype(Field::values) zeros(Type type, std::size_t count) {
  if (type == Type::boolean) return std::vector<std::uint8_t>(count);
  if (type == Type::real) return std::vector<double>(count);
  return std::vector<std::int32_t>(count);
}

Value value_of(std::uint8_t flag) { return Value::of(flag != 0); }
Value value_of(std::int32_t number) { return Value::of(number); }
Value value_of(double number) { return Value::of(number); }

/// Runs of equal values are one stroke, and strokes go in batches so that their memory stays small.
template <class T>
void paint_values(Automaton& automaton, int index, const Field& field, const std::vector<T>& values) {
  constexpr std::size_t batch = 1 << 21;
  std::vector<host::automata::Stroke> strokes;
  for (std::size_t row = 0; row < field.rows; ++row) {
    const i64 listed = field.first_y + static_cast<i64>(row);
    const i64 y = automaton.is_y_downward() ? -1 - listed : listed;
    for (std::size_t column = 0; column < field.columns; ++column) {
      const Value value = value_of(values[row * field.columns + column]);
      const i64 x = field.first_x + static_cast<i64>(column);
      if (column == 0 || strokes.back().value != value) strokes.push_back({y, x, x, index, value});
      ++strokes.back().x1;
    }
    if (strokes.size() >= batch || row + 1 == field.rows) automaton.paint(std::exchange(strokes, {}));
  }
}

}  // namespace

std::vector<std::string> Model::field_names() const {
  std::vector<std::string> names;
  if (const auto* automaton = dynamic_cast<const Automaton*>(&simulation())) {
    for (const dsl::cell::Field& each : automaton->shape().fields) names.push_back(each.name);
  }
  return names;
}

Field outline_of_field(const Model& model, const std::string& name) {
  const std::pair<Automaton&, int> found = find_field(model, name);
  const auto [window, corner] = found.first.listing();
  const dsl::cell::Shape& shape = window.shape();
  return {static_cast<std::size_t>(shape.y.size), static_cast<std::size_t>(shape.x.size),
          zeros(shape.fields[found.second].type, 0), corner.x, corner.y};
}

Field Model::field(const std::string& name) {
  const std::pair<Automaton&, int> found = find_field(*this, name);
  host::automata::Window window = found.first.listing().first;
  const dsl::cell::Shape& shape = window.shape();
  const Type type = shape.fields[found.second].type;
  host::system::require_memory(static_cast<double>(shape.cells()) * (type == Type::boolean ? 1 : 8), "the field");
  Field result = outline_of_field(*this, name);
  result.values = zeros(type, shape.cells());
  const host::automata::RowFormat format(shape);
  window.visit_rows(0, shape.y.size, [&](i64 y, std::span<const u8> row) {
    const std::span<const u8> bytes = format.field_in(row, found.second);
    const auto copy = [&]<class T>(std::vector<T>& values) {
      T* out = values.data() + y * shape.x.size;
      if constexpr (sizeof(T) == 1) {
        for (i64 x = 0; x < shape.x.size; ++x) out[x] = bytes[x / 8] >> x % 8 & 1;
      } else {
        std::copy_n(host::automata::as_values<const T>(bytes).begin(), shape.x.size, out);
      }
    };
    std::visit(copy, result.values);
  });
  return result;
}

void Model::set_field(const std::string& name, const Field& field) {
  const std::pair<Automaton&, int> found = find_field(*this, name);
  const dsl::cell::Field declared = found.first.shape().fields[found.second];
  if (field.values.index() != zeros(declared.type, 0).index())
    throw UsageError("the values are not of the type of '{}'", name);
  constexpr i64 far = i64{1} << 40;
  if (std::max(field.rows, field.columns) >> 31 != 0 ||
      std::visit([](const auto& values) { return values.size(); }, field.values) != field.rows * field.columns)
    throw UsageError("there are not {} rows of {} values", field.rows, field.columns);
  const auto rows = static_cast<i64>(field.rows);
  const i64 left = std::clamp<i64>(field.first_x, -far, far);
  const i64 first = std::clamp<i64>(field.first_y, -far, far);
  const i64 bottom = found.first.is_y_downward() ? -first - rows : first;
  if (left != field.first_x || first != field.first_y ||
      !found.first.limits().holds(Box{left, bottom, left + static_cast<i64>(field.columns), bottom + rows}))
    throw UsageError("{} rows of {} values from ({}, {}) do not lie in the grid", rows, field.columns, field.first_x,
                     field.first_y);
  if (!declared.labels.empty()) {
    for (const std::int32_t value : std::get<1>(field.values)) {
      if (value < 0 || value >= std::ssize(declared.labels))
        throw UsageError("'{}' holds 0 to {}, and not {}", name, declared.labels.size() - 1, value);
    }
  }
  std::visit([&](const auto& values) { paint_values(found.first, found.second, field, values); }, field.values);
}

}  // namespace biota
