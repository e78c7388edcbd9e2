#include "host/automata/figure.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <unordered_map>

#include "host/system/memory.hpp"
#include "kernels/maths.hpp"

namespace biota::host::automata {
namespace {

/// Two floats are in the same state if they round to the same multiple of its inverse.
constexpr f64 float_levels = 8;

f64 difference_of(Type type, Value a, Value b) {
  return type == Type::real ? std::fabs(a.as_float() - b.as_float()) : a != b ? 1 : 0;
}

f64 shortest_way(f64 way, f64 length, bool wraps) { return wraps ? way - length * std::round(way / length) : way; }

/// The mean and the variance of the place of the masses along a line. On a ring they are taken round the mean direction
/// of the masses, which is exact for a body that is less than half as long as the ring.
std::pair<f64, f64> moments_of(const std::vector<f64>& masses, bool wraps) {
  const auto length = static_cast<f64>(masses.size());
  const f64 turn = 2 * std::numbers::pi / length;
  std::array<f64, 2> direction{};
  for (std::size_t i = 0; wraps && i < masses.size(); ++i) {
    const kernels::Angle angle = kernels::Maths::angle(turn * static_cast<f64>(i));
    direction = {direction[0] + masses[i] * cos_of(angle), direction[1] + masses[i] * sin_of(angle)};
  }
  const f64 origin = wraps ? std::round(kernels::atan2(direction[1], direction[0]) / turn) : std::floor(length / 2);
  std::array<f64, 3> sums{};
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const f64 way = shortest_way(static_cast<f64>(i) - origin, length, wraps);
    sums = {sums[0] + masses[i], sums[1] + masses[i] * way, sums[2] + masses[i] * way * way};
  }
  const f64 mean = sums[1] / sums[0];
  const f64 place = origin + mean;
  return {wraps ? place - length * std::floor(place / length) : place, std::fabs(sums[2] / sums[0] - mean * mean)};
}

/// Gives each pair of numbers the next free number when it is first met.
class PairNumbers {
 public:
  /// Each of a pair is under that.
  explicit PairNumbers(u64 bound) : bound_(bound), few_(bound <= most_tabled ? bound * bound : 0, none) {}

  u32 of(u32 first, u32 second) {
    const u64 pair = first * bound_ + second;
    u32& number = few_.empty() ? many_.try_emplace(pair, none).first->second : few_[pair];
    if (number == none) number = count_++;
    return number;
  }
  u32 count() const { return count_; }

 private:
  static constexpr u64 most_tabled = 128;
  static constexpr u32 none = ~0U;

  u64 bound_;
  std::vector<u32> few_;
  std::unordered_map<u64, u32> many_;
  u32 count_ = 0;
};

/// Numbers each cell and the one that far along x and y as a pair. Cells that have no such other are left out.
void pair_up(std::vector<u32>& cells, u32& kinds, Corner& size, Corner way, Wrapping wrapping) {
  const Corner left{wrapping[0] ? size.x : std::max<i64>(size.x - way.x, 0),
                    wrapping[1] ? size.y : std::max<i64>(size.y - way.y, 0)};
  PairNumbers numbers(kinds);
  std::vector<u32> pairs(left.x * left.y);
  for (i64 y = 0; y < left.y; ++y) {
    const u32* other = cells.data() + (y + way.y) % size.y * size.x;
    for (i64 x = 0; x < left.x; ++x)
      pairs[y * left.x + x] =
          numbers.of(cells[y * size.x + x], other[x + way.x < size.x ? x + way.x : (x + way.x) % size.x]);
  }
  cells = std::move(pairs);
  kinds = numbers.count();
  size = left;
}

}  // namespace

Figure::Figure(Rows& rows, Corner corner, Wrapping wrapping)
    : shape_(rows.shape()),
      format_(shape_),
      box_{corner.x, corner.y, corner.x + shape_.x.size, corner.y + shape_.y.size},
      wrapping_(wrapping) {
  // Entropy needs two numbers for each cell.
  system::require_memory(static_cast<f64>(shape_.y.size) * static_cast<f64>(format_.bytes()) + 8 * box_.area(),
                         "--measure, for its copy of the cells,");
  rows_.reserve(shape_.y.size * format_.bytes());
  rows.visit_rows(0, box_.height(),
                  [&](i64 /*y*/, std::span<const u8> row) { rows_.insert(rows_.end(), row.begin(), row.end()); });
}

void Figure::read_row(int field, i64 y, std::span<Value> values) const {
  const std::span<const u8> bytes = format_.field_in(std::span(rows_).subspan(y * format_.bytes()), field);
  const Type type = shape_.fields[field].type;
  for (i64 x = 0; x < box_.width(); ++x) {
    values[x].bits = type == Type::boolean   ? bytes[x / 8] >> x % 8 & 1
                     : type == Type::integer ? as_values<const u32>(bytes)[x]
                                             : as_values<const u64>(bytes)[x];
  }
}

