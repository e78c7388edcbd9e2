// A run that speeds up exponentially: each frame is a power of two steps, which doubles while the model keeps up.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/big_int.hpp"

namespace biota::host::live {

class Doubling {
 public:
  /// It starts from about that many steps a second.
  explicit Doubling(f64 rate) : exponent_(std::ilogb(std::clamp(rate * frame_seconds, 1.0, 1024.0))) {}

  /// What is left of the present frame's steps, of which there are at most 2^`most_exponent`.
  const BigInt& steps_due(double now, int most_exponent) {
    if (owed_ > 0 || now < frame_start_ + frame_seconds) return owed_;
    if (now >= doubled_at_ + doubling_seconds && now < frame_start_ + doubling_seconds) {
      exponent_ = std::min(exponent_ + 1, most_exponent);
      doubled_at_ = now;
    }
    frame_start_ = now;
    return owed_ = BigInt::power_of_two(exponent_);
  }

  void note_taken(const BigInt& steps) { owed_ -= std::min(owed_, steps); }
  bool is_within_frame() const { return owed_ > 0; }

 private:
  static constexpr double frame_seconds = 1.0 / 30;
  /// The time between doublings, and the longest frame after which there is one.
  static constexpr double doubling_seconds = 0.25;

  int exponent_;
  BigInt owed_;
  double frame_start_ = -1;
  double doubled_at_ = -1;
};

}  // namespace biota::host::live
