#include "host/search/strategy.hpp"

#include "kernels/exponential.hpp"

namespace biota::host::search {

/// Marsaglia's polar method.
f64 Dice::normal() {
  while (true) {
    const f64 x = 2 * unit() - 1;
    const f64 y = 2 * unit() - 1;
    const f64 square = x * x + y * y;
    if (square > 0 && square < 1) return x * std::sqrt(-2 * kernels::log(square) / square);
  }
}

}  // namespace biota::host::search