f64 Figure::share_changed_since(const Figure& before) const {
  const Box both = join(box_, before.box_);
  std::array<std::vector<Value>, 2> values;
  std::vector<u8> changed(both.width());
  i64 count = 0;
  for (i64 y = both.y0; y < both.y0 + both.height(); ++y) {
    std::ranges::fill(changed, 0);
    for (int field = 0; field < shape_.field_count(); ++field) {
      for (const Figure* figure : {this, &before}) {
        std::vector<Value>& own = values[figure == this ? 0 : 1];
        const Box& box = figure->box_;
        own.assign(both.width(), {});
        if (!box.is_empty() && y >= box.y0 && y < box.y1)
          figure->read_row(field, y - box.y0, std::span(own).subspan(box.x0 - both.x0));
      }
      for (std::size_t x = 0; x < changed.size(); ++x) changed[x] |= values[0][x] != values[1][x] ? 1 : 0;
    }
    count += std::ranges::count(changed, 1);
  }
  return both.is_empty() ? 0 : static_cast<f64>(count) / both.area();
}

std::pair<std::vector<u32>, u32> Figure::states() const {
  const i64 width = box_.width();
  std::vector<u32> cells(width * box_.height());
  u32 kinds = 1;
  std::vector<Value> values(width);
  for (int field = 0; field < shape_.field_count(); ++field) {
    const Type type = shape_.fields[field].type;
    const bool is_small = type == Type::boolean && kinds < 1 << 16;
    std::unordered_map<u64, u32> levels;
    PairNumbers numbers(u64{1} << 32);
    for (i64 y = 0; y < box_.height(); ++y) {
      read_row(field, y, values);
      for (i64 x = 0; x < width; ++x) {
        u32& cell = cells[y * width + x];
        // Adding zero makes the two zeros one.
        if (type == Type::real) values[x] = Value::of(std::round(values[x].as_float() * float_levels) + 0.0);
        cell = is_small ? 2 * cell + static_cast<u32>(values[x].bits)
                        : numbers.of(cell, levels.try_emplace(values[x].bits, levels.size()).first->second);
      }
    }
    kinds = is_small ? 2 * kinds : numbers.count();
  }
  return {std::move(cells), kinds};
}

f64 Figure::block_entropy() const {
  constexpr f64 cells_in_block = 4;
  auto [blocks, kinds] = states();
  Corner size{box_.width(), box_.height()};
  pair_up(blocks, kinds, size, {1, 0}, wrapping_);
  pair_up(blocks, kinds, size, size.y == 1 ? Corner{2, 0} : Corner{0, 1}, wrapping_);
  std::vector<i64> counts(kinds);
  for (const u32 block : blocks) ++counts[block];
  f64 entropy = 0;
  for (const i64 count : counts) {
    const f64 share = static_cast<f64>(count) / static_cast<f64>(blocks.size());
    entropy -= share * kernels::log(share);
  }
  return entropy / std::numbers::ln2 / cells_in_block;
}

f64 Figure::edges() const {
  if (box_.is_empty()) return 0;
  const i64 width = box_.width();
  std::vector<Value> row(width);
  std::vector<Value> next(width);
  f64 total = 0;
  for (int field = 0; field < shape_.field_count(); ++field) {
    const Type type = shape_.fields[field].type;
    for (i64 y = 0; y < box_.height(); ++y) {
      read_row(field, y, row);
      read_row(field, y + 1 < box_.height() ? y + 1 : wrapping_[1] ? 0 : y, next);
      for (i64 x = 0; x < width; ++x) {
        const Value beside = row[x + 1 < width ? x + 1 : wrapping_[0] ? 0 : x];
        total += difference_of(type, row[x], beside) + difference_of(type, row[x], next[x]);
      }
    }
  }
  return total / box_.area();
}

Centre Figure::centre() const {
  std::vector<f64> by_column(box_.width());
  std::vector<f64> by_row(box_.height());
  std::vector<Value> values(box_.width());
  for (int field = 0; field < shape_.field_count(); ++field) {
    const dsl::cell::Field& declared = shape_.fields[field];
    for (i64 y = 0; y < box_.height(); ++y) {
      read_row(field, y, values);
      f64 in_row = 0;
      for (i64 x = 0; x < box_.width(); ++x) {
        const f64 mass = difference_of(declared.type, values[x], declared.initial);
        by_column[x] += mass;
        in_row += mass;
      }
      by_row[y] += in_row;
    }
  }
  const auto [x, x_variance] = moments_of(by_column, wrapping_[0]);
  const auto [y, y_variance] = moments_of(by_row, wrapping_[1]);
  return {{static_cast<f64>(box_.x0) + x, static_cast<f64>(box_.y0) + y}, std::sqrt(x_variance + y_variance)};
}

std::array<f64, 2> Figure::way_from(const Centre& from, const Centre& to) const {
  return {shortest_way(to.place[0] - from.place[0], static_cast<f64>(box_.width()), wrapping_[0]),
          shortest_way(to.place[1] - from.place[1], static_cast<f64>(box_.height()), wrapping_[1])};
}

}  // namespace biota::host::automata
