#include "host/automata/lane_batch.hpp"

#include <algorithm>

#include "dsl/cell/emit_lanes.hpp"
#include "host/automata/device_meter.hpp"
#include "host/automata/grid_automaton.hpp"
#include "host/device/kernels.hpp"
#include "kernels/automata/lanes.hpp"

namespace biota::host::automata {
namespace {

using kernels::ceil_divide;

/// Bit j of word i becomes bit i of word j.
void transpose(std::array<u64, 64>& words) {
  u64 mask = 0xFFFFFFFF;
  for (int half = 32; half > 0; half /= 2, mask ^= mask << half) {
    for (int block = 0; block < 64; block += 2 * half) {
      for (int i = block; i < block + half; ++i) {
        const u64 swapped = (words[i] >> half ^ words[i + half]) & mask;
        words[i] ^= swapped << half;
        words[i + half] ^= swapped;
      }
    }
  }
}

class StoredRows final : public Rows {
 public:
  StoredRows(const Shape& shape, std::span<const u8> rows) : shape_(shape), rows_(rows) {}

  const Shape& shape() const override { return shape_; }
  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    for (i64 y = first; y < end; ++y) visit(y, row(y));
  }

  std::span<const u8> row(i64 y) const {
    const std::size_t bytes = rows_.size() / shape_.y.with_rim();
    return rows_.subspan((y + shape_.y.rim) * bytes, bytes);
  }

 private:
  const Shape& shape_;
  std::span<const u8> rows_;
};

class LaneBatch final : public model::Batch {
 public:
  LaneBatch(BatchedRuns runs, const device::Backend& backend)
      : runs_(std::move(runs)),
        device_(backend.device),
        host_(backend.host),
        row_bytes_(RowFormat(shape_).bytes()),
        run_bytes_(row_bytes_ * shape_.y.with_rim()) {}

  u64 capacity() const override {
    constexpr i64 cells_to_fill_a_gpu = i64{1} << 26;
    return device_->target().is_cuda() ? std::clamp<i64>(cells_to_fill_a_gpu / shape_.cells(), 64, 1 << 14)
                                       : device_->target().vector_bits;
  }

  bool start(std::span<const u64> seeds) override {
    count_ = std::ssize(seeds);
    rows_.assign(count_ * run_bytes_, 0);
    std::vector<dsl::cell::Range> ranges = planned_for_;
    for (i64 run = 0; run < count_; ++run) {
      const std::vector<dsl::cell::Range> own = runs_.fill(seeds[run], rows_of(run));
      if (ranges.empty()) ranges = own;
      for (std::size_t field = 0; field < own.size(); ++field)
        ranges[field] = own[field] == ranges[field] ? own[field] : join(ranges[field], own[field]);
    }
    if (ranges != planned_for_) plan(ranges);
    if (!kernels_) return false;
    step_ = runs_.first_step;
    upload();
    return true;
  }

  u64 step() const override { return step_; }
  u64 updates_per_step() const override { return shape_.cells(); }

  void advance(u64 steps) override {
    const bool cuda = device_->target().is_cuda();
    const i64 bands = ceil_divide(shape_.y.size, lane_rows(shape_, plan_));
    const device::Work work{static_cast<u64>(cuda ? bands * shape_.x.size * grid_.groups : bands),
                            cuda ? 200 : 100.0 * static_cast<double>(shape_.x.size)};
    for (u64 i = 0; i < steps; ++i) {
      kernels_->launch(dsl::cell::entry::advance_lanes, work, grid_);
      wrap_margins();
      std::swap(grid_.from, grid_.to);
    }
    device_->synchronise();
    step_ += steps;
    rows_are_current_ = rows_are_current_ && steps == 0;
  }

  std::vector<model::Statistic> statistics(u64 run) override {
    StoredRows rows = current(run);
    if (runs_.measure_names.empty()) return runs_.statistics(rows);
    // The rows are on the host by now, so the CPU measures each run in turn, in a store of its own.
    if (!measured_) {
      measured_ = std::make_shared<DeviceStore>(
          runs_.automaton, make_plan(runs_.automaton, planned_for_, host_->target()), host_, std::nullopt);
      measured_->start_blank(shape_);
      meter_.emplace(measured_);
    }
    measured_->replace_rows([&](i64 y, std::span<u8> row) { std::ranges::copy(rows.row(y), row.begin()); });
    return statistics_of(*meter_, runs_.measure_names, step_);
  }

  u64 hash(u64 run) override {
    StoredRows rows = current(run);
    return runs_.hash(rows);
  }

 private:
  std::span<u8> rows_of(i64 run) { return std::span(rows_).subspan(run * run_bytes_, run_bytes_); }

  StoredRows current(u64 run) {
    if (!std::exchange(rows_are_current_, true))
      exchange(device_->fetch(static_cast<const u64*>(grid_.from), words()), false);
    return {shape_, rows_of(static_cast<i64>(run))};
  }

  void plan(const std::vector<dsl::cell::Range>& ranges) {
    planned_for_ = ranges;
    measured_.reset();
    plan_ = make_plan(runs_.automaton, ranges, device_->target());
    plan_.layout.phases = 1;
    kernels_.reset();
    if (plan_.strategy->circuit() != nullptr)
      kernels_.emplace(*device_, emit_lane_kernels(shape_, plan_), dsl::cell::lane_block_threads);
  }

