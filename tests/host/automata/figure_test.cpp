// The measures of random cells, beside their definitions in docs/measures.md worked out a cell at a time.
#include <cmath>
#include <random>

#include "host/automata/block_entropy.hpp"
#include "host/automata/window.hpp"
#include "tests/support/testing.hpp"

namespace biota::tests {
namespace {

namespace automata = host::automata;

class RandomFigure final : public automata::Rows {
 public:
  /// Ints are one of `kinds` from -1, and floats likewise in sixteenths, so that half of them lie between two levels.
  RandomFigure(const automata::Box& box, const std::vector<dsl::cell::Field>& fields, u32 kinds, std::mt19937& random)
      : box_(box), shape_(automata::shape_of(box, fields)), cells_(shape_.cells()) {
    for (std::vector<f64>& cell : cells_) {
      for (const dsl::cell::Field& field : fields) {
        const f64 number = static_cast<f64>(random() % kinds) - 1;
        cell.push_back(field.type == automata::Type::boolean   ? static_cast<f64>(random() % 3 == 0)
                       : field.type == automata::Type::integer ? number
                                                               : number / 16);
      }
    }
  }

  const automata::Shape& shape() const override { return shape_; }

  void visit_rows(i64 first, i64 end, const automata::RowVisitor& visit) override {
    const automata::RowFormat format(shape_);
    std::vector<u8> row(format.bytes());
    for (i64 y = first; y < end; ++y) {
      for (i64 x = 0; x < shape_.x.size; ++x) {
        for (int field = 0; field < shape_.field_count(); ++field)
          format.set(row, field, x, value_of(shape_.fields[field].type, at(box_.x0 + x, box_.y0 + y)[field]));
      }
      visit(y, row);
    }
  }

  automata::Figure figure(automata::Wrapping wrapping = {}) { return {*this, {box_.x0, box_.y0}, wrapping}; }

  /// Zeros beyond the box.
  std::vector<f64> at(i64 x, i64 y) const {
    if (!box_.holds({x, y, x + 1, y + 1})) return std::vector<f64>(shape_.fields.size());
    return cells_[(y - box_.y0) * shape_.x.size + x - box_.x0];
  }

  f64 difference(const std::vector<f64>& a, const std::vector<f64>& b) const {
    f64 sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      sum += shape_.fields[i].type == automata::Type::real ? std::fabs(a[i] - b[i]) : static_cast<f64>(a[i] != b[i]);
    return sum;
  }

  static automata::Value value_of(automata::Type type, f64 number) {
    if (type == automata::Type::boolean) return automata::Value::of(number != 0);
    return type == automata::Type::integer ? automata::Value::of(static_cast<i32>(number))
                                           : automata::Value::of(number);
  }

 private:
  automata::Box box_;
  automata::Shape shape_;
  std::vector<std::vector<f64>> cells_;
};

f64 entropy_by_definition(const RandomFigure& cells, automata::Wrapping wraps) {
  const automata::Shape& shape = cells.shape();
  const automata::Corner block = shape.y.size == 1 ? automata::Corner{4, 1} : automata::Corner{2, 2};
  std::map<std::vector<f64>, f64> counts;
  f64 total = 0;
  for (i64 y = 0; y < shape.y.size - (wraps[1] ? 0 : block.y - 1); ++y) {
    for (i64 x = 0; x < shape.x.size - (wraps[0] ? 0 : block.x - 1); ++x, ++total) {
      std::vector<f64> levels;
      for (i64 i = 0; i < 4; ++i) {
        const std::vector<f64> cell = cells.at((x + i % block.x) % shape.x.size, (y + i / block.x) % shape.y.size);
        for (const f64 value : cell) levels.push_back(std::round(8 * value));
      }
      ++counts[levels];
    }
  }
  f64 bits = 0;
  for (const auto& [levels, count] : counts) bits -= count / total * std::log2(count / total);
  return bits / 4;
}

TEST(Figures, OfRandomCellsHaveTheMeasuresOfTheDefinitions) {
  std::mt19937 random(1);
  const auto one_of = [&](std::initializer_list<i64> values) { return values.begin()[random() % values.size()]; };
  for (int trial = 0; trial < 150; ++trial) {
    SCOPED_TRACE(trial);
    std::vector<dsl::cell::Field> fields(one_of({1, 1, 2, 3}));
    std::vector<f64> defaults;
    for (dsl::cell::Field& field : fields) {
      field.type = std::array{automata::Type::boolean, automata::Type::integer, automata::Type::real}[random() % 3];
      field.initial = RandomFigure::value_of(field.type, defaults.emplace_back(one_of({0, 1})));
    }
    const automata::Box box{0, 0, one_of({1, 2, 3, 5, 63, 64, 65, 200}), one_of({1, 2, 3, 11})};
    const auto kinds = static_cast<u32>(one_of({2, 3, 20, 5000}));
    const automata::Wrapping wraps{random() % 2 == 0, random() % 2 == 0};
    RandomFigure cells(box, fields, kinds, random);
    EXPECT_NEAR(block_entropy(cells.figure(wraps)), entropy_by_definition(cells, wraps), 1e-9);

    const automata::Box other = trial % 2 == 0 ? box : box.moved(one_of({-70, -1, 0, 3}), one_of({-1, 0, 4}));
    RandomFigure earlier(other, fields, kinds, random);
    const automata::Box both = join(box, other);
    f64 changed = 0;
    for (i64 y = both.y0; y < both.y1; ++y) {
      for (i64 x = both.x0; x < both.x1; ++x) changed += cells.at(x, y) != earlier.at(x, y) ? 1 : 0;
    }
    EXPECT_EQ(cells.figure().share_changed_since(earlier.figure()), changed / both.area());

    f64 edges = 0;
    std::array<f64, 3> moments{};
    for (i64 y = 0; y < box.y1; ++y) {
      for (i64 x = 0; x < box.x1; ++x) {
        if (wraps[0] || x + 1 < box.x1) edges += cells.difference(cells.at(x, y), cells.at((x + 1) % box.x1, y));
        if (wraps[1] || y + 1 < box.y1) edges += cells.difference(cells.at(x, y), cells.at(x, (y + 1) % box.y1));
        const f64 mass = cells.difference(cells.at(x, y), defaults);
        moments = {moments[0] + mass, moments[1] + mass * static_cast<f64>(x), moments[2] + mass * static_cast<f64>(y)};
      }
    }
    EXPECT_EQ(cells.figure(wraps).edges(), edges / box.area());
    if (moments[0] == 0) continue;
    EXPECT_NEAR(cells.figure().centre().place[0], moments[1] / moments[0], 1e-9);
    EXPECT_NEAR(cells.figure().centre().place[1], moments[2] / moments[0], 1e-9);
  }
}

}  // namespace
}  // namespace biota::tests
