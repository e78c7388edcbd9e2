// Putting a creature into a world.
#pragma once

#include "host/automata/engine.hpp"
#include "host/lenia/catalogue.hpp"

namespace biota::host::lenia {

struct Pose {
  /// Of its middle.
  i64 x = 0;
  i64 y = 0;
  f64 scale = 1;
  /// Anticlockwise.
  f64 degrees = 0;
};

/// The cells of a torus that it covers. Unless it is scaled or turned, they have its very values.
/// Throws a model::Refusal if it is larger than the torus.
std::vector<automata::Stroke> strokes_of(const Body& body, Pose pose, const dsl::cell::Shape& torus);

}  // namespace biota::host::lenia