  /// Of 64 bits: for a plane of a cell, and in all.
  i64 lane_words() const {
    return device_->target().is_cuda() ? ceil_divide(count_, 64) : device_->target().vector_bits / 64;
  }
  i64 words() const {
    return grid_.columns() * (grid_.height + 2 * grid_.margin_y) * plan_.layout.cell_bits * lane_words();
  }

  void wrap_margins() {
    if (shape_.x.cyclic || shape_.y.cyclic)
      kernels_->launch(dsl::cell::entry::wrap_lanes, {u64{1} * (grid_.height + 2 * grid_.margin_y) * grid_.groups, 20},
                       grid_);
  }

  void upload() {
    grid_ = {static_cast<i32>(shape_.x.size), static_cast<i32>(shape_.y.size),
             std::max<i32>(plan_.reach.x, shape_.x.rim), std::max<i32>(plan_.reach.y, shape_.y.rim),
             static_cast<i32>(device_->target().is_cuda() ? 2 * lane_words() : 1)};
    const u64 bytes = sizeof(u64) * words();
    if (buffers_.bytes() < 2 * bytes) buffers_ = device_->allocate(2 * bytes);
    grid_.from = buffers_.as();
    grid_.to = buffers_.as() + bytes;
    device_->upload(grid_.to, exchange(std::vector<u64>(words()), true).data(), bytes);
    wrap_margins();
    device_->copy(grid_.from, grid_.to, bytes);
    rows_are_current_ = true;
  }

  /// Turns `rows_` into lanes, or back, 64 runs and 64 columns at a time.
  std::vector<u64> exchange(std::vector<u64> lanes, bool into_lanes) {
    const i64 planes = plan_.layout.cell_bits;
    const i64 line_words = ceil_divide(shape_.x.with_rim(), 64);
    RowCodec codec(shape_, plan_.layout, {.margin_x = shape_.x.rim, .columns = 64 * line_words});
    std::vector<u64> lines(64 * planes * line_words);
    const auto code_rows = [&](i64 first_run, i64 y) {
      for (i64 i = 0; i < std::min<i64>(64, count_ - first_run); ++i) {
        const std::span<u8> stored(reinterpret_cast<u8*>(&lines[i * planes * line_words]),
                                   sizeof(u64) * planes * line_words);
        const std::span<u8> row = rows_of(first_run + i).subspan((y + shape_.y.rim) * row_bytes_, row_bytes_);
        into_lanes ? codec.encode(row, stored) : codec.decode(stored, row);
      }
    };
    const i64 stride = planes * lane_words();
    for (i64 first_run = 0; first_run < count_; first_run += 64) {
      for (i64 y = -shape_.y.rim; y < shape_.y.size + shape_.y.rim; ++y) {
        if (into_lanes) code_rows(first_run, y);
        for (i64 word = 0; word < planes * line_words; ++word) {
          const i64 column = word % line_words * 64;
          u64* cells = &lanes[grid_.place(column - shape_.x.rim, y) * stride + word / line_words * lane_words() +
                              first_run / 64];
          move_square(into_lanes, {&lines[word], planes * line_words, 64},
                      {cells, stride, std::min<i64>(64, shape_.x.with_rim() - column)});
        }
        if (!into_lanes) code_rows(first_run, y);
      }
    }
    return lanes;
  }

  struct Strided {
    u64* first;
    i64 stride;
    i64 count;
  };

  static void move_square(bool forward, Strided from, Strided to) {
    if (!forward) std::swap(from, to);
    std::array<u64, 64> square{};
    for (i64 i = 0; i < from.count; ++i) square[i] = from.first[i * from.stride];
    transpose(square);
    for (i64 i = 0; i < to.count; ++i) to.first[i * to.stride] = square[i];
  }

  BatchedRuns runs_;
  const Shape& shape_ = runs_.automaton.shape;
  std::shared_ptr<device::Device> device_;
  std::shared_ptr<device::Device> host_;
  i64 row_bytes_;
  i64 run_bytes_;

  std::vector<dsl::cell::Range> planned_for_;
  dsl::cell::Plan plan_;
  std::optional<device::Kernels> kernels_;
  device::Buffer buffers_;
  kernels::LaneParams grid_{};
  std::shared_ptr<DeviceStore> measured_;
  std::optional<DeviceMeter> meter_;

  i64 count_ = 0;
  u64 step_ = 0;
  /// Every run's, in RowFormat.
  std::vector<u8> rows_;
  bool rows_are_current_ = false;
};

}  // namespace

bool suits_lanes(const Shape& shape) {
  const auto is_real = [](const dsl::cell::Field& field) { return field.type == Type::real; };
  return shape.x.with_rim() <= 1024 && shape.x.with_rim() * shape.y.with_rim() <= 40'000 && !shape.fields.empty() &&
         std::none_of(shape.fields.begin(), shape.fields.end(), is_real);
}

std::unique_ptr<model::Batch> make_lane_batch(BatchedRuns runs, const device::Backend& backend) {
  if (!is_autonomous(runs.automaton) || depends_on_coordinates(runs.automaton.updater)) return nullptr;
  return std::make_unique<LaneBatch>(std::move(runs), backend);
}

}  // namespace biota::host::automata
