#include "host/automata/compiled_engine.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "dsl/cell/emit.hpp"
#include "dsl/cell/tiling.hpp"
#include "host/automata/activity.hpp"
#include "host/automata/live_picture.hpp"
#include "host/automata/row_codec.hpp"
#include "host/automata/split_engine.hpp"
#include "host/system/process.hpp"
#include "kernels/ordered_sum.hpp"

namespace biota::host::automata {
namespace {

using device::Buffer;
using device::Kernel;
using kernels::ceil_divide;

class CompiledCellEngine final : public BandEngine {
 public:
  /// Follow it with `load` or `start_blank`.
  CompiledCellEngine(const dsl::cell::Automaton& automaton, const std::vector<dsl::cell::Range>& ranges, u64 seed,
                     std::shared_ptr<device::Device> device, std::optional<Band> band)
      : automaton_(automaton),
        seed_(seed),
        device_(std::move(device)),
        band_(std::move(band)),
        plan_(make_plan(automaton, ranges, device_->target(), band_ ? band_->least_rows : i64{1} << 30)) {
    if (band_ && plan_.reach.y > band_->least_rows)
      throw Error("the rule looks {} rows away, so each rank needs that many, and some have {}. Use fewer ranks",
                  plan_.reach.y, band_->least_rows);
  }

  void load(Grid grid) {
    lay_out(automaton_.shape, 1);
    front_ = device_->allocate(bytes_of(geometry_));
    upload(std::move(grid));
    device_->require_memory(static_cast<double>(front_.bytes()), "the second copy of " + describe_grid(shape_));
    back_ = device_->allocate(front_.bytes());
    wrap_edges(front_, {});
    if (activity_) {
      // A trial generation finds what is at rest, so that no later pass need touch it.
      activity_->disturb(0, geometry_.height);
      run_pass(0, 1);
    }
    device_->copy(back_.as(), front_.as(), front_.bytes());
    device_->synchronise();
  }

  void start_blank(const Shape& shape, bool stays_blank) {
    lay_out(shape, 2);
    front_ = device_->allocate(bytes_of(geometry_));
    back_ = device_->allocate(front_.bytes());
    if (activity_ && !stays_blank) activity_->disturb(0, geometry_.height);
  }

  const Shape& shape() const override { return shape_; }
  std::string description() const override { return describe(plan_); }
  u64 stride() const override { return plan_.tiling.depth; }

  std::vector<model::Statistic> counters() override {
    if (!activity_) return {};
    return {{"share_awake", activity_->active_share()}};
  }

  void advance(u64 step, u64 generations) override {
    for (const u64 end = step + generations; step < end;) {
      const auto count = static_cast<i32>(end - step >= stride()     ? stride()
                                          : plan_.tiling.fixed_depth ? 1
                                                                     : end - step);
      run_pass(step, count);
      std::swap(front_, back_);
      swap_halos();
      step += count;
    }
    ++version_;
    device_->synchronise();
  }

  std::variant<i64, f64> sum(int field) override {
    i64 count = sum_segments(field);
    u8* sums = scratch_.as();
    if (shape_.fields[field].type != Type::real) return device_->primitives().sum(reinterpret_cast<i64*>(sums), count);

    for (; count > 1; count = ceil_divide(count, kernels::sum_segment_size)) {
      device_->launch(kernel("sum_floats"),
                      segment_work(*device_, ceil_divide(count, kernels::sum_segment_size), count),
                      kernels::SumListParams{sums, count, sums + 8 * count});
      sums += 8 * count;
    }
    return device_->fetch(reinterpret_cast<f64*>(sums), 1)[0];
  }

  std::vector<f64> segment_sums(int field) override {
    const i64 count = sum_segments(field);
    return device_->fetch(scratch_.as<f64>(), count);
  }

  std::vector<kernels::Samples> sample(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop,
                                       u64 step) override {
    const u64 count = u64{1} * viewport.width * viewport.height;
    auto* samples = reinterpret_cast<u32*>(scratch(count * sizeof(kernels::Samples)));
    device_->launch(kernel("render"), {count, 60},
                    kernels::RenderParams{geometry_, front_.as(), viewport, samples, mapper_key(step), backdrop, true});
    return device_->fetch(scratch_.as<kernels::Samples>(), count);
  }

