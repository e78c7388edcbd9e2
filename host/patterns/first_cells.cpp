#include "host/patterns/first_cells.hpp"

#include <algorithm>

#include "host/automata/placing.hpp"
#include "host/automata/window.hpp"
#include "host/sparse/tree_editing.hpp"
#include "host/sparse/tree_files.hpp"

namespace biota::host::patterns {
namespace {

using Run = dsl::rules::Pattern::Run;

void fill_with(std::vector<Run> runs, const Box& box, automata::CellStore& store) {
  const auto is_higher = [](const Run& a, const Run& b) { return a.y < b.y; };
  if (!std::is_sorted(runs.begin(), runs.end(), is_higher)) std::sort(runs.begin(), runs.end(), is_higher);
  const automata::RowFormat format(automata::shape_of(box, store.shape().fields));
  store.fill(box, [&](i64 y, std::span<u8> row) {
    for (; !runs.empty() && runs.back().y == -1 - y; runs.pop_back()) {
      const Run& run = runs.back();
      for (i64 x = run.x; x < run.x + run.length; ++x)
        format.set(row, 0, x - box.x0, automata::Value::of(i32{run.state}));
    }
  });
}

/// Over a soup, each row of the box that has a run is cleared first, as CellStore::fill does.
std::vector<automata::Stroke> strokes_of(const std::vector<Run>& runs, const Box& box, bool is_over_soup) {
  std::vector<automata::Stroke> strokes;
  for (const Run& run : is_over_soup ? std::span(runs) : std::span<const Run>()) {
    if (strokes.empty() || strokes.back().y != -1 - run.y) strokes.push_back({-1 - run.y, box.x0, box.x1});
  }
  for (const Run& run : runs)
    strokes.push_back({-1 - run.y, run.x, run.x + run.length, 0, automata::Value::of(i32{run.state})});
  return strokes;
}

sparse::Tree tree_of_rows(Engines& engines, const Box& box, const automata::RowFiller& filler) {
  sparse::TreeBuilder builder(engines.forest(), box, engines.universe().has_two_states());
  std::vector<u8> row(automata::RowFormat::field_bytes(field_of(*engines.universe().rule).type, box.width()));
  for (i64 y = box.y0; y < box.y1 && !box.is_empty(); ++y) {
    std::ranges::fill(row, 0);
    filler(y, row);
    builder.add_row(y, row);
  }
  return builder.finish();
}

}  // namespace

void start_from(Engines& engines, dsl::rules::Pattern pattern, const std::optional<Soup>& soup) {
  if (pattern.tree) return start_from_tree(engines, *pattern.tree);
  const Box cells = automata::upright(pattern.bounds());
  const Box soup_box = soup ? soup->box : Box{};
  const auto fill_soup = [&](i64 y, std::span<u8> row) { soup->fill_row(y, row); };
  // A soup has a run for every few cells, and ash or machinery far fewer.
  constexpr f64 cells_of_busy_run = 8;
  const f64 busy_cells = soup_box.area() + cells_of_busy_run * static_cast<f64>(pattern.runs.size());
  const Algorithm algorithm = engines.first_choice(join(cells, soup_box), busy_cells);
  if (algorithm != Algorithm::dense)
    return engines.start(algorithm, painted(tree_of_rows(engines, soup_box, fill_soup),
                                            strokes_of(pattern.runs, cells, soup.has_value())));
  engines.start_dense(join(cells, soup_box));
  if (soup) engines.parts().store->fill(soup_box, fill_soup);
  fill_with(std::move(pattern.runs), cells, *engines.parts().store);
}

void start_from_rows(Engines& engines, const Box& box, const automata::RowFiller& filler) {
  // Only a dense grid saves many rows, but one of more than this may well have been mostly empty.
  constexpr f64 most_busy = 0x1p30;
  const Algorithm algorithm = engines.first_choice(box, std::min(box.area(), most_busy));
  if (algorithm != Algorithm::dense) return engines.start(algorithm, tree_of_rows(engines, box, filler));
  engines.start_dense(box);
  engines.parts().store->fill(box, filler);
}

void start_from_tree(Engines& engines, const dsl::rules::Quadtree& file) {
  const sparse::Tree tree = sparse::tree_of(engines.forest(), file);
  const std::optional<Box> box = extent_of(tree).near();
  Algorithm algorithm = engines.first_choice(box, 0);
  // A tree of few squares may stand for more tiles than any device holds.
  constexpr f64 many_tiles = 0x1p20;
  if (engines.may_use(Algorithm::hashlife) && algorithm == Algorithm::tiles &&
      count_squares(tree, kernels::plane_square_level) > many_tiles)
    algorithm = Algorithm::hashlife;
  engines.start(algorithm, tree);
}

}  // namespace biota::host::patterns
