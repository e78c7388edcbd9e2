#include "host/automata/device_convolver.hpp"

namespace biota::host::automata {
namespace {

using kernels::ceil_divide;

/// How many lines a launch index or a block takes together.
struct Lines {
  i32 columns;
  i32 rows;
};

Lines lines_for(const Convolution& convolution, const Target& target) {
  const i32 bytes = convolution.float_bytes();
  if (!target.is_cuda()) return {target.vector_bits / 8 / bytes, target.vector_bits / 8 / bytes};
  return {kernels::columns_in_block(convolution.along_y.length, bytes),
          kernels::rows_in_block(convolution.along_x.length, bytes)};
}

i64 pair_bytes(const Convolution& convolution) {
  return 2 * pair_size(convolution.along_x, convolution.along_y) * convolution.float_bytes();
}

/// As ConvolutionParams::tables.
template <class Float>
device::Buffer tables_of(const Convolution& convolution, const Shape& shape, device::Device& device) {
  std::vector<Float> tables;
  for (const i32 length : {convolution.along_x.length, convolution.along_y.length}) {
    for (const auto& root : roots_of_unity<Float>(length)) tables.insert(tables.end(), {root.re, root.im});
  }
  const ComplexPlane<Float> spectrum = spectrum_of<Float>(convolution, shape);
  const std::size_t width = convolution.along_x.length;
  const std::size_t group = device.target().is_cuda() ? 1 : lines_for(convolution, device.target()).rows;
  const std::size_t start = tables.size();
  tables.resize(start + 2 * spectrum.size());
  for (std::size_t y = 0; y < spectrum.size() / width; ++y) {
    Float* row = &tables[start + 2 * (y - y % group) * width + y % group];
    for (std::size_t x = 0; x < width; ++x) {
      row[2 * x * group] = spectrum[y * width + x].re;
      row[(2 * x + 1) * group] = spectrum[y * width + x].im;
    }
  }
  device::Buffer buffer = device.allocate(sizeof(Float) * tables.size());
  device.upload(buffer.as(), tables.data(), buffer.bytes());
  return buffer;
}

}  // namespace

DeviceConvolver::DeviceConvolver(DeviceStore& store) : store_(store) {
  device::Device& device = store.device();
  // A batch of pairs should stay in a CPU's last cache, and fill a GPU.
  const i64 batch_bytes = device.target().is_cuda() ? 64 << 20 : static_cast<i64>(device.parallelism()) << 21;
  const auto convolutions = store.plan().strategy->convolutions();
  i64 work_bytes = 0;
  i64 table_bytes = 0;
  for (const auto& [name, convolution] : convolutions) {
    const auto [first, end] = own_tiles(convolution);
    const i64 pairs = (end - first) * ceil_divide(store.geometry().width, i64{2} * convolution.along_x.kept);
    const i64 bytes = pair_bytes(convolution);
    work_bytes = std::max(work_bytes, bytes * std::clamp<i64>(batch_bytes / bytes, 1, std::max<i64>(pairs, 1)));
    table_bytes += bytes;
  }
  device.require_memory(static_cast<double>(work_bytes + table_bytes), "adding up the wide kernels");
  work_ = device.allocate(work_bytes);
  for (const auto& [name, convolution] : convolutions) {
    const auto make_tables = convolution.float_bytes() == sizeof(f32) ? tables_of<f32> : tables_of<f64>;
    jobs_.push_back({convolution, make_tables(convolution, store.automaton().shape, device)});
  }
}

std::pair<i64, i64> DeviceConvolver::own_tiles(const Convolution& convolution) const {
  const kernels::Geometry& grid = store_.geometry();
  return {grid.first_row / convolution.along_y.kept,
          ceil_divide(grid.first_row + grid.height, convolution.along_y.kept)};
}

std::pair<const u8*, i64> DeviceConvolver::source_rows() {
  const kernels::Geometry& grid = store_.geometry();
  if (!store_.band()) return {store_.front() + grid.row_offset(0), 0};
  i64 first = grid.first_row;
  i64 end = first;
  for (const Job& job : jobs_) {
    const kernels::TileAxis tiles = job.convolution.along_y;
    const auto [first_tile, end_tile] = own_tiles(job.convolution);
    first = std::min(first, first_tile * tiles.kept - tiles.lead);
    end = std::max(end, (end_tile - 1) * tiles.kept - tiles.lead + tiles.length);
  }
  const dsl::cell::Axis& axis = store_.automaton().shape.y;
  if (!axis.cyclic) first = std::max(first, -axis.rim);
  end = std::min(end, axis.cyclic ? first + axis.size : axis.size + axis.rim);
  if (gathered_.bytes() == 0) {
    const i64 bytes = (end - first) * grid.row_bytes;
    store_.device().require_memory(static_cast<double>(bytes), "the rows that this rank's kernels read");
    gathered_ = store_.device().allocate(bytes);
  }
  store_.band()->gather_rows(store_.device(), grid, store_.front(), {first, end}, gathered_.as());
  return {gathered_.as(), first};
}

void DeviceConvolver::run() {
  const auto [source, first_row] = source_rows();
  for (int number = 0; number < std::ssize(jobs_); ++number)
    run(number, {store_.geometry(), store_.front(), source, first_row, work_.as(), jobs_[number].tables.as(), 0});
}

void DeviceConvolver::run(int number, kernels::ConvolutionParams params) {
  const Convolution& convolution = jobs_[number].convolution;
  const kernels::TileAxis across = convolution.along_x;
  const kernels::TileAxis up = convolution.along_y;
  const Lines lines = lines_for(convolution, store_.plan().target);
  const i64 threads = store_.plan().tiling.tile_threads;
  const i64 lanes = store_.plan().target.is_cuda() ? threads : store_.plan().target.vector_bits / 32;
  const i64 pairs_in_row = ceil_divide(params.grid.width, i64{2} * across.kept);
  const auto [first, end] = own_tiles(convolution);
  const i64 batch = static_cast<i64>(work_.bytes()) / pair_bytes(convolution);
  for (params.first_pair = first * pairs_in_row; params.first_pair < end * pairs_in_row; params.first_pair += batch) {
    const i64 pairs = std::min(batch, end * pairs_in_row - params.first_pair);
    const auto launch = [&](const auto& kernel, i64 count, i64 together, i64 length) {
      const double cost = convolution.cost() * static_cast<double>(together * length) / static_cast<double>(lanes);
      store_.kernels(KernelGroup::stepping)
          .launch(kernel.numbered(number), {static_cast<u64>(pairs * count / together * threads), cost}, params);
    };
    launch(entry::transform_columns, across.length, lines.columns, up.length);
    launch(entry::filter_rows, up.length, lines.rows, across.length);
    launch(entry::restore_columns, across.kept, lines.columns, up.length);
  }
}

}  // namespace biota::host::automata
