// Fourier transforms of a whole pair of tiles on the host: for the weights' spectrum, and for the reference.
#pragma once

#include "dsl/cell/sum_methods.hpp"

namespace biota::host::automata {

using dsl::cell::Convolution;

/// As large as a convolution's tiles, a row after another.
template <class Float>
using ComplexPlane = std::vector<kernels::Complex<Float>>;

/// exp(-2 pi i k / length), for each k.
template <class Float>
std::vector<kernels::Complex<Float>> roots_of_unity(i32 length);

/// What a pair's transform is multiplied by. It is worked out in doubles, and has the inverse transform's factor in it.
template <class Float>
ComplexPlane<Float> spectrum_of(const Convolution& convolution, const dsl::cell::Shape& shape);

/// Turns a pair's summands into their sums.
template <class Float>
void convolve(const Convolution& convolution, const ComplexPlane<Float>& spectrum, ComplexPlane<Float>& pair);

}  // namespace biota::host::automata
