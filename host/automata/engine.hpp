// What holds an automaton's cells and advances them: the reference, or compiled kernels on a device.
#pragma once

#include <functional>

#include "host/automata/row_format.hpp"
#include "host/model/simulation.hpp"
#include "host/model/surface.hpp"
#include "kernels/automata/survey.hpp"

namespace biota::host::automata {

/// Receives a row in RowFormat.
using RowVisitor = std::function<void(i64 y, std::span<const u8> row)>;

using RowEditor = std::function<void(std::span<u8> row)>;

using dsl::cell::Box;

/// A place, or a distance.
struct Corner {
  i64 x = 0;
  i64 y = 0;
};

/// Cells to read.
class Rows {
 public:
  virtual ~Rows() = default;

  virtual const Shape& shape() const = 0;
  /// The rows `first` to `end` - 1, upward. The rim's rows may be among them.
  virtual void visit_rows(i64 first, i64 end, const RowVisitor& visit) = 0;
};

class CellEngine : public Rows {
 public:
  virtual std::string description() const = 0;
  virtual u64 stride() const = 0;

  /// `step` is the number of the generation that it holds.
  virtual void advance(u64 step, u64 generations) = 0;

  /// In the order of kernels/ordered_sum.hpp, with each row a list of its own.
  virtual std::variant<i64, f64> sum(int field) = 0;
  virtual std::vector<model::Statistic> counters() { return {}; }

  virtual io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) = 0;
  io::Image render(const kernels::Viewport& viewport, u64 step) {
    return render(viewport, {shape().x.size, shape().y.size}, step);
  }

  /// All outside `within` must be blank. There is a digest if the place of the grid's corner is given.
  virtual kernels::Survey survey(const Box& within, std::optional<Corner> digest_from) = 0;
  /// Moves the cells of `kept`, outside which all is blank and stays so, to a grid of another size. On a device
  /// `shift.x` must be a multiple of 256. If there is no room it throws an Error, and nothing has changed.
  virtual void regrid(const Shape& shape, const Box& kept, Corner shift) = 0;

  /// Kernels are specialised to the values that could arise from the first cells.
  virtual bool can_hold(int /*field*/, Value /*value*/) const { return true; }
  /// The editor may write only values that the engine can hold, and not to the rim. Follow with `finish_edits`.
  virtual void edit_row(i64 y, const RowEditor& edit) = 0;
  virtual void finish_edits() {}

  /// As Inspector::draw. Once a line has been remembered it shows those, from y = `most` downward.
  virtual bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) = 0;
  /// Adds the present generation of a line to the latest `most` - 1.
  virtual void remember_line(u64 step, i64 most) = 0;
};

}  // namespace biota::host::automata
