#include "host/automata/compiled_engine.hpp"

#include <algorithm>

#include "dsl/cell/emit.hpp"
#include "dsl/common/error.hpp"
#include "host/automata/live_picture.hpp"
#include "host/automata/row_codec.hpp"
#include "kernels/ordered_sum.hpp"

namespace biota::host::automata {
namespace {

using device::Buffer;
using device::Kernel;
using kernels::ceil_divide;

class CompiledEngine final : public Engine {
 public:
  CompiledEngine(const dsl::cell::Automaton& automaton, Grid grid, u64 seed, std::shared_ptr<device::Device> device)
      : automaton_(automaton),
        seed_(seed),
        device_(std::move(device)),
        plan_(make_plan(automaton, grid.ranges(), device_->target())),
        geometry_(geometry_of(shape_, plan_)) {
    const double bytes = static_cast<double>(geometry_.rows()) * static_cast<double>(geometry_.row_bytes);
    device_->require_memory(bytes, describe_grid(shape_));
    module_ = device_->compile(emit_kernels(automaton, plan_));
    advance_ = kernel("advance");
    advance_one_ = plan_.tiling.fixed_depth ? kernel("advance_one") : advance_;
    wrap_columns_ = kernel("wrap_columns");
    wrap_rows_ = kernel("wrap_rows");
    choose_bands();

    front_ = device_->allocate(geometry_.rows() * geometry_.row_bytes);
    upload(std::move(grid));
    device_->require_memory(bytes, "the second copy of " + describe_grid(shape_));
    back_ = device_->allocate(front_.bytes());
    wrap_edges();
    device_->copy(back_.as(), front_.as(), front_.bytes());
    device_->synchronise();
  }

  const Shape& shape() const override { return shape_; }
  std::string description() const override { return describe(plan_); }
  u64 stride() const override { return plan_.tiling.depth; }

  void advance(u64 step, u64 generations) override {
    const dsl::cell::Tiling& tiling = plan_.tiling;
    const i64 tiles = strips_ * ceil_divide(geometry_.height, band_rows_);
    const double tile_cells = static_cast<double>(std::min<i64>(tiling.strip, geometry_.width) * band_rows_);
    const int lanes = tiling.tile_threads * plan_.target.vector_bits / 32;
    const kernels::RandomKey key = stream_key(seed_, kernels::Stream::updater);
    for (const u64 end = step + generations; step < end;) {
      const auto count = static_cast<i32>(end - step >= stride() ? stride() : tiling.fixed_depth ? 1 : end - step);
      device_->launch(count == tiling.depth ? advance_ : advance_one_,
                      {static_cast<u64>(tiles * tiling.tile_threads), tile_cells * count * plan_.cell_cost / lanes},
                      kernels::AdvanceParams{geometry_, front_.as(), back_.as(), static_cast<u32>(strips_),
                                             static_cast<i32>(band_rows_), count, step, key});
      std::swap(front_, back_);
      wrap_edges();
      step += count;
    }
    ++version_;
    device_->synchronise();
  }

  std::variant<i64, f64> sum(int field) override {
    const bool by_words = plan_.pipeline && plan_.layout.fields[field].codebook.empty();
    const i64 items = by_words ? ceil_divide(geometry_.width, i64{32} * plan_.layout.phases) : geometry_.width;
    i64 count = geometry_.height * ceil_divide(items, kernels::sum_segment_size);
    // Each list of sums is at most a 4,096th of the one before, rounded up, and is put after it.
    u8* sums = scratch(8 * (count + count / 1024 + 8));
    device_->launch(kernel(fmt::format("sum_field{}", field)), segment_work(*device_, count, items),
                    kernels::SumFieldParams{geometry_, front_.as(), items, sums});
    if (shape_.fields[field].type != Type::real) return device_->primitives().sum(reinterpret_cast<i64*>(sums), count);

    for (; count > 1; count = ceil_divide(count, kernels::sum_segment_size)) {
      device_->launch(kernel("sum_floats"),
                      segment_work(*device_, ceil_divide(count, kernels::sum_segment_size), count),
                      kernels::SumListParams{sums, count, sums + 8 * count});
      sums += 8 * count;
    }
    f64 total = 0;
    device_->download(&total, sums, sizeof total);
    return total;
  }

  io::Image render(const kernels::Viewport& viewport, u64 step) override {
    io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
    model::Surface{image.pixels.data()}.paint(*device_, image.pixels.size(), scratch_, [&](u32* pixels) {
      device_->launch(kernel("render"), {image.pixels.size(), 60},
                      kernels::RenderParams{geometry_, front_.as(), viewport, pixels, mapper_key(step)});
    });
    return image;
  }

  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    RowCodec codec(shape_, plan_.layout, geometry_);
    std::vector<u8> row(RowFormat(shape_).bytes());
    in_batches(first, end, [&](i64 y, i64 rows, std::span<u8> batch) {
      device_->download(batch.data(), front_.as() + geometry_.row_offset(y), batch.size());
      for (i64 i = 0; i < rows; ++i) {
        codec.decode(batch.subspan(i * geometry_.row_bytes, geometry_.row_bytes), row);
        visit(y + i, row);
      }
    });
  }

  bool can_hold(int field, Value value) const override { return plan_.ranges[field].contains(value); }

  void edit_row(i64 y, const RowEditor& edit) override {
    RowCodec codec(shape_, plan_.layout, geometry_);
    std::vector<u8> row(RowFormat(shape_).bytes());
    std::vector<u8> stored = device_->fetch(front_.as() + geometry_.row_offset(y), geometry_.row_bytes);
    codec.decode(stored, row);
    edit(row);
    std::fill(stored.begin(), stored.end(), 0);
    codec.encode(row, stored);
    device_->upload(front_.as() + geometry_.row_offset(y), stored.data(), stored.size());
  }

