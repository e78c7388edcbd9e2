// What runs an automaton: one part stores its cells, one steps them, and two draw them.
//
// All speak in the model's coordinates, and none says how the cells are laid out. So a store may be a fixed grid, a
// grid that moves and grows with a pattern, or something sparse.
#pragma once

#include "host/automata/rows.hpp"
#include "host/model/simulation.hpp"
#include "host/model/snapshot.hpp"
#include "host/model/surface.hpp"
#include "kernels/automata/non_finite.hpp"
#include "kernels/automata/survey.hpp"

namespace biota::host::automata {

/// A new value for a run of cells in one row.
struct Stroke {
  i64 y = 0;
  i64 x0 = 0;
  i64 x1 = 0;
  int field = 0;
  Value value;
};

/// The cells that are not blank. A cell is blank if all its fields are zero.
struct LiveCells {
  Box bounds;
  i64 count = 0;
  /// Of their values and places, if that was asked for.
  kernels::Digest digest;
};

/// Is given a blank row, in the RowFormat of a grid as wide as the box that is being filled.
using RowFiller = std::function<void(i64 y, std::span<u8> row)>;

struct StoredForm;

class CellStore {
 public:
  virtual ~CellStore() = default;

  /// The fields, and the size of what is stored now.
  virtual const Shape& shape() const = 0;
  virtual LiveCells live_cells(bool with_digest) = 0;
  /// As much of the box as is stored. If it is `flipped`, the first row is the top one. It is good until cells change.
  virtual std::unique_ptr<Rows> window(const Box& box, bool flipped) = 0;

  /// Adds the live cells as they lie within their bounds, which is the same wherever they have moved.
  virtual void add_figure(const Box& bounds, io::Hasher& hasher) {
    window(bounds, false)->visit_rows(0, bounds.height(), [&](i64 /*y*/, std::span<const u8> row) {
      hasher.add(system::as_chars(row));
    });
  }

  /// What lies where there can be no cell is left out.
  virtual void paint(std::vector<Stroke> strokes) = 0;
  /// Adds cells to a new store. A row that is left blank keeps what it had.
  virtual void fill(const Box& box, const RowFiller& filler) = 0;

  /// How the bytes of `copy_out` are to be read. Null if it makes no copies, and then the next two are not called.
  virtual std::shared_ptr<const StoredForm> form() const { return nullptr; }
  /// The present generation as it is stored, which takes about as long as a few generations.
  virtual system::Pages copy_out(const model::Allocator& /*allocate*/) const { return {}; }
  /// Takes back a copy from a store of the same shape. False if its kernels cannot hold the values.
  virtual bool copy_in(const StoredForm& /*form*/, const u8* /*bytes*/) { return false; }
};

class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual std::string description() const = 0;
  /// `advance` is at its fastest with a multiple of this.
  virtual u64 stride() const = 0;
  /// Goes on from generation number `step`, by at most `most`, and gives how many. Only HashLife gives none, when it
  /// has come back to be in time.
  virtual u64 advance(u64 step, u64 most) = 0;
  /// The generations of cells that the last `advance` computed, if it was not all that are stored.
  virtual std::optional<u64> take_updates() { return std::nullopt; }
  /// The first time that a float turned to NaN or infinity, if one has.
  virtual std::optional<kernels::NonFinite> first_non_finite() const { return std::nullopt; }
  /// After the cells have been put back as they were, so that it notices the next time.
  virtual void forget_non_finite() {}
  virtual std::vector<model::Statistic> counters() { return {}; }
  /// Null for an interpreter.
  virtual tuning::Tunable* tunable() { return nullptr; }
};

/// Makes pictures for files, which are the same on every back end.
class Renderer {
 public:
  virtual ~Renderer() = default;

  /// The viewport is in the backdrop's coordinates, in which the backdrop's corner is the model's origin.
  virtual io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) = 0;
};

/// Makes pictures for people who are watching, which must be quick at any zoom.
class LiveView {
 public:
  virtual ~LiveView() = default;

  /// As Inspector::draw. Once a line has been remembered it shows those, from y = `most` downward.
  virtual bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) = 0;
  /// Adds the present generation of a line to the latest `most` - 1.
  virtual void remember_line(u64 step, i64 most) = 0;
};

/// Each part keeps alive the store that it works on.
struct CellEngine {
  std::shared_ptr<CellStore> store;
  std::shared_ptr<Stepper> stepper;
  std::shared_ptr<Renderer> renderer;
  /// Null if the cells are spread over several ranks.
  std::shared_ptr<LiveView> live_view;
};

}  // namespace biota::host::automata
