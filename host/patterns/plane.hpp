// A pattern as a Simulation: its statistics, hash, pictures and files, none of which depends on how it is stored.
#pragma once

#include "host/automata/automaton.hpp"
#include "host/patterns/universe.hpp"

namespace biota::host::patterns {

class Plane final : public automata::Automaton {
 public:
  Plane(Universe universe, automata::Origin origin, automata::CellEngine engine)
      : Automaton(std::move(origin), std::move(engine)), universe_(std::move(universe)) {}

  std::string description() const override;
  std::vector<model::Statistic> statistics() override;
  u64 hash() override;
  model::Canvas canvas() const override;
  model::Canvas live_canvas() const override;
  io::Image render(const kernels::Viewport& viewport) override;
  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  void save(io::CheckpointWriter& checkpoint) override;

  u32 colour_beyond() const override;
  Box limits() const override { return universe_.limits(); }
  bool is_y_downward() const override { return true; }
  std::pair<std::unique_ptr<automata::Rows>, automata::Corner> listing() override;

 private:
  std::optional<automata::CellEngine> prepare_for(std::vector<automata::Stroke>& strokes) override;

  automata::LiveCells live_cells() const;
  model::Canvas canvas_around(const Box& cells) const;
  void write_rows(const std::function<void(std::string_view)>& put);

  Universe universe_;
  /// The bounds of the live cells when they were last looked for.
  mutable Box seen_;
  /// All that watchers have been shown, so that their view holds still.
  mutable Box shown_;
};

/// Without a digest.
automata::LiveCells live_cells_of(automata::Rows& rows);

/// What hashes and checkpoints hold: the bounds of the live cells as a file would give them, and the rows within.
void describe_cells(const Box& bounds, automata::Rows& within, const std::function<void(std::string_view)>& put);

/// Reads what `Plane::save` writes after the seed and the step, given the box that it starts with.
Box read_saved_box(io::CheckpointReader& checkpoint, const Universe& universe);
void read_saved_rows(io::CheckpointReader& checkpoint, const Box& box, int states, automata::CellStore& store);

}  // namespace biota::host::patterns