  std::string storage() const override {
    return fmt::format("{} {} {} {}", describe(plan_), plan_.layout.phases, geometry_.margin_x, geometry_.row_bytes);
  }

  kernels::Survey survey(const Box& within, std::optional<Corner> digest_from) override {
    kernels::Survey all;
    if (within.is_empty()) return all;
    const i64 parts = ceil_divide(within.height(), kernels::survey_rows);
    auto* results = reinterpret_cast<kernels::Survey*>(scratch(parts * sizeof all));
    const Corner corner = digest_from.value_or(Corner{});
    device_->launch(
        survey_kernel("survey"),
        {parts * device::team_size(*device_), static_cast<double>(within.width()) * (plan_.pipeline ? 4 : 100)},
        kernels::SurveyParams{geometry_, front_.as(), within.x0, within.x1, within.y0, within.y1,
                              digest_from.has_value(), corner.x, corner.y, results});
    for (const kernels::Survey& part : device_->fetch(results, parts)) all.add(part);
    return all;
  }

  void regrid(const Shape& shape, const Box& kept, Corner shift) override {
    // The old second buffer goes before the new one comes.
    device_->require_memory(
        2 * static_cast<double>(bytes_of(geometry_of(shape, plan_))) - static_cast<double>(back_.bytes()),
        describe_grid(shape));
    const kernels::Geometry old_grid = geometry_;
    back_ = {};
    const Buffer old_cells = std::exchange(front_, {});
    start_blank(shape, true);
    device_->launch(survey_kernel("move"),
                    {kept.height() * device::team_size(*device_), static_cast<double>(kept.width()) / 32},
                    kernels::MoveParams{old_grid, old_cells.as(), geometry_, front_.as(), kept.x0, kept.x1, kept.y0,
                                        shift.x, shift.y});
    if (activity_ && !kept.is_empty()) activity_->disturb(kept.y0 + shift.y, kept.y1 + shift.y);
    finish_edits();
  }

  io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) override {
    io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
    model::Surface{image.pixels.data()}.paint(*device_, image.pixels.size(), scratch_, [&](u32* pixels) {
      device_->launch(kernel("render"), {image.pixels.size(), 60},
                      kernels::RenderParams{geometry_, front_.as(), viewport, pixels, mapper_key(step), backdrop});
    });
    return image;
  }

  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    std::vector<u8> row(RowFormat(shape_).bytes());
    in_batches(first, end, [&](i64 y, i64 rows, std::span<u8> batch) {
      device_->download(batch.data(), front_.as() + geometry_.row_offset(y), batch.size());
      for (i64 i = 0; i < rows; ++i) {
        codec_->decode(batch.subspan(i * geometry_.row_bytes, geometry_.row_bytes), row);
        visit(y + i, row);
      }
    });
  }

  bool can_hold(int field, Value value) const override { return plan_.ranges[field].contains(value); }

  void edit_row(i64 y, const RowEditor& edit) override {
    std::vector<u8> row(RowFormat(shape_).bytes());
    std::vector<u8> stored = device_->fetch(front_.as() + geometry_.row_offset(y), geometry_.row_bytes);
    codec_->decode(stored, row);
    edit(row);
    std::fill(stored.begin(), stored.end(), 0);
    codec_->encode(row, stored);
    device_->upload(front_.as() + geometry_.row_offset(y), stored.data(), stored.size());
    if (activity_) activity_->disturb(y, y + 1);
  }

  void finish_edits() override {
    wrap_edges(front_, {});
    swap_halos();
    ++version_;
  }

  bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) override {
    kernels::RenderParams picture{geometry_, front_.as(), viewport, nullptr, mapper_key(step), {.colour = beyond}};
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
  static u64 bytes_of(const kernels::Geometry& grid) {
    return static_cast<u64>(std::min(static_cast<double>(grid.rows()) * static_cast<double>(grid.row_bytes), 1e19));
  }

  kernels::RandomKey mapper_key(u64 step) const { return derive_key(stream_key(seed_, kernels::Stream::mapper), step); }
  LivePicture& live() { return live_ ? *live_ : live_.emplace(*device_, automaton_, plan_); }
  Kernel kernel(const std::string& name) { return module_->kernel(name, plan_.tiling.block_threads); }

  Kernel survey_kernel(const std::string& name) {
    if (!survey_module_) survey_module_ = device_->compile(emit_survey_kernels(automaton_, plan_));
    return survey_module_->kernel(name, plan_.tiling.block_threads);
  }

  u8* scratch(u64 bytes) {
    if (scratch_.bytes() < bytes) scratch_ = device_->allocate(bytes);
    return scratch_.as();
  }

  /// All that follows from the grid's size, once there is known to be room for that many buffers.
  void lay_out(Shape shape, int buffers) {
    const i64 whole_height = std::exchange(shape.y.size, band_ ? band_->rows : shape.y.size);
    device_->require_memory(buffers * static_cast<double>(bytes_of(geometry_of(shape, plan_))), describe_grid(shape));
    if (!module_) {
      module_ = device_->compile(emit_kernels(automaton_, plan_));
      advance_ = kernel("advance");
      advance_one_ = plan_.tiling.fixed_depth ? kernel("advance_one") : advance_;
      wrap_columns_ = kernel("wrap_columns");
      wrap_rows_ = kernel("wrap_rows");
    }
    shape_ = shape;
    geometry_ = geometry_of(shape_, plan_);
    geometry_.first_row = band_ ? band_->first_row : 0;
    geometry_.whole_height = whole_height;
    codec_.emplace(shape_, plan_.layout, geometry_);
    bands_ = choose_bands(shape_, plan_, device_->parallelism());
    const i64 patches = bands_.strips * ceil_divide(geometry_.height, bands_.patch_rows);
    if (bands_.strips * ceil_divide(geometry_.height, bands_.rows) > i64{1} << 31)
      throw Error("{} is too large: it has more than 2^31 tiles", describe_grid(shape_));
    activity_.reset();
    if (!uses_noise(automaton_.updater) && patches >= 4 && patches < i64{1} << 31 &&
        !system::environment_variable("BIOTA_NO_SKIPPING"))
      activity_.emplace(*device_, *module_, plan_, geometry_, bands_.patch_rows);
  }

  /// What happens in a neighbour's band is not known here, so the rows within its reach are always computed.
  void swap_halos() {
    if (!band_) return;
    band_->swap_halos(*device_, geometry_, front_.as());
    if (!activity_) return;
    activity_->disturb(0, 1);
    activity_->disturb(geometry_.height - 1, geometry_.height);
  }

  /// Leaves the sum of each segment of each row at the start of the scratch buffer, and gives how many there are.
  i64 sum_segments(int field) {
    const bool by_words = plan_.pipeline && plan_.layout.fields[field].codebook.empty();
    const i64 items = by_words ? ceil_divide(geometry_.width, i64{32} * plan_.layout.phases) : geometry_.width;
    const i64 count = geometry_.height * ceil_divide(items, kernels::sum_segment_size);
    // Each list of sums is at most a 4,096th of the one before, rounded up, and is put after it.
    device_->launch(kernel(fmt::format("sum_field{}", field)), segment_work(*device_, count, items),
                    kernels::SumFieldParams{geometry_, front_.as(), items, scratch(8 * (count + count / 1024 + 8))});
    return count;
  }

  /// From the front buffer to the back.
  void run_pass(u64 step, i32 generations) {
    const dsl::cell::Tiling& tiling = plan_.tiling;
    const i64 tiles = bands_.strips * ceil_divide(geometry_.height, bands_.rows);
    const double tile_cells = static_cast<double>(std::min<i64>(tiling.strip, geometry_.width) * bands_.rows);
    const int lanes = tiling.tile_threads * plan_.target.vector_bits / 32;
    const kernels::ActivePatches active = activity_ ? activity_->begin_pass(generations) : kernels::ActivePatches{};
    if (automaton_.count) {
      device_->launch(kernel("sum_rows"),
                      {geometry_.rows() * device::team_size(*device_), 4 * static_cast<double>(geometry_.width)},
                      kernels::WrapParams{geometry_, front_.as(), 0, active});
      const u64 patches = bands_.strips * ceil_divide(geometry_.height, bands_.patch_rows);
      device_->launch(
          kernel("count_patches"),
          {patches * device::team_size(*device_), 4.0 * tiling.strip *
                                                      static_cast<double>(automaton_.count->runs.size()) /
                                                      static_cast<double>(device::team_size(*device_))},
          kernels::CountParams{geometry_, front_.as(), static_cast<u32>(bands_.strips), bands_.patch_rows, active});
    }
    device_->launch(generations == tiling.depth ? advance_ : advance_one_,
                    {static_cast<u64>(tiles * tiling.tile_threads), tile_cells * generations * plan_.cell_cost / lanes},
                    kernels::AdvanceParams{geometry_, front_.as(), back_.as(), static_cast<u32>(bands_.strips),
                                           static_cast<i32>(bands_.rows), generations, step,
                                           stream_key(seed_, kernels::Stream::updater), active, numbers_});
    wrap_edges(back_, active);
    if (activity_) activity_->end_pass(front_.as(), back_.as());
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
    std::vector<u8> row(RowFormat(shape_).bytes());
    in_batches(-shape_.y.rim, shape_.y.size + shape_.y.rim, [&](i64 y, i64 rows, std::span<u8> batch) {
      for (i64 i = 0; i < rows; ++i) {
        grid.read_row(geometry_.first_row + y + i, row);
        codec_->encode(row, batch.subspan(i * geometry_.row_bytes, geometry_.row_bytes));
      }
      device_->upload(front_.as() + geometry_.row_offset(y), batch.data(), batch.size());
    });
  }

  void wrap_edges(const Buffer& cells, const kernels::ActivePatches& active) {
    const i64 words_per_index = device_->target().is_cuda() ? 1 : 4096;
    const kernels::WrapParams params{geometry_, cells.as(), words_per_index, active};
    if (shape_.x.cyclic && plan_.reach.x > 0)
      device_->launch(wrap_columns_, {static_cast<u64>(geometry_.rows()), 60}, params);
    if (shape_.y.cyclic && !band_) {
      const i64 row_words = geometry_.row_bytes / 4;
      const i64 pieces = 2 * geometry_.margin_y * ceil_divide(row_words, words_per_index);
      device_->launch(wrap_rows_,
                      {static_cast<u64>(pieces), static_cast<double>(std::min(row_words, words_per_index)) / 4},
                      params);
    }
  }

  /// Its shape is the one that was planned for.
  dsl::cell::Automaton automaton_;
  Shape shape_ = automaton_.shape;
  u64 seed_;
  std::shared_ptr<device::Device> device_;
  std::optional<Band> band_;
  dsl::cell::Plan plan_;
  kernels::Numbers numbers_ = numbers_of(automaton_.updater);
  kernels::Geometry geometry_{};
  dsl::cell::Bands bands_;
  std::optional<RowCodec> codec_;
  std::unique_ptr<device::Module> module_;
  std::unique_ptr<device::Module> survey_module_;
  Kernel advance_;
  Kernel advance_one_;
  Kernel wrap_columns_;
  Kernel wrap_rows_;

  Buffer front_;
  Buffer back_;
  Buffer scratch_;
  std::optional<Activity> activity_;
  /// It changes whenever the cells do.
  u64 version_ = 1;
  std::optional<LivePicture> live_;
  i64 most_lines_ = 0;
};

}  // namespace

