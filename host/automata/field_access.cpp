#include "host/automata/field_access.hpp"

#include "host/system/memory.hpp"

namespace biota::host::automata {
namespace {

using model::FieldBlock;

model::FieldValues zeros(Type type, std::size_t count) {
  if (type == Type::boolean) return std::vector<std::uint8_t>(count);
  if (type == Type::real) return std::vector<double>(count);
  return std::vector<std::int32_t>(count);
}

Value cell_value(std::uint8_t flag) { return Value::of(flag != 0); }
Value cell_value(std::int32_t number) { return Value::of(number); }
Value cell_value(double number) { return Value::of(number); }

/// Runs of equal values are one stroke, and strokes go in batches so that their memory stays small.
template <class T>
void paint_values(FieldGrid& grid, int index, const model::FieldPlace& place, const std::vector<T>& values) {
  constexpr std::size_t batch = 1 << 21;
  std::vector<Stroke> strokes;
  for (std::size_t row = 0; row < place.rows; ++row) {
    const i64 listed = place.first_y + static_cast<i64>(row);
    const i64 y = grid.is_y_downward() ? -1 - listed : listed;
    for (std::size_t column = 0; column < place.columns; ++column) {
      const Value value = cell_value(values[row * place.columns + column]);
      const i64 x = place.first_x + static_cast<i64>(column);
      if (column == 0 || strokes.back().value != value) strokes.push_back({y, x, x, index, value});
      ++strokes.back().x1;
    }
    if (strokes.size() >= batch || row + 1 == place.rows) grid.paint(std::exchange(strokes, {}));
  }
}

class FieldAccess final : public model::Fields {
 public:
  explicit FieldAccess(FieldGrid& grid) : grid_(grid) {}

  std::vector<std::string> names() const override {
    std::vector<std::string> all;
    for (const dsl::cell::Field& each : grid_.shape().fields) all.push_back(each.name);
    return all;
  }

  FieldBlock outline(int index) override {
    const auto [window, corner] = grid_.listing();
    const dsl::cell::Shape& shape = window->shape();
    return {{static_cast<std::size_t>(shape.y.size), static_cast<std::size_t>(shape.x.size), corner.x, corner.y},
            zeros(shape.fields[index].type, 0)};
  }

  FieldBlock read(int index) override {
    const std::unique_ptr<Rows> window = grid_.listing().first;
    const dsl::cell::Shape& shape = window->shape();
    const Type type = shape.fields[index].type;
    system::require_memory(static_cast<double>(shape.cells()) * (type == Type::boolean ? 1 : 8), "the field");
    FieldBlock result = outline(index);
    result.values = zeros(type, shape.cells());
    const RowFormat format(shape);
    window->visit_rows(0, shape.y.size, [&](i64 y, std::span<const u8> row) {
      const std::span<const u8> bytes = format.field_in(row, index);
      const auto copy = [&]<class T>(std::vector<T>& values) {
        T* out = values.data() + y * shape.x.size;
        if constexpr (sizeof(T) == 1) {
          for (i64 x = 0; x < shape.x.size; ++x) out[x] = bytes[x / 8] >> x % 8 & 1;
        } else {
          std::copy_n(as_values<const T>(bytes).begin(), shape.x.size, out);
        }
      };
      std::visit(copy, result.values);
    });
    return result;
  }

  void write(int index, const model::FieldPlace& place, const model::FieldValues& given) override {
    const dsl::cell::Field declared = grid_.shape().fields[index];
    if (given.index() != zeros(declared.type, 0).index())
      throw UsageError("the values are not of the type of '{}'", declared.name);
    constexpr i64 far = i64{1} << 40;
    if (std::max(place.rows, place.columns) >> 31 != 0 ||
        std::visit([](const auto& values) { return values.size(); }, given) != place.rows * place.columns)
      throw UsageError("there are not {} rows of {} values", place.rows, place.columns);
    const auto rows = static_cast<i64>(place.rows);
    const i64 left = std::clamp<i64>(place.first_x, -far, far);
    const i64 first = std::clamp<i64>(place.first_y, -far, far);
    const i64 bottom = grid_.is_y_downward() ? -first - rows : first;
    if (left != place.first_x || first != place.first_y ||
        !grid_.limits().holds(Box{left, bottom, left + static_cast<i64>(place.columns), bottom + rows}))
      throw UsageError("{} rows of {} values from ({}, {}) do not lie in the grid", rows, place.columns, place.first_x,
                       place.first_y);
    if (!declared.labels.empty()) {
      for (const std::int32_t value : std::get<1>(given)) {
        if (value < 0 || value >= std::ssize(declared.labels))
          throw UsageError("'{}' holds 0 to {}, and not {}", declared.name, declared.labels.size() - 1, value);
      }
    }
    std::visit([&](const auto& values) { paint_values(grid_, index, place, values); }, given);
  }

 private:
  FieldGrid& grid_;
};

}  // namespace

std::unique_ptr<model::Fields> fields_of(FieldGrid& grid) { return std::make_unique<FieldAccess>(grid); }

}  // namespace biota::host::automata
