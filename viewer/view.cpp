#include "viewer/view.hpp"

#include <algorithm>
#include <cmath>

namespace biota::viewer {
namespace {

constexpr glm::dvec2 y_upward{1, -1};

}  // namespace

void View::place(const Area& area, double density, const host::model::Canvas& canvas, bool whole_pixels) {
  area_ = area;
  density_ = density;
  canvas_ = canvas;
  const glm::dvec2 size(canvas.width, canvas.height);
  const glm::dvec2 ratios = 0.97 * area.size / size;
  fitting_ = std::min({ratios.x, ratios.y, canvas.is_unbounded ? 16.0 : 200.0});
  const double whole = std::floor(fitting_ * density) / density;
  if (whole_pixels && whole > (whole * density < 2 ? 0.7 : 0.85) * fitting_) fitting_ = whole;
  if (!fitted_) return;
  magnification_ = fitting_;
  centre_ = glm::dvec2(canvas.left, canvas.bottom) + size / 2.0;
  // The canvas's corner falls between pixels, so that rounding cannot make cells uneven.
  const glm::dvec2 corner = (to_window({canvas.left, canvas.bottom + canvas.height}) - area.corner) * density;
  centre_ += (corner - glm::floor(corner)) * y_upward / (magnification_ * density);
}

void View::pan(glm::dvec2 window_distance) { look_at(centre_ - window_distance * y_upward / magnification_); }

void View::zoom(double factor, glm::dvec2 anchor) {
  const glm::dvec2 point = to_model(anchor);
  const double farthest = canvas_.is_unbounded ? std::min(fitting_ / 16, 0.25) : fitting_ / 4;
  // Far from the origin, a double cannot tell the pixels of a closer view apart.
  const double closest = std::min(240.0, 0x1p48 / std::max({std::abs(point.x), std::abs(point.y), 1.0}));
  magnification_ = std::clamp(magnification_ * factor, farthest, std::max(fitting_, closest));
  look_at(centre_ + point - to_model(anchor));
}

void View::look_at(glm::dvec2 point) {
  const glm::dvec2 low(canvas_.left, canvas_.bottom);
  const glm::dvec2 slack = canvas_.is_unbounded ? glm::dvec2(std::max({1e9, 16 * canvas_.width, 16 * canvas_.height}))
                                                : 0.45 * area_.size / magnification_;
  centre_ = glm::clamp(point, low - slack, low + glm::dvec2(canvas_.width, canvas_.height) + slack);
  fitted_ = false;
  ++moves_;
}

bool View::approach(const Area& box, double share) {
  constexpr double closest = 24;
  const glm::dvec2 ratios = 0.8 * area_.size / box.size;
  const double wanted = std::max(std::min({ratios.x, ratios.y, closest}), canvas_.is_unbounded ? 0 : fitting_);
  // A pattern that fills its grid is shown as the whole grid is.
  const glm::dvec2 middle = wanted == fitting_ && !canvas_.is_unbounded
                                ? glm::dvec2(canvas_.left + canvas_.width / 2, canvas_.bottom + canvas_.height / 2)
                                : box.centre();
  const double growth = std::log(wanted / magnification_);
  fitted_ = false;
  if (std::abs(growth) < 0.002 && glm::length((middle - centre_) * magnification_) < 0.5) return false;
  // It must not fall far behind a pattern that doubles several times a second.
  magnification_ = std::min(magnification_ * std::exp(share * growth), 2 * wanted);
  centre_ += share * (middle - centre_);
  return true;
}

glm::dvec2 View::to_model(glm::dvec2 place) const {
  return centre_ + (place - area_.centre()) * y_upward / magnification_;
}
glm::dvec2 View::to_window(glm::dvec2 point) const {
  return area_.centre() + (point - centre_) * y_upward * magnification_;
}

kernels::Viewport View::viewport() const {
  const glm::dvec2 corner = to_model(area_.corner);
  const glm::ivec2 pixels = glm::max(glm::round(area_.size * density_), 1.0);
  return {corner.x, corner.y, 1 / (magnification_ * density_), pixels.x, pixels.y};
}

}  // namespace biota::viewer