std::unique_ptr<CellEngine> make_compiled_engine(const dsl::cell::Automaton& automaton, Grid grid, u64 seed,
                                                 std::shared_ptr<device::Device> device) {
  auto engine = std::make_unique<CompiledCellEngine>(automaton, grid.ranges(), seed, std::move(device), std::nullopt);
  engine->load(std::move(grid));
  return engine;
}

std::unique_ptr<CellEngine> make_engine_on_ranks(const dsl::cell::Automaton& automaton, Grid grid, u64 seed,
                                                 const device::Backend& backend) {
  auto band = std::make_unique<CompiledCellEngine>(automaton, share_ranges(grid.ranges(), *backend.ranks->cluster),
                                                   seed, backend.device, band_of(automaton.shape, backend));
  band->load(std::move(grid));
  return make_split_engine(automaton.shape, std::move(band), backend);
}

std::unique_ptr<BandEngine> make_blank_engine(const dsl::cell::Automaton& automaton,
                                              const std::vector<dsl::cell::Range>& ranges, const Shape& shape,
                                              bool stays_blank, std::shared_ptr<device::Device> device,
                                              std::optional<Band> band) {
  auto engine = std::make_unique<CompiledCellEngine>(automaton, ranges, 0, std::move(device), std::move(band));
  engine->start_blank(shape, stays_blank);
  return engine;
}

}  // namespace biota::host::automata
