#include "host/sparse/edges.hpp"

namespace biota::host::sparse {
namespace {

using automata::Stroke;
using kernels::SurfacePlace;

/// What is in the outer box and not in the inner, which may be empty.
std::array<Box, 4> frame_between(const Box& outer, const Box& inner) {
  if (inner.is_empty()) return {outer};
  return {Box{outer.x0, outer.y0, outer.x1, inner.y0}, Box{outer.x0, inner.y1, outer.x1, outer.y1},
          Box{outer.x0, inner.y0, inner.x0, inner.y1}, Box{inner.x1, inner.y0, outer.x1, inner.y1}};
}

/// On a plain torus or a tube, which may be narrower than the reach.
void add_wrapped_copies(const Edges& edges, const Stroke& run, std::vector<Stroke>& copies) {
  const Box& limits = edges.limits;
  const Box halo = limits.grown(edges.reach, edges.reach);
  const i64 times_x = edges.joins_x ? kernels::ceil_divide(edges.reach, limits.width()) : 0;
  const i64 times_y = edges.joins_y ? kernels::ceil_divide(edges.reach, limits.height()) : 0;
  for (i64 j = -times_y; j <= times_y; ++j) {
    for (i64 i = -times_x; i <= times_x; ++i) {
      const Box copy = meet(Box{run.x0, run.y, run.x1, run.y + 1}.moved(i * limits.width(), j * limits.height()), halo);
      if ((i != 0 || j != 0) && !copy.is_empty()) copies.push_back({copy.y0, copy.x0, copy.x1, 0, run.value});
    }
  }
}

/// The places that stand for a cell are beside the cells that it is beside, across the seam.
void add_seam_copies(const Edges& edges, const Stroke& run, std::vector<Stroke>& copies) {
  const Box& limits = edges.limits;
  const auto for_each_outside = [&](SurfacePlace cell, const auto& visit) {
    for (int direction = 0; direction < 9; ++direction) {
      const SurfacePlace place{cell.column + direction % 3 - 1, cell.row + direction / 3 - 1};
      if (place.column < 0 || place.column >= limits.width() || place.row < 0 || place.row >= limits.height())
        visit(place, edges.seams.cell_at(place, limits.width(), limits.height()));
    }
  };
  for (i64 x = run.x0; x < run.x1; ++x) {
    const SurfacePlace cell{x - limits.x0, limits.y1 - 1 - run.y};
    const auto copy_if_it_stands_for_cell = [&](SurfacePlace place, SurfacePlace source) {
      if (source.column != cell.column || source.row != cell.row) return;
      copies.push_back(
          {limits.y1 - 1 - place.row, limits.x0 + place.column, limits.x0 + place.column + 1, 0, run.value});
    };
    for_each_outside(cell, [&](SurfacePlace /*place*/, SurfacePlace beyond) {
      for_each_outside(beyond, copy_if_it_stands_for_cell);
    });
  }
}

void clear_outside(const Edges& edges, Engine& engine) {
  std::vector<Stroke> blanks;
  const i64 spread = i64{2} * edges.reach;
  for (const Box& strip : frame_between(edges.limits.grown(spread, spread), edges.limits))
    engine.visit_runs(strip, [&](const Stroke& run) { blanks.push_back({run.y, run.x0, run.x1}); });
  engine.paint(blanks);
}

}  // namespace

u64 advance_within(const Edges& edges, Engine& engine, u64 step, u64 most, double seconds) {
  const Box& limits = edges.limits;
  const Box cells = engine.rough_bounds();
  if (cells.is_empty()) return engine.advance(step, most, seconds);
  const i64 margin = std::min({cells.x0 - limits.x0, limits.x1 - cells.x1, cells.y0 - limits.y0, limits.y1 - cells.y1});
  if (margin >= edges.reach) return engine.advance(step, std::min<u64>(most, margin / edges.reach), seconds);

  std::vector<Stroke> copies;
  const auto add_copies = edges.seams.are_plain() ? add_wrapped_copies : add_seam_copies;
  for (const Box& strip : frame_between(limits, limits.grown(-edges.reach, -edges.reach)))
    engine.visit_runs(strip, [&](const Stroke& run) { add_copies(edges, run, copies); });
  engine.paint(copies);
  try {
    const u64 taken = engine.advance(step, 1, seconds);
    clear_outside(edges, engine);
    return taken;
  } catch (const Error&) {
    clear_outside(edges, engine);
    throw;
  }
}

}  // namespace biota::host::sparse
