// An automaton's cells in two buffers on a device, laid out as its plan says. See kernels/automata/geometry.hpp.
#pragma once

#include "dsl/cell/emit.hpp"
#include "dsl/cell/entry_points.hpp"
#include "host/automata/band.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/first_cells.hpp"
#include "host/device/kernels.hpp"

namespace biota::host::automata {

namespace entry = dsl::cell::entry;
using dsl::cell::KernelGroup;

/// How a copy of a store's buffer is to be read.
struct StoredForm {
  dsl::cell::Layout layout;
  kernels::Geometry geometry;
  std::vector<dsl::cell::Range> ranges;

  /// Gives each row of such a copy in RowFormat. It is good while the shape and the bytes are.
  RowFiller reader(const Shape& shape, const u8* bytes) const;
};

/// With a band, its shape and rows are the band's own.
class DeviceStore final : public DenseStore {
 public:
  /// Follow it with `load` or `start_blank`.
  DeviceStore(dsl::cell::Automaton automaton, dsl::cell::Plan plan, std::shared_ptr<device::Device> device,
              std::optional<Band> band);

  /// Fills the front buffer. `cells` are freed before the back one is allocated.
  void load(FirstCells cells, bool by_kernels);
  /// Replaces the cells of a store that has been loaded, with the rim. `read` gives each row in RowFormat.
  void replace_rows(const RowFiller& read);
  void start_blank(const Shape& shape);
  /// As DenseEngine::resize.
  void resize(const Shape& shape, const Box& kept, Corner shift);
  /// As DenseEngine::fill_border.
  void fill_border(const kernels::Seams& seams, bool clears);
  /// Keeps the cells of the front buffer, and loses those of the back one even if it throws. Not with a band.
  void move_to(std::shared_ptr<device::Device> device, dsl::cell::Plan plan);

  const Shape& shape() const override { return shape_; }
  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override;
  kernels::Survey survey(const Box& within, std::optional<Corner> digest_from) override;
  bool can_hold(int field, Value value) const override { return plan_.ranges[field].contains(value); }
  void edit_row(i64 y, const RowEditor& edit) override;
  void finish_edits() override;
  std::shared_ptr<const StoredForm> form() const override {
    return std::make_shared<StoredForm>(StoredForm{plan_.layout, geometry_, plan_.ranges});
  }
  system::Pages copy_out(const model::Allocator& allocate) const override;
  bool copy_in(const StoredForm& form, const u8* bytes) override;

  device::Device& device() const { return *device_; }
  const dsl::cell::Automaton& automaton() const { return automaton_; }
  /// For the measures. The plan must suit any values.
  void set_parameters(std::vector<Value> values) { automaton_.parameters = std::move(values); }
  const std::optional<Band>& band() const { return band_; }
  const dsl::cell::Plan& plan() const { return plan_; }
  /// How many times it has had another device or plan. Whoever keeps its memory or kernels must let go when it does.
  u64 moves() const { return moves_; }
  /// While it is set, the cells should stay as they are laid out, since copies of rows are being kept.
  bool is_pinned = false;
  const kernels::Geometry& geometry() const { return geometry_; }
  /// They are compiled at the first call.
  device::Kernels& kernels(KernelGroup group);
  /// At least that much device memory, for results. Each call may reuse it.
  u8* scratch(u64 bytes);
  /// As Surface::paint, with the store's device.
  void paint_on(const model::Surface& surface, u64 count, const std::function<void(u32*)>& launch) {
    surface.paint(*device_, count, scratch_, launch);
  }

  /// The present generation, and where a pass writes the next.
  u8* front() const { return front_.as(); }
  u8* back() const { return back_.as(); }
  void copy_front_to_back() { device_->copy(back(), front(), front_.bytes()); }
  /// Renews the margins of a cyclic axis in one of the buffers, but for those of rows that are not `active`.
  void wrap_edges(u8* cells, const kernels::ActivePatches& active);
  /// Makes the back buffer the present generation.
  void swap_buffers();

  /// The runs of rows, each a first and an end, that anything but a pass has changed since the last call.
  std::vector<std::pair<i64, i64>> take_disturbed_rows() { return std::exchange(disturbed_, {}); }
  void disturb(i64 first, i64 end);
  /// It changes whenever the cells do.
  u64 version() const { return version_; }

 private:
  void lay_out(Shape shape, int buffers);
  void note_change();
  /// Of the front buffer, with the rim. `read` gives each in RowFormat.
  void write_rows(const RowFiller& read);

  std::shared_ptr<device::Device> device_;
  dsl::cell::Automaton automaton_;
  std::optional<Band> band_;
  dsl::cell::Plan plan_;
  std::map<KernelGroup, device::Kernels> kernels_;

  Shape shape_;
  kernels::Geometry geometry_{};
  std::optional<RowCodec> codec_;
  device::Buffer front_;
  device::Buffer back_;
  device::Buffer scratch_;
  std::vector<std::pair<i64, i64>> disturbed_;
  u64 version_ = 1;
  u64 moves_ = 0;
};

/// Of one buffer.
double stored_bytes(const Shape& shape, const dsl::cell::Plan& plan);

}  // namespace biota::host::automata
