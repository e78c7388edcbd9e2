// The cells that an automaton starts from, before they have a layout. They are in a Grid, or on the GPU that made them.
//
// A large grid is looked through and encoded by kernels, wherever it is. A small one is not worth compiling those for.
#pragma once

#include "dsl/cell/range.hpp"
#include "host/automata/grid.hpp"
#include "host/automata/row_codec.hpp"
#include "host/device/backend.hpp"

namespace biota::host::automata {

class FirstCells {
 public:
  /// `is_untouched` says that the grid has only its defaults.
  explicit FirstCells(Grid grid, bool is_untouched = false) : grid_(std::move(grid)), is_untouched_(is_untouched) {}

  const Shape& shape() const { return grid_.shape(); }
  const kernels::HeldRows& held() const { return grid_.held(); }
  /// Whether every byte is still zero.
  bool is_blank() const;

  /// Where the cells are in host memory, once `on_host` has been called.
  const std::vector<kernels::HostField>& host_fields() const { return grid_.fields(); }

  /// These move the cells if they are elsewhere. The caller may write to them.
  Grid& on_host();
  const std::vector<kernels::HostField>& fields_on(const std::shared_ptr<device::Device>& device);

  /// Gives every cell its defaults again.
  void start_again();
  /// Likewise, with room in an int field for any value.
  void start_again_with_wide(int field);

  /// The values that each field holds. The back end may have no device.
  std::vector<dsl::cell::Range> ranges(const device::Backend& backend = {});

  /// Whether `encode` is the way to load them, and not a row at a time.
  bool suits_kernels(const device::Backend& backend) const;
  /// Writes so many stored rows, from the one that is `first` above the bottom of the rim, over zeros at `rows`.
  void encode(const std::shared_ptr<device::Device>& device, const RowCodec& codec, i64 first, i64 count, u8* rows,
              i64 row_bytes);

 private:
  void leave_gpu();
  u64 bytes_of_field(int field) const { return grid_.fields()[field].row_bytes * grid_.held().count; }

  Grid grid_;
  bool is_untouched_;
  /// Null while the cells are in `grid_`.
  std::shared_ptr<device::Device> gpu_;
  std::vector<device::Buffer> buffers_;
  std::vector<kernels::HostField> gpu_fields_;
};

}  // namespace biota::host::automata
