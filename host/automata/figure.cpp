#include "host/automata/figure.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "host/automata/window.hpp"
#include "host/system/memory.hpp"
#include "kernels/maths.hpp"

namespace biota::host::automata {
namespace {

/// A bit for each cell of a row.
class Marks {
 public:
  explicit Marks(i64 width) : width_(width), words_(kernels::ceil_divide(width, 64)) {}

  i64 width() const { return width_; }
  void clear() { std::ranges::fill(words_, 0); }

  /// Adds the cells in which two rows of a field have different bits.
  void add_differences(Type type, std::span<const u8> a, std::span<const u8> b) {
    if (type == Type::integer) return add_differences(as_values<const u32>(a), as_values<const u32>(b));
    if (type == Type::real) return add_differences(as_values<const u64>(a), as_values<const u64>(b));
    for (std::size_t i = 0; i < words_.size(); ++i)
      words_[i] |= as_values<const u64>(a)[i] ^ as_values<const u64>(b)[i];
  }

  bool has(i64 x) const { return (words_[x / 64] >> x % 64 & 1) != 0; }

  i64 count() const {
    i64 count = 0;
    for (const u64 word : words_) count += word == 0 ? 0 : std::popcount(word);
    return count;
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      for (u64 left = words_[i]; left != 0; left &= left - 1) visit(64 * i + std::countr_zero(left));
    }
  }

 private:
  template <class Bits>
  void add_differences(std::span<const Bits> a, std::span<const Bits> b) {
    for (i64 first = 0; first < width_; first += 64) {
      u64 word = 0;
      for (i64 x = std::min(first + 64, width_); x-- > first;) word = 2 * word + (a[x] != b[x] ? 1 : 0);
      words_[first / 64] |= word;
    }
  }

  i64 width_;
  std::vector<u64> words_;
};

/// A `total` that has floats in it is rounded at each cell, so there the order of the additions counts.
f64 with_marks(f64 total, bool has_floats, const Marks& a, const Marks& b) {
  if (!has_floats) return total + static_cast<f64>(a.count() + b.count());
  for (i64 x = 0; x < a.width(); ++x) total += (a.has(x) ? 1 : 0) + (b.has(x) ? 1 : 0);
  return total;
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

}  // namespace

Figure::Figure(Rows& rows, Corner corner, Wrapping wrapping)
    : shape_(rows.shape()),
      format_(shape_),
      box_{corner.x, corner.y, corner.x + shape_.x.size, corner.y + shape_.y.size},
      wrapping_(wrapping) {
  system::require_memory(static_cast<f64>(shape_.y.size) * static_cast<f64>(format_.bytes()),
                         "--measure, for its copy of the cells,");
  rows_.reserve(shape_.y.size * format_.bytes());
  rows.visit_rows(0, box_.height(),
                  [&](i64 /*y*/, std::span<const u8> row) { rows_.insert(rows_.end(), row.begin(), row.end()); });
}

std::span<const u8> Figure::row_within(const Box& box, const RowFormat& format, i64 y, std::vector<u8>& room) const {
  const bool is_held = !box_.is_empty() && y >= box_.y0 && y < box_.y1;
  if (is_held && box.width() == box_.width()) return row(y - box_.y0);
  room.assign(format.bytes(), 0);
  if (is_held) format.copy_columns(room, box_.x0 - box.x0, format_, row(y - box_.y0), 0, box_.width());
  return room;
}

f64 Figure::share_changed_since(const Figure& before) const {
  const Box both = join(box_, before.box_);
  if (both.is_empty()) return 0;
  const RowFormat format(shape_of(both, shape_.fields));
  std::array<std::vector<u8>, 2> rooms;
  Marks changed(both.width());
  i64 count = 0;
  for (i64 y = both.y0; y < both.y1; ++y) {
    const std::span<const u8> now = row_within(both, format, y, rooms[0]);
    const std::span<const u8> then = before.row_within(both, format, y, rooms[1]);
    changed.clear();
    for (int field = 0; field < shape_.field_count(); ++field)
      changed.add_differences(shape_.fields[field].type, format.field_in(now, field), format.field_in(then, field));
    count += changed.count();
  }
  return static_cast<f64>(count) / both.area();
}

f64 Figure::edges() const {
  if (box_.is_empty()) return 0;
  const i64 width = box_.width();
  Marks along_x(width);
  Marks along_y(width);
  f64 total = 0;
  bool has_floats = false;
  for (int field = 0; field < shape_.field_count(); ++field) {
    const Type type = shape_.fields[field].type;
    has_floats = has_floats || type == Type::real;
    const RowFormat alone(shape_of(box_, {shape_.fields[field]}));
    std::vector<u8> beside(alone.bytes());
    for (i64 y = 0; y < box_.height(); ++y) {
      const std::span<const u8> own = row(field, y);
      const std::span<const u8> next = row(field, y + 1 < box_.height() ? y + 1 : wrapping_[1] ? 0 : y);
      alone.copy_columns(beside, 0, alone, own, 1, width - 1);
      alone.copy_columns(beside, width - 1, alone, own, wrapping_[0] ? 0 : width - 1, 1);
      if (type == Type::real) {
        const auto from = [&](std::span<const u8> other, i64 x) {
          return std::fabs(as_values<const f64>(own)[x] - as_values<const f64>(other)[x]);
        };
        for (i64 x = 0; x < width; ++x) total += from(beside, x) + from(next, x);
        continue;
      }
      along_x.clear();
      along_y.clear();
      along_x.add_differences(type, own, beside);
      along_y.add_differences(type, own, next);
      total = with_marks(total, has_floats, along_x, along_y);
    }
  }
  return total / box_.area();
}

Centre Figure::centre() const {
  const i64 width = box_.width();
  std::vector<f64> by_column(width);
  std::vector<f64> by_row(box_.height());
  Marks massive(width);
  for (int field = 0; field < shape_.field_count(); ++field) {
    const dsl::cell::Field& declared = shape_.fields[field];
    const RowFormat alone(shape_of(box_, {declared}));
    std::vector<u8> defaults(alone.bytes());
    for (i64 x = 0; x < width; ++x) alone.set(defaults, 0, x, declared.initial);
    for (i64 y = 0; y < box_.height(); ++y) {
      if (declared.type == Type::real) {
        const std::span<const f64> values = as_values<const f64>(row(field, y));
        f64 in_row = 0;
        for (i64 x = 0; x < width; ++x) {
          const f64 mass = std::fabs(values[x] - declared.initial.as_float());
          by_column[x] += mass;
          in_row += mass;
        }
        by_row[y] += in_row;
        continue;
      }
      massive.clear();
      massive.add_differences(declared.type, row(field, y), defaults);
      massive.for_each([&](std::size_t x) { ++by_column[x]; });
      by_row[y] += static_cast<f64>(massive.count());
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
