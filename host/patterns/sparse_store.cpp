#include "host/patterns/sparse_store.hpp"

#include <algorithm>

#include "host/automata/dense_store.hpp"
#include "host/automata/window.hpp"
#include "host/sparse/edges.hpp"
#include "host/sparse/tree_hash.hpp"
#include "host/sparse/tree_picture.hpp"

namespace biota::host::patterns {

SparseStore::SparseStore(Universe universe, std::shared_ptr<sparse::Engine> engine)
    : universe_(std::move(universe)),
      engine_(std::move(engine)),
      shape_(automata::shape_of({0, 0, 1, 1}, {field_of(*universe_.rule)})),
      palette_(palette_of(*universe_.rule)) {}

automata::LiveCells SparseStore::live_cells(bool with_digest) {
  const sparse::Tree tree = engine_->tree();
  const std::array<u64, 2> digest = with_digest ? quick_digest(tree) : std::array<u64, 2>{};
  return {extent_of(tree.near_part()).near().value_or(universe_.limits()),
          static_cast<i64>(small_population(*tree.forest, tree.root, tree.level)),
          {digest[0], digest[1]}};
}

std::unique_ptr<automata::Rows> SparseStore::window(const Box& box, bool flipped) {
  return window_on(engine_->tree(), meet(box, universe_.limits()), flipped, shape_.fields[0]);
}

void SparseStore::add_figure(const Box& bounds, io::Hasher& hasher) {
  // More would take minutes to go through. They are then known only where they are.
  constexpr u64 most_cells = u64{1} << 32;
  const sparse::Tree tree = engine_->tree();
  if (tree.level > sparse::Tree::near_level || small_population(*tree.forest, tree.root, tree.level) > most_cells)
    return hasher.add(quick_digest(tree)[0]);
  // Empty space is quick to hash as rows, but not free.
  constexpr f64 most_as_rows = 0x1p26;
  if (bounds.area() <= most_as_rows) return add_rows(tree, bounds, universe_.has_two_states(), hasher);
  visit_runs(tree, bounds, false, [&](const automata::Stroke& run) {
    // Where a run is cut depends on where the leaves lie.
    for (i64 x = run.x0; x < run.x1; ++x) {
      const std::array cell{x - bounds.x0, run.y - bounds.y0, i64{run.value.as_int()}};
      hasher.add(system::as_chars(std::span<const i64>(cell)));
    }
  });
}

void SparseStore::paint(std::vector<automata::Stroke> strokes) {
  automata::clip(strokes, universe_.limits());
  engine_->paint(strokes);
}

void SparseStore::fill(const Box& box, const automata::RowFiller& filler) {
  const automata::RowFormat format(automata::shape_of(box, shape_.fields));
  std::vector<u8> row(format.bytes());
  std::vector<automata::Stroke> strokes;
  for (i64 y = box.y0; y < box.y1; ++y) {
    std::ranges::fill(row, 0);
    filler(y, row);
    if (std::ranges::all_of(row, [](u8 byte) { return byte == 0; })) continue;
    for (i64 x = box.x0; x < box.x1; ++x) strokes.push_back({y, x, x + 1, 0, format.value(row, 0, x - box.x0)});
  }
  paint(std::move(strokes));
}

u64 SparseStore::advance(u64 step, u64 most) {
  const dsl::rules::RuleString& written = universe_.written;
  try {
    if (!universe_.has_edges()) return engine_->advance(step, most, seconds_);
    const sparse::Edges edges{universe_.limits(), written.x.cyclic && written.x.size > 0,
                              written.y.cyclic && written.y.size > 0, written.seams, reach_of(*universe_.rule)};
    return advance_within(edges, *engine_, step, most, seconds_);
  } catch (const system::OutOfMemory& error) {
    throw model::Stopped("the pattern has outgrown the memory at step {}: {}", step, error.what());
  }
}

io::Image SparseStore::render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 /*step*/) {
  return sampled_picture(engine_->tree(), viewport, backdrop, palette_);
}

bool SparseStore::draw(const kernels::Viewport& viewport, u32 beyond, u64 /*step*/, const model::Surface& surface) {
  surface.put(overview_of(engine_->tree(), universe_, viewport, palette_, beyond));
  return true;
}

io::Image overview_of(const sparse::Tree& tree, const Universe& universe, const kernels::Viewport& viewport,
                      std::span<const u32> palette, u32 beyond) {
  io::Image image = io::Image::filled(viewport.width, viewport.height, kernels::opaque | beyond);
  const Box grid = universe.limits();
  const auto pixel = [&](f64 distance, int size) {
    return static_cast<i64>(std::clamp<f64>(distance / viewport.units_per_pixel + 0.5, 0, size));
  };
  const auto column = [&](i64 x) { return pixel(static_cast<f64>(x) - viewport.left, viewport.width); };
  const auto row = [&](i64 y) { return pixel(viewport.top - static_cast<f64>(y), viewport.height); };
  const bool is_inside_everywhere = beyond == palette[0];
  for (i64 y = row(grid.y1); y < row(grid.y0) && !is_inside_everywhere; ++y)
    std::fill_n(&image.pixels[y * viewport.width] + column(grid.x0), column(grid.x1) - column(grid.x0),
                kernels::opaque | palette[0]);
  draw_cells(tree, viewport, palette, image);
  return image;
}

}  // namespace biota::host::patterns
