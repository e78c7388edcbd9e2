#include "viewer/ui/icons.hpp"

#include <initializer_list>

namespace biota::viewer {
namespace {

/// Places are from -8 to 8, with y downward.
struct Pen {
  ImDrawList& list;
  ImVec2 centre;
  float unit;
  ImU32 colour;

  ImVec2 at(ImVec2 place) const { return {centre.x + place.x * unit, centre.y + place.y * unit}; }

  void line(std::initializer_list<ImVec2> places, bool closed = false) const {
    for (const ImVec2 place : places) list.PathLineTo(at(place));
    list.PathStroke(colour, closed ? ImDrawFlags_Closed : 0, 1.6F * unit);
  }
  void arc(ImVec2 middle, float radius, float from, float to) const {
    list.PathArcTo(at(middle), radius * unit, from, to, 24);
    list.PathStroke(colour, 0, 1.6F * unit);
  }
  void triangle(ImVec2 a, ImVec2 b, ImVec2 c) const { list.AddTriangleFilled(at(a), at(b), at(c), colour); }
  void box(ImVec2 from, ImVec2 to) const { list.AddRectFilled(at(from), at(to), colour, unit); }
  void dot(ImVec2 middle, float radius) const { list.AddCircleFilled(at(middle), radius * unit, colour, 20); }
};

}  // namespace

void draw_icon(ImDrawList& list, Icon icon, ImVec2 centre, float size, ImU32 colour) {
  const Pen pen{list, centre, size / 16, colour};
  switch (icon) {
    case Icon::play: return pen.triangle({-4, -7}, {7, 0}, {-4, 7});
    case Icon::pause: pen.box({-5, -6}, {-1, 6}); return pen.box({1, -6}, {5, 6});
    case Icon::step: pen.triangle({-6, -6}, {3, 0}, {-6, 6}); return pen.box({3, -6}, {6, 6});
    case Icon::doubling: pen.triangle({-7, -6}, {0, 0}, {-7, 6}); return pen.triangle({0, -6}, {7, 0}, {0, 6});
    case Icon::reset: pen.arc({0, 0}, 6, -2.5F, 2.7F); return pen.triangle({-7.5F, -7}, {-2, -2}, {-7.5F, -1});
    case Icon::gallery:
      for (const ImVec2 corner : {ImVec2(-7, -7), ImVec2(1, -7), ImVec2(-7, 1), ImVec2(1, 1)})
        pen.box(corner, {corner.x + 6, corner.y + 6});
      return;
    case Icon::open: return pen.line({{-7, -6}, {-2, -6}, {0, -3}, {7, -3}, {7, 6}, {-7, 6}}, true);
    case Icon::save:
      pen.line({{0, -7}, {0, 2}});
      pen.line({{-4, -2}, {0, 2}, {4, -2}});
      return pen.line({{-7, 2}, {-7, 6}, {7, 6}, {7, 2}});
    case Icon::fit:
      for (const ImVec2 way : {ImVec2(1, 1), ImVec2(-1, 1), ImVec2(1, -1), ImVec2(-1, -1)})
        pen.line({{2 * way.x, 6 * way.y}, {6 * way.x, 6 * way.y}, {6 * way.x, 2 * way.y}});
      return;
    case Icon::camera:
      pen.line({{-7.5F, -4}, {-4, -4}, {-2.5F, -6.5F}, {2.5F, -6.5F}, {4, -4}, {7.5F, -4}, {7.5F, 6}, {-7.5F, 6}},
               true);
      return pen.dot({0, 1}, 2.8F);
    case Icon::record: pen.arc({0, 0}, 7, 0, 6.3F); return pen.dot({0, 0}, 4);
    case Icon::help:
      pen.arc({0, -3.5F}, 3.5F, -3.1F, 1.4F);
      pen.line({{0, -0.5F}, {0, 3}});
      return pen.dot({0.4F, 6.4F}, 1.3F);
    case Icon::previous: return pen.line({{2.5F, -5}, {-2.5F, 0}, {2.5F, 5}});
    case Icon::next: return pen.line({{-2.5F, -5}, {2.5F, 0}, {-2.5F, 5}});
    case Icon::undo:
    case Icon::redo: {
      const float way = icon == Icon::undo ? 1 : -1;
      pen.line({{-5 * way, -2}, {2 * way, -2}, {5 * way, -1}, {6 * way, 2}, {5 * way, 5}, {2 * way, 6}, {-way, 6}});
      return pen.line({{-2 * way, -6}, {-6 * way, -2}, {-2 * way, 2}});
    }
    case Icon::step_back: pen.triangle({-3, 0}, {6, -6}, {6, 6}); return pen.box({-6, -6}, {-3, 6});
    case Icon::source:
      pen.line({{-3.5F, -4.5F}, {-8, 0}, {-3.5F, 4.5F}});
      pen.line({{1.3F, -6}, {-1.3F, 6}});
      return pen.line({{3.5F, -4.5F}, {8, 0}, {3.5F, 4.5F}});
    case Icon::mosaic:
      for (const float y : {-5.0F, 0.0F, 5.0F}) {
        for (const float x : {-5.0F, 0.0F, 5.0F}) pen.box({x - 1.9F, y - 1.9F}, {x + 1.9F, y + 1.9F});
      }
      return;
    case Icon::more:
      for (const float x : {-5.5F, 0.0F, 5.5F}) pen.dot({x, 0}, 1.6F);
      return;
    case Icon::user: pen.arc({0, -3.5F}, 3.2F, 0, 6.3F); return pen.arc({0, 8}, 6, -3.0F, -0.14F);
    case Icon::turn: pen.arc({0, 0}, 6, -5.84F, -0.64F); return pen.triangle({7.5F, -7}, {7.5F, -1}, {2, -2});
    case Icon::mirror: pen.triangle({-8, 5}, {-2, -6}, {-2, 5}); return pen.line({{7, 4}, {2, 4}, {2, -5}}, true);
    case Icon::flip: pen.triangle({-5, -8}, {6, -2}, {-5, -2}); return pen.line({{-4, 7}, {-4, 2}, {5, 2}}, true);
    case Icon::close: pen.line({{-4, -4}, {4, 4}}); return pen.line({{4, -4}, {-4, 4}});
  }
}

void draw_hexagon(ImDrawList& list, ImVec2 centre, float radius, ImU32 colour, float thickness) {
  if (thickness == 0) return list.AddNgonFilled(centre, radius, colour, 6);
  list.AddNgon(centre, radius, colour, 6, thickness);
}

}  // namespace biota::viewer
