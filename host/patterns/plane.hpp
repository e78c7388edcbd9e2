// A pattern as a Simulation. Where its universe is unbounded, the grid is a rectangle that is moved and grown
// before any live cell can reach its edge.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/patterns/universe.hpp"

namespace biota::host::patterns {

class Plane final : public automata::Automaton {
 public:
  /// It is blank, with room for cells within `room`.
  Plane(Universe universe, automata::Origin origin, const Box& room, const device::Backend& backend);

  /// Gives each row of the box to `fill`, blank and in the RowFormat of a grid as wide as the box.
  void fill(const Box& box, const std::function<void(i64 y, std::span<u8> row)>& fill);

  std::string description() const override;
  std::vector<model::Statistic> statistics() override;
  u64 hash() override;
  model::Canvas canvas() const override;
  model::Canvas live_canvas() const override;
  io::Image render(const kernels::Viewport& viewport) override;
  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  void save(io::CheckpointWriter& checkpoint) override;

  void paint(std::vector<automata::Stroke> strokes) override;
  u32 colour_beyond() const override;
  Box limits() const override { return universe_.limits(); }
  bool is_y_downward() const override { return true; }
  std::pair<automata::Window, automata::Corner> listing() override;

  automata::Stability::Freedom freedom() const {
    return {universe_.written.x.size == 0, universe_.written.y.size == 0};
  }

  /// How the kernels of a universe are planned: an unbounded side as a long one, so that they serve as it grows.
  static automata::Shape planned_shape(const Universe& universe);

 private:
  void take_steps(u64 steps) override;
  Box surveyed_box() const override { return within_grid(bounds_); }

  Box grid_box() const;
  Box within_grid(const Box& box) const { return meet(box, grid_box()).moved(-corner_.x, -corner_.y); }
  /// Makes `bounds_` and `population_` exact.
  void survey() const;
  /// The steps that can be taken before a cell within `box` could affect one beyond the grid.
  u64 safe_steps(const Box& box) const;
  /// Gives the grid room to spare around `box`, which holds every live cell.
  void make_room(const Box& box);
  Box roomy(const Box& given) const;
  model::Canvas canvas_around(const Box& cells) const;
  void write_rows(const std::function<void(std::string_view)>& put);

  Universe universe_;
  i64 reach_;
  bool is_interpreted_ = false;
  /// Every live cell is within it. It is exact while there is a population.
  mutable Box bounds_;
  mutable std::optional<i64> population_;
  /// All that watchers have been shown, so that their view holds still.
  mutable Box shown_;
};

Box bounds_of(const kernels::Survey& survey);
/// Without a digest.
kernels::Survey survey_of(automata::Rows& rows);

/// What hashes and checkpoints hold: the bounds of the live cells as a file would give them, and the rows within.
/// `corner` is where the grid's is in the model.
void describe_cells(automata::Rows& rows, const Box& bounds, automata::Corner corner,
                    const std::function<void(std::string_view)>& put);

/// Reads what `Plane::save` writes after the seed and the step, given the box that it starts with.
Box read_saved_box(io::CheckpointReader& checkpoint, const Universe& universe);
void read_saved_rows(io::CheckpointReader& checkpoint, const Box& box, int states, Plane& plane);

}  // namespace biota::host::patterns
