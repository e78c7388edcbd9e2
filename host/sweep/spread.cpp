#include "host/sweep/spread.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>

namespace biota::host::sweep {

/// Welford's way, which loses nothing when the values are large and close together.
void Spread::add(f64 value) {
  const f64 before = count_ == 0 ? value : mean();
  least_ = count_ == 0 ? value : std::min(least_, value);
  most_ = count_ == 0 ? value : std::max(most_, value);
  ++count_;
  sum_ += value;
  squares_ += (value - before) * (value - mean());
}

f64 Spread::deviation() const { return std::sqrt(std::max(squares_, 0.0) / static_cast<f64>(count_ - 1)); }

f64 Spread::margin() const {
  // Rounded, so that it is the same with any maths library.
  // Boost would work in long double, and its start-up code for that aborts any program that is run under Valgrind.
  using StudentsT =
      boost::math::students_t_distribution<f64,
                                           boost::math::policies::policy<boost::math::policies::promote_double<false>>>;
  const f64 t = std::round(1e6 * quantile(StudentsT(static_cast<f64>(count_ - 1)), 0.975)) / 1e6;
  return t * deviation() / std::sqrt(static_cast<f64>(count_));
}

}  // namespace biota::host::sweep