  void finish_edits() override {
    wrap_edges();
    ++version_;
  }

  bool draw(const kernels::Viewport& viewport, u64 step, const model::Surface& surface) override {
    kernels::RenderParams picture{geometry_, front_.as(), viewport, nullptr, mapper_key(step)};
    if (most_lines_ > 0) {
      std::tie(picture.grid, picture.cells) = live().past();
      picture.viewport.top -= static_cast<f64>(most_lines_ - picture.grid.height);
    }
    return live().draw(picture, version_, surface);
  }

  void remember_line(u64 /*step*/, i64 most) override {
    most_lines_ = most;
    live().remember(geometry_, front_.as(), most);
  }

 private:
  kernels::RandomKey mapper_key(u64 step) const { return derive_key(stream_key(seed_, kernels::Stream::mapper), step); }
  LivePicture& live() { return live_ ? *live_ : live_.emplace(*device_, automaton_, plan_); }

  Kernel kernel(const std::string& name) { return module_->kernel(name, plan_.tiling.block_threads); }

  u8* scratch(u64 bytes) {
    if (scratch_.bytes() < bytes) scratch_ = device_->allocate(bytes);
    return scratch_.as();
  }

  /// Enough tiles to share out evenly, but tall enough that the rows each repeats of its neighbours are few.
  void choose_bands() {
    const dsl::cell::Tiling& tiling = plan_.tiling;
    strips_ = ceil_divide(geometry_.width, tiling.strip);
    const i64 workers = ceil_divide(static_cast<i64>(device_->parallelism()), tiling.tile_threads);
    const i64 repeated = std::max<i64>(i64{2} * tiling.depth * plan_.reach.y, 1);
    const i64 plenty =
        std::min(ceil_divide(workers == 1 ? 1 : 8 * workers, strips_), geometry_.height / (32 * repeated));
    const i64 enough = std::min(ceil_divide(workers, strips_), geometry_.height / (2 * repeated));
    i64 bands = std::max({plenty, enough, ceil_divide(geometry_.height, 1 << 14)});
    while (bands < plenty + workers && bands * strips_ < 8 * workers && bands * strips_ > workers &&
           bands * strips_ % workers != 0)
      ++bands;
    band_rows_ = tiling.band > 0 ? tiling.band : ceil_divide(geometry_.height, bands);
    if (strips_ * ceil_divide(geometry_.height, band_rows_) > i64{1} << 31) {
      throw Error("{} is too large: it has more than 2^31 tiles", describe_grid(shape_));
    }
  }

  /// Calls `visit(y, rows, memory)` for runs of rows that fit in a few megabytes.
  template <class Visit>
  void in_batches(i64 first, i64 end, Visit visit) const {
    const i64 most = std::max<i64>((4 << 20) / std::max<i64>(geometry_.row_bytes, 1), 1);
    std::vector<u8> batch;
    for (i64 y = first; y < end; y += most) {
      const i64 rows = std::min(most, end - y);
      batch.assign(rows * geometry_.row_bytes, 0);
      visit(y, rows, std::span(batch));
    }
  }

  void upload(Grid&& given) {
    const Grid grid = std::move(given);
    RowCodec codec(shape_, plan_.layout, geometry_);
    std::vector<u8> row(RowFormat(shape_).bytes());
    in_batches(-shape_.y.rim, shape_.y.size + shape_.y.rim, [&](i64 y, i64 rows, std::span<u8> batch) {
      for (i64 i = 0; i < rows; ++i) {
        grid.read_row(y + i, row);
        codec.encode(row, batch.subspan(i * geometry_.row_bytes, geometry_.row_bytes));
      }
      device_->upload(front_.as() + geometry_.row_offset(y), batch.data(), batch.size());
    });
  }

  void wrap_edges() {
    const i64 words_per_index = device_->target().is_cuda() ? 1 : 4096;
    const kernels::WrapParams params{geometry_, front_.as(), words_per_index};
    if (shape_.x.cyclic && plan_.reach.x > 0)
      device_->launch(wrap_columns_, {static_cast<u64>(geometry_.rows()), 60}, params);
    if (shape_.y.cyclic) {
      const i64 row_words = geometry_.row_bytes / 4;
      const i64 pieces = 2 * geometry_.margin_y * ceil_divide(row_words, words_per_index);
      device_->launch(wrap_rows_,
                      {static_cast<u64>(pieces), static_cast<double>(std::min(row_words, words_per_index)) / 4},
                      params);
    }
  }

  dsl::cell::Automaton automaton_;
  const Shape& shape_ = automaton_.shape;
  u64 seed_;
  std::shared_ptr<device::Device> device_;
  dsl::cell::Plan plan_;
  kernels::Geometry geometry_;
  i64 strips_ = 1;
  i64 band_rows_ = 1;
  std::unique_ptr<device::Module> module_;
  Kernel advance_;
  Kernel advance_one_;
  Kernel wrap_columns_;
  Kernel wrap_rows_;
  Buffer front_;
  Buffer back_;
  Buffer scratch_;
  /// It changes whenever the cells do.
  u64 version_ = 1;
  std::optional<LivePicture> live_;
  i64 most_lines_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_compiled_engine(const dsl::cell::Automaton& automaton, Grid grid, u64 seed,
                                             std::shared_ptr<device::Device> device) {
  return std::make_unique<CompiledEngine>(automaton, std::move(grid), seed, std::move(device));
}

}  // namespace biota::host::automata
