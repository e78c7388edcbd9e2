// A cell's state, a pair of cells and a block are each known by a number, which is made from two smaller things'
// numbers.
#include "host/automata/block_entropy.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <unordered_map>

#include "kernels/maths.hpp"

namespace biota::host::automata {
namespace {

using Numbers = std::vector<u32>;

/// Gives each pair of numbers the next free number when it is first met.
class PairNumbers {
 public:
  /// For about that many pairs in all. A table with many more entries would take longer to clear than it saves.
  explicit PairNumbers(i64 pairs)
      : highest_level_(std::min(static_cast<int>(std::bit_width<u64>(pairs)) / 2, level_of_4_mib)) {}

  /// `pairs` may be `firsts`.
  void number(std::span<const u32> firsts, std::span<const u32> seconds, u32* pairs) {
    u32 bits = 0;
    for (std::size_t i = 0; i < firsts.size(); ++i) bits |= firsts[i] | seconds[i];
    while (bits >> level_ != 0 && level_ < highest_level_) grow();
    const int level = level_;
    u32* const table = table_.data();
    for (std::size_t i = 0; i < firsts.size(); ++i) {
      const u32 first = firsts[i];
      const u32 second = seconds[i];
      u32& number = (first | second) >> level == 0 ? table[first << level | second] : beyond_table(first, second);
      if (number == none) number = count_++;
      pairs[i] = number;
    }
  }

  u32 count() const { return count_; }

 private:
  static constexpr int level_of_4_mib = 10;
  static constexpr u32 none = ~0U;

  u32& beyond_table(u32 first, u32 second) {
    return others_.try_emplace(u64{first} << 32 | second, none).first->second;
  }

  void grow() {
    Numbers larger(4 * table_.size(), none);
    for (std::size_t first = 0; first >> level_ == 0; ++first)
      std::copy_n(&table_[first << level_], 1 << level_, &larger[first << (level_ + 1)]);
    table_ = std::move(larger);
    ++level_;
  }

  int highest_level_;
  /// The table has the pairs of numbers that are under 2 to this power.
  int level_ = 0;
  Numbers table_{none};
  std::unordered_map<u64, u32> others_;
  u32 count_ = 0;
};

/// Gives cells the same number if they are in the same state.
class StateNumbers {
 public:
  explicit StateNumbers(const Figure& figure)
      : figure_(figure), with_field_(figure.shape().fields.size(), PairNumbers(figure.shape().cells())) {}

  const Numbers& of_row(i64 y) {
    states_.resize(figure_.shape().x.size);
    for (int field = 0; field < figure_.shape().field_count(); ++field) {
      read_levels(field, y, field == 0 ? states_ : levels_);
      if (field > 0) with_field_[field].number(states_, levels_, states_.data());
    }
    return states_;
  }

 private:
  /// Two floats are in the same state if they round to the same multiple of its inverse.
  static constexpr f64 float_levels = 8;
  /// The whole numbers from 0 up to this stand for themselves.
  static constexpr u32 plain_levels = 256;

  void read_levels(int field, i64 y, Numbers& levels) {
    const std::span<const u8> row = figure_.row(field, y);
    const Type type = figure_.shape().fields[field].type;
    levels.resize(states_.size());
    if (type == Type::boolean) {
      for (std::size_t x = 0; x < levels.size(); ++x) levels[x] = row[x / 8] >> x % 8 & 1;
    } else if (type == Type::integer) {
      std::ranges::transform(as_values<const u32>(row).first(levels.size()), levels.begin(),
                             [&](u32 value) { return value < plain_levels ? value : other_level(value); });
    } else {
      std::ranges::transform(as_values<const f64>(row), levels.begin(), [&](f64 value) { return level_of(value); });
    }
  }

  u32 level_of(f64 value) {
    const f64 scaled = value * float_levels;
    if (!(scaled > -0.5 && scaled < plain_levels - 0.5)) return other_level(Value::of(std::round(scaled)).bits);
    // As std::round, without the call.
    const auto whole = static_cast<i32>(scaled);
    return whole + (scaled - whole >= 0.5 ? 1 : 0);
  }

  u32 other_level(u64 bits) { return others_.try_emplace(bits, plain_levels + others_.size()).first->second; }

  const Figure& figure_;
  /// By field: the states of the fields up to that one.
  std::vector<PairNumbers> with_field_;
  std::unordered_map<u64, u32> others_;
  Numbers states_;
  Numbers levels_;
};

/// Numbers each with the one that is `way` further along the row. Those that have no such other are left out.
void pair_along(std::span<const u32> row, std::size_t way, bool wraps, PairNumbers& numbers, Numbers& pairs) {
  if (wraps) way %= row.size();
  const std::size_t inner = row.size() - std::min(way, row.size());
  pairs.resize(wraps ? row.size() : inner);
  numbers.number(row.first(inner), row.last(inner), pairs.data());
  if (wraps) numbers.number(row.last(way), row.first(way), pairs.data() + inner);
}

/// How often each kind of block occurs, in the order in which they are first met.
std::vector<i64> count_blocks(const Figure& figure) {
  const i64 height = figure.shape().y.size;
  const auto [wraps_x, wraps_y] = figure.wrapping();
  StateNumbers states(figure);
  PairNumbers pair_numbers(figure.shape().cells());
  PairNumbers block_numbers(figure.shape().cells());
  std::vector<i64> counts;
  Numbers lower;
  Numbers upper;
  Numbers blocks;
  const auto count = [&] {
    counts.resize(block_numbers.count());
    for (const u32 block : blocks) ++counts[block];
  };
  pair_along(states.of_row(0), 1, wraps_x, pair_numbers, lower);
  if (height == 1) {
    pair_along(lower, 2, wraps_x, block_numbers, blocks);
    count();
    return counts;
  }
  blocks.resize(lower.size());
  for (i64 y = 1; y < height + (wraps_y ? 1 : 0); ++y) {
    pair_along(states.of_row(y % height), 1, wraps_x, pair_numbers, upper);
    block_numbers.number(lower, upper, blocks.data());
    count();
    std::swap(lower, upper);
  }
  return counts;
}

}  // namespace

f64 block_entropy(const Figure& figure) {
  constexpr f64 cells_in_block = 4;
  if (figure.shape().cells() == 0) return 0;
  const std::vector<i64> counts = count_blocks(figure);
  const auto blocks = static_cast<f64>(std::reduce(counts.begin(), counts.end()));
  f64 entropy = 0;
  for (const i64 count : counts) {
    const f64 share = static_cast<f64>(count) / blocks;
    entropy -= share * kernels::log(share);
  }
  return entropy / std::numbers::ln2 / cells_in_block;
}

}  // namespace biota::host::automata
