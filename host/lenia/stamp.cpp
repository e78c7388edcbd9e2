#include "host/lenia/stamp.hpp"

#include <cmath>
#include <numbers>

#include "host/model/arguments.hpp"
#include "kernels/maths.hpp"

namespace biota::host::lenia {
namespace {

/// Between the four nearest cells.
f64 sample(const Body& body, f64 x, f64 y) {
  const i64 column = kernels::floor(x);
  const i64 row = kernels::floor(y);
  const auto mix = [](f64 a, f64 b, f64 share) { return a + (b - a) * share; };
  const auto along = [&](i64 at) {
    return mix(body.at(column, at), body.at(column + 1, at), x - static_cast<f64>(column));
  };
  return mix(along(row), along(row + 1), y - static_cast<f64>(row));
}

}  // namespace

std::vector<automata::Stroke> strokes_of(const Body& body, Pose pose, const dsl::cell::Shape& torus) {
  const i64 width = kernels::round(static_cast<f64>(body.width) * pose.scale);
  const i64 height = kernels::round(static_cast<f64>(body.height) * pose.scale);
  if (width > torus.x.size || height > torus.y.size) {
    throw model::Refusal("the creature is {} x {} cells, and does not fit in a world of {} x {}. Give a larger --size",
                         width, height, torus.x.size, torus.y.size);
  }
  const kernels::Angle angle = kernels::Maths::angle(pose.degrees * std::numbers::pi / 180);
  const f64 cosine = cos_of(angle) / pose.scale;
  const f64 sine = sin_of(angle) / pose.scale;
  const i64 middle_column = body.width / 2;
  const i64 middle_row = body.height / 2;
  const i64 reach = (width + height) / 2 + kernels::ceil(2 * pose.scale);
  std::vector<automata::Stroke> strokes;
  for (i64 up = -reach; up <= reach; ++up) {
    for (i64 across = -reach; across <= reach; ++across) {
      const auto dx = static_cast<f64>(across);
      const auto dy = static_cast<f64>(up);
      const f64 value = sample(body, static_cast<f64>(middle_column) + (dx * cosine + dy * sine),
                               static_cast<f64>(middle_row) + (dx * sine - dy * cosine));
      const i64 x = kernels::wrap(pose.x + across, torus.x.size);
      if (value > 0)
        strokes.push_back({kernels::wrap(pose.y + up, torus.y.size), x, x + 1, 0, dsl::cell::Value::of(value)});
    }
  }
  return strokes;
}

}  // namespace biota::host::lenia
