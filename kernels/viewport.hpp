// The part of a model's plane that a picture shows.
#pragma once

#include "kernels/platform.hpp"

namespace biota::kernels {

/// Pixels are 0xFFRRGGBB, in rows from the top. The model's y runs upward.
struct Viewport {
  /// The model's coordinates at the picture's top left corner.
  f64 left;
  f64 top;
  f64 units_per_pixel;
  i32 width;
  i32 height;

#ifndef __CUDACC_RTC__
  friend bool operator==(const Viewport&, const Viewport&) = default;
#endif
};

constexpr u32 opaque = 0xFF000000;
constexpr u32 background_colour = 0x14161A;

}  // namespace biota::kernels
