// Which part of a model's plane is in the window.
#pragma once

#include "host/model/simulation.hpp"
#include "viewer/ui/window.hpp"

namespace biota::viewer {

class View {
 public:
  /// Once a frame. `whole_pixels` prefers a fit in which every cell is the same size.
  void place(const Area& area, double density, const host::model::Canvas& canvas, bool whole_pixels);

  /// Keeps all of the canvas in view until the user next pans or zooms.
  void fit() {
    fitted_ = true;
    ++moves_;
  }
  void pan(glm::dvec2 window_distance);
  /// The point under `anchor` stays there.
  void zoom(double factor, glm::dvec2 anchor);
  void look_at(glm::dvec2 point);
  /// Goes that share of the way to a view that frames the box, which is in the model's units from its bottom left.
  /// False if it is there already.
  bool approach(const Area& box, double share);
  /// It rises whenever the user pans, zooms or fits.
  u64 moves() const { return moves_; }

  const Area& area() const { return area_; }
  glm::dvec2 centre() const { return centre_; }
  /// The window's units to one of the model's.
  double magnification() const { return magnification_; }

  glm::dvec2 to_model(glm::dvec2 place) const;
  glm::dvec2 to_window(glm::dvec2 point) const;
  kernels::Viewport viewport() const;

 private:
  Area area_;
  double density_ = 1;
  host::model::Canvas canvas_;
  bool fitted_ = true;
  u64 moves_ = 0;
  double fitting_ = 1;
  glm::dvec2 centre_{};
  double magnification_ = 1;
};

}  // namespace biota::viewer
