#include "host/automata/reference_sums.hpp"

#include "host/automata/spectrum.hpp"

namespace biota::host::automata {
namespace {

using dsl::cell::RowRun;
using dsl::cell::Weights;

template <class Number>
Number number_at(const Grid& grid, int field, i64 x, i64 y) {
  const Value value = grid.get(field, x, y);
  return grid.shape().fields[field].type == Type::real ? static_cast<Number>(value.as_float())
                                                       : static_cast<Number>(value.as_int());
}

/// `Number` is u32 for ints, which wrap.
template <class Number>
std::vector<Value> added_in_turn(const Grid& grid, int field, const Weights& weights) {
  constexpr bool is_whole = std::is_integral_v<Number>;
  std::vector<Value> sums;
  for (i64 y = 0; y < grid.shape().y.size; ++y) {
    for (i64 x = 0; x < grid.shape().x.size; ++x) {
      Number total = 0;
      for (const RowRun& run : weights) {
        const Number weight = is_whole ? static_cast<Number>(run.whole_weight()) : static_cast<Number>(run.weight);
        for (i32 dx = run.first_x; dx <= run.last_x; ++dx)
          total += number_at<Number>(grid, field, x + dx, y + run.y) * weight;
      }
      sums.push_back(is_whole ? Value::of(static_cast<i32>(total)) : Value::of(static_cast<f64>(total)));
    }
  }
  return sums;
}

template <class Float>
std::vector<Value> convolved(const Grid& grid, int field, const Convolution& convolution) {
  const Shape& shape = grid.shape();
  const kernels::TileAxis across = convolution.along_x;
  const kernels::TileAxis up = convolution.along_y;
  const ComplexPlane<Float> spectrum = spectrum_of<Float>(convolution, shape);
  std::vector<Value> sums(shape.cells());
  for (i64 bottom = 0; bottom < shape.y.size; bottom += up.kept) {
    for (i64 left = 0; left < shape.x.size; left += i64{2} * across.kept) {
      const i64 right = left + across.kept;
      ComplexPlane<Float> pair;
      for (i64 y = bottom - up.lead; y < bottom - up.lead + up.length; ++y) {
        for (i64 dx = -across.lead; dx < across.length - across.lead; ++dx)
          pair.push_back({number_at<Float>(grid, field, left + dx, y),
                          right < shape.x.size ? number_at<Float>(grid, field, right + dx, y) : 0});
      }
      convolve(convolution, spectrum, pair);
      for (i64 y = bottom; y < std::min(bottom + up.kept, shape.y.size); ++y) {
        for (i64 x = left; x < std::min(right + across.kept, shape.x.size); ++x) {
          const auto& both = pair[(y - bottom + up.lead) * across.length + (x - left) % across.kept + across.lead];
          sums[y * shape.x.size + x] = Value::of(f64{x < right ? both.re : both.im});
        }
      }
    }
  }
  return sums;
}

}  // namespace

std::vector<Value> weighted_sums(const Grid& grid, int field, const std::shared_ptr<const Weights>& weights,
                                 Type type) {
  const Shape& shape = grid.shape();
  if (type == Type::integer) return added_in_turn<u32>(grid, field, *weights);
  if (is_added_in_turn(*weights))
    return (shape.is_single() ? added_in_turn<f32> : added_in_turn<f64>)(grid, field, *weights);
  return (shape.is_single() ? convolved<f32> : convolved<f64>)(grid, field,
                                                               convolution_for(shape, weights, shape.precision));
}

}  // namespace biota::host::automata
