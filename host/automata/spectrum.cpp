#include "host/automata/spectrum.hpp"

#include <numbers>

namespace biota::host::automata {
namespace {

using kernels::Complex;
using kernels::Decimation;

template <Decimation decimation, class Float>
void transform_rows(ComplexPlane<Float>& plane, i32 width) {
  const std::vector<Complex<Float>> roots = roots_of_unity<Float>(width);
  for (std::size_t first = 0; first < plane.size(); first += width)
    kernels::transform_line<decimation>(&plane[first], width, roots.data());
}

template <Decimation decimation, class Float>
void transform_columns(ComplexPlane<Float>& plane, i32 height) {
  const std::vector<Complex<Float>> roots = roots_of_unity<Float>(height);
  const std::size_t width = plane.size() / height;
  std::vector<Complex<Float>> column(height);
  for (std::size_t x = 0; x < width; ++x) {
    for (i32 y = 0; y < height; ++y) column[y] = plane[y * width + x];
    kernels::transform_line<decimation>(column.data(), height, roots.data());
    for (i32 y = 0; y < height; ++y) plane[y * width + x] = column[y];
  }
}

template <class Float>
void transform(const Convolution& convolution, ComplexPlane<Float>& plane) {
  transform_columns<Decimation::in_frequency>(plane, convolution.along_y.length);
  transform_rows<Decimation::in_frequency>(plane, convolution.along_x.length);
}

}  // namespace

template <class Float>
std::vector<Complex<Float>> roots_of_unity(i32 length) {
  std::vector<Complex<Float>> roots;
  for (i32 k = 0; k < length; ++k) {
    // Whole right angles are taken out in ints, which is exact.
    const i32 quadrant = (8 * k + length) / (2 * length);
    const kernels::Angle angle{static_cast<u64>(quadrant),
                               {std::numbers::pi / 2 * (4 * k - quadrant * length) / length, 0}};
    roots.push_back({static_cast<Float>(cos_of(angle)), static_cast<Float>(-sin_of(angle))});
  }
  return roots;
}

template <class Float>
ComplexPlane<Float> spectrum_of(const Convolution& convolution, const dsl::cell::Shape& shape) {
  const i64 width = convolution.along_x.length;
  const i64 height = convolution.along_y.length;
  ComplexPlane<f64> weights(width * height);
  for (const dsl::cell::RowRun& run : *convolution.weights) {
    const i64 row = kernels::wrap(-folded(run.y, shape.y), height);
    for (i32 x = run.first_x; x <= run.last_x; ++x)
      weights[row * width + kernels::wrap(-folded(x, shape.x), width)].re += run.weight;
  }
  transform(convolution, weights);
  ComplexPlane<Float> spectrum;
  spectrum.reserve(weights.size());
  const auto size = static_cast<f64>(weights.size());
  for (const Complex<f64>& each : weights)
    spectrum.push_back({static_cast<Float>(each.re / size), static_cast<Float>(each.im / size)});
  return spectrum;
}

template <class Float>
void convolve(const Convolution& convolution, const ComplexPlane<Float>& spectrum, ComplexPlane<Float>& pair) {
  transform(convolution, pair);
  for (std::size_t i = 0; i < pair.size(); ++i) pair[i] = (pair[i] * spectrum[i]).exchanged();
  transform_rows<Decimation::in_time>(pair, convolution.along_x.length);
  transform_columns<Decimation::in_time>(pair, convolution.along_y.length);
  for (Complex<Float>& each : pair) each = each.exchanged();
}

template std::vector<Complex<f32>> roots_of_unity(i32);
template std::vector<Complex<f64>> roots_of_unity(i32);
template ComplexPlane<f32> spectrum_of(const Convolution&, const dsl::cell::Shape&);
template ComplexPlane<f64> spectrum_of(const Convolution&, const dsl::cell::Shape&);
template void convolve(const Convolution&, const ComplexPlane<f32>&, ComplexPlane<f32>&);
template void convolve(const Convolution&, const ComplexPlane<f64>&, ComplexPlane<f64>&);

}  // namespace biota::host::automata
