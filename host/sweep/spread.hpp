// The mean of some measurements, and how sure it is.
#pragma once

#include "kernels/platform.hpp"

namespace biota::host::sweep {

/// The result depends on the order in which they are added, in its last digits.
class Spread {
 public:
  void add(f64 value);

  u64 count() const { return count_; }
  f64 mean() const { return sum_ / static_cast<f64>(count_); }
  f64 least() const { return least_; }
  f64 most() const { return most_; }
  /// These need two measurements. The sample's standard deviation; and half the width of the mean's 95% confidence
  /// interval, by Student's t.
  f64 deviation() const;
  f64 margin() const;

 private:
  u64 count_ = 0;
  f64 sum_ = 0;
  f64 squares_ = 0;
  f64 least_ = 0;
  f64 most_ = 0;
};

}  // namespace biota::host::sweep
