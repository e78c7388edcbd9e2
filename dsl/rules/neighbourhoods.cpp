#include "dsl/rules/neighbourhoods.hpp"

#include <functional>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::dsl::rules {
namespace {

/// With the weights of the states, a count then fits an int with room to spare.
constexpr i64 heaviest = 10'000'000;

using WeightAt = std::function<i32(int x, int y)>;

/// Hexagons lie on the square grid with their third axis from the top left to the bottom right.
bool is_neighbour(char shape, int radius, int x, int y) {
  const bool on_axis = x == 0 || y == 0;
  const bool on_diagonal = std::abs(x) == std::abs(y);
  switch (shape) {
    case 'n': return std::abs(x) + std::abs(y) <= radius;
    case 'c': return x * x + y * y <= radius * (radius + 1);
    case '2': return x * x + y * y <= radius * radius;
    case 'h': return std::abs(x + y) <= radius;
    case '+': return on_axis;
    case 'x': return on_diagonal;
    case '*': return on_axis || on_diagonal;
    case '#': return std::abs(x) == 1 || std::abs(y) == 1;
    case 'b': return (x + y) % 2 != 0;
    case 'd': return (x + y) % 2 == 0;
    case 'a': return on_axis || x == -y;
    case '3': return (x == 0 && y > 0) || (y == 0 && x < 0) || (x == -y && x > 0);
    default: return true;
  }
}

/// The place of a cell when the square is read from its top left.
int reading_place(int radius, int x, int y) { return (radius - y) * (2 * radius + 1) + radius + x; }

/// A bit for each cell but the middle one.
WeightAt custom_weights(std::string_view text, int radius) {
  const int middle = reading_place(radius, 0, 0);
  if (std::ssize(text) != middle / 2)
    throw Error("N@ has {} at radius {}, and this has {}", count_of(middle / 2, "hex digit"), radius, text.size());
  return [digits = hex_digits(text), radius, middle](int x, int y) {
    const int place = reading_place(radius, x, y);
    const int bit = place < middle ? place : place - 1;
    return digits[bit / 4] >> (3 - bit % 4) & 1;
  };
}

/// One hex digit or two for each cell, whose highest bit is the sign.
WeightAt listed_weights(std::string_view text, int radius) {
  const int cells = (2 * radius + 1) * (2 * radius + 1);
  if (std::ssize(text) != cells && std::ssize(text) != i64{2} * cells)
    throw Error("NW has {} or {} hex digits at radius {}, and this has {}", cells, 2 * cells, radius, text.size());
  return [digits = hex_digits(text), radius, is_short = std::ssize(text) == cells](int x, int y) {
    const std::size_t place = reading_place(radius, x, y);
    const i32 code = is_short ? digits[place] : 16 * digits[2 * place] + digits[2 * place + 1];
    const i32 sign = is_short ? 8 : 128;
    return code < sign ? code : sign - code;
  };
}

WeightAt weights_of(std::string_view shape, int radius) {
  // As in Golly.
  constexpr int widest_gaussian = 50;
  const bool is_listed = shape.starts_with('@') || shape.starts_with('w');
  if (shape == "l" || (is_listed && shape.ends_with('l'))) throw Error("Biota lacks triangular neighbourhoods");
  if (is_listed) {
    // An H says only how to draw the cells.
    const std::string_view digits = shape.substr(1, shape.size() - (shape.ends_with('h') ? 2 : 1));
    return shape[0] == '@' ? custom_weights(digits, radius) : listed_weights(digits, radius);
  }
  if (shape == "g") {
    if (radius > widest_gaussian) throw Error("NG has a radius of at most {}", widest_gaussian);
    return [radius](int x, int y) { return (radius + 1 - std::abs(x)) * (radius + 1 - std::abs(y)); };
  }
  if (shape.size() != 1 || !has_only(shape, "mnc2h+x*#bda3"))
    throw Error("there is no neighbourhood 'N{}'. After N comes one of M N C 2 H + X * # B D A 3 G @ W", shape);
  return [letter = shape[0], radius](int x, int y) { return is_neighbour(letter, radius, x, y) ? 1 : 0; };
}

}  // namespace

std::vector<i32> hex_digits(std::string_view text) {
  std::vector<i32> digits;
  for (const char digit : text) {
    const std::size_t value = std::string_view("0123456789abcdef").find(digit);
    if (value == std::string_view::npos) throw Error("'{}' is not a hex digit", digit);
    digits.push_back(static_cast<i32>(value));
  }
  return digits;
}

std::vector<CountRule::Run> neighbourhood_called(std::string_view shape, int radius, bool with_middle) {
  const WeightAt weight_at = weights_of(shape, radius);
  const i32 middle = is_weighted(shape) ? weight_at(0, 0) : static_cast<i32>(with_middle);
  std::vector<CountRule::Run> runs;
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -radius; x <= radius; ++x) {
      const auto weight = static_cast<f64>(x == 0 && y == 0 ? middle : weight_at(x, y));
      if (weight == 0) continue;
      if (runs.empty() || runs.back().y != y || runs.back().last_x != x - 1 || runs.back().weight != weight)
        runs.push_back({y, x, x, weight});
      runs.back().last_x = x;
    }
  }
  if (runs.empty()) throw Error("its neighbourhood has no cell");
  i64 total = 0;
  for (const CountRule::Run& run : runs) total += i64{run.cells()} * std::abs(run.whole_weight());
  if (total > heaviest) throw Error("its weights add up to {}, and the limit is {}", total, heaviest);
  return runs;
}

}  // namespace biota::dsl::rules
