#include "host/automata/lane_batch.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "dsl/cell/emit_lanes.hpp"
#include "dsl/cell/parameters.hpp"
#include "host/automata/device_meter.hpp"
#include "host/automata/grid_automaton.hpp"
#include "host/automata/lane_rows.hpp"
#include "host/automata/window.hpp"
#include "host/device/kernels.hpp"

namespace biota::host::automata {
namespace {

using dsl::cell::LanePlan;
using Ranges = std::vector<dsl::cell::Range>;

bool can_take_lanes(const dsl::cell::Automaton& automaton) {
  return is_autonomous(automaton) && !depends_on_coordinates(automaton.updater);
}

bool have_one_kernel(const LaneSetting& a, const LaneSetting& b) {
  return a.first_step == b.first_step &&
         (a.automaton == b.automaton || differ_only_in_parameters(*a.automaton, *b.automaton));
}

/// Null if there is none. Slicing takes a while, and the batches of a campaign ask for the same, so the last few are
/// kept.
std::shared_ptr<const LanePlan> lane_plan_for(const LaneSetting& setting, const Ranges& ranges, const Target& target) {
  struct Known {
    dsl::cell::Automaton automaton;
    Ranges ranges;
    Target target;
    std::shared_ptr<const LanePlan> plan;
  };
  constexpr std::size_t most_kept = 4;
  static std::mutex mutex;
  static std::deque<Known> known;
  const std::lock_guard lock(mutex);
  for (const Known& each : known) {
    if (each.ranges == ranges && each.target.kind == target.kind && each.target.vector_bits == target.vector_bits &&
        differ_only_in_parameters(each.automaton, *setting.automaton))
      return each.plan;
  }
  std::optional<LanePlan> plan = plan_lanes(*setting.automaton, ranges, target);
  if (known.size() == most_kept) known.pop_front();
  known.push_back({*setting.automaton, ranges, target, plan ? std::make_shared<LanePlan>(std::move(*plan)) : nullptr});
  return known.back().plan;
}

void widen_by(Ranges& ranges, const Ranges& more) {
  if (ranges.empty()) ranges = more;
  for (std::size_t field = 0; field < more.size(); ++field) {
    if (more[field] != ranges[field]) ranges[field] = join(ranges[field], more[field]);
  }
}

class LaneBatch final : public model::Batch {
 public:
  LaneBatch(LaneDescriber describe, const Shape& typical, const device::Backend& backend)
      : describe_(std::move(describe)), device_(backend.device), host_(backend.host) {
    constexpr i64 cells_to_fill_a_gpu = i64{1} << 26;
    capacity_ = is_on_gpu() ? std::clamp<i64>(cells_to_fill_a_gpu / typical.cells(), 64, 1 << 14)
                            : device_->target().vector_bits;
  }

  u64 capacity() const override { return capacity_; }

  u64 start(std::span<const model::Request> requests, u64 least) override {
    describe_runs(requests.first(std::min<u64>(requests.size(), capacity_)));
    if (runs_.empty()) return 0;
    if (!common_ || !have_one_kernel(*common_, *runs_[0].setting)) {
      if (runs_.size() < least) return 0;
      common_ = runs_[0].setting;
      planned_for_.clear();
    } else if (!planned_for_.empty() && !plan_) {
      return 0;
    }
    ranges_ = planned_for_;
    fill_runs(requests);
    if (runs_.empty() || !plan()) return 0;
    step_ = common_->first_step;
    rows_are_current_ = true;
    lanes_are_current_ = false;
    return runs_.size();
  }

  u64 step() const override { return step_; }
  u64 updates_per_step() const override { return shape().cells(); }

  void advance(u64 steps) override {
    while (steps > 0) {
      u64 unseen = steps;
      for (Run& run : runs_) {
        if (run.measures) unseen = std::min(unseen, run.measures->prepare(run, step_, steps));
      }
      take_steps(unseen);
      steps -= unseen;
    }
  }

  std::vector<model::Statistic> statistics(u64 number) override {
    Run& run = runs_[number];
    std::vector<model::Statistic> all = common_->measure_names.empty() ? common_->statistics(run) : measure(run);
    if (run.measures) run.measures->add_to(all, run, step_);
    return all;
  }

  u64 hash(u64 run) override { return common_->hash(runs_[run]); }
  std::unique_ptr<model::Fields> fields(u64 run) override { return fields_of(runs_[run]); }

 private:
  struct Run final : Rows, FieldGrid {
    Run(LaneBatch& own_batch, std::shared_ptr<const LaneSetting> own_setting)
        : batch(own_batch), number(std::ssize(batch.runs_)), setting(std::move(own_setting)) {}

    const Shape& shape() const override { return setting->automaton->shape; }
    void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
      batch.download();
      for (i64 y = first; y < end; ++y) visit(y, batch.rows_.row(number, y));
    }

    Box limits() const override { return whole().moved(setting->corner.x, setting->corner.y); }
    bool is_y_downward() const override { return setting->is_pattern; }
    std::pair<std::unique_ptr<Rows>, Corner> listing() override {
      return {std::make_unique<Window>(*this, whole(), is_y_downward()),
              Corner{limits().x0, is_y_downward() ? -limits().y1 : limits().y0}};
    }
    void paint(std::vector<Stroke> strokes) override { batch.paint(*this, std::move(strokes)); }

    Box whole() const { return {0, 0, shape().x.size, shape().y.size}; }

    LaneBatch& batch;
    i64 number;
    std::shared_ptr<const LaneSetting> setting;
    std::optional<CellMeasures> measures;
  };

  const Shape& shape() const { return common_->automaton->shape; }
  bool is_on_gpu() const { return device_->target().is_cuda(); }

  /// As far as they go together.
  void describe_runs(std::span<const model::Request> requests) {
    runs_.clear();
    std::shared_ptr<const LaneSetting> setting;
    for (const model::Request& request : requests) {
      try {
        const model::Request* last = runs_.empty() ? nullptr : &request - 1;
        if (last == nullptr || last->settings != request.settings || last->options != request.options) {
          std::optional<LaneSetting> described = describe_(request);
          if (!described || !(setting ? have_one_kernel(*setting, *described) : can_take_lanes(*described->automaton)))
            return;
          setting = std::make_shared<const LaneSetting>(std::move(*described));
        }
        const Shape& own = setting->automaton->shape;
        std::optional<CellMeasures> measures = CellMeasures::requested(request, {own.x.cyclic, own.y.cyclic});
        runs_.emplace_back(*this, setting).measures = std::move(measures);
      } catch (const Error&) {
        return;
      }
    }
  }

  void fill_runs(std::span<const model::Request> requests) {
    rows_.reset(shape(), std::ssize(runs_));
    for (i64 i = 0; i < rows_.count(); ++i) {
      try {
        widen_by(ranges_, runs_[i].setting->fill(requests[i].seed.value_or(model::Request::default_seed), rows_.of(i)));
      } catch (const Error&) {
        while (std::ssize(runs_) > i) runs_.pop_back();
        rows_.keep(i);
      }
    }
  }

  /// False if the cells cannot go on planes.
  bool plan() {
    if (ranges_ == planned_for_) return plan_ != nullptr;
    measured_.reset();
    planned_for_.clear();
    plan_ = lane_plan_for(*common_, ranges_, device_->target());
    if (plan_) kernels_.emplace(*device_, plan_->source, dsl::cell::lane_block_threads);
    planned_for_ = ranges_;
    return plan_ != nullptr;
  }

  void paint(Run& run, std::vector<Stroke> strokes) {
    download();
    clip(strokes, run.limits());
    for (const Stroke& stroke : strokes) {
      dsl::cell::Range& range = ranges_[stroke.field];
      if (range.contains(stroke.value)) continue;
      if (common_->is_pattern)
        throw UsageError("the rule has the states 0 to {}, and no state {}", range.high(), stroke.value.as_int());
      range = join(range, dsl::cell::Range::of(range.type(), {stroke.value}));
    }
    const RowFormat format(shape());
    for (const Stroke& stroke : strokes) {
      const std::span<u8> row = rows_.row(run.number, stroke.y - common_->corner.y);
      for (i64 x = stroke.x0; x < stroke.x1; ++x) format.set(row, stroke.field, x - common_->corner.x, stroke.value);
    }
    lanes_are_current_ = false;
    if (ranges_ != planned_for_) measured_.reset();
  }

  /// The rows are on the host by now, so the CPU measures each run in turn, in a store of its own.
  std::vector<model::Statistic> measure(Run& run) {
    if (!measured_) {
      const dsl::cell::Automaton& automaton = *common_->automaton;
      measured_ =
          std::make_shared<DeviceStore>(automaton, make_plan(automaton, ranges_, host_->target()), host_, std::nullopt);
      measured_->start_blank(shape());
      meter_.emplace(measured_);
    }
    download();
    measured_->set_parameters(run.setting->parameters);
    measured_->replace_rows(
        [&](i64 y, std::span<u8> row) { std::ranges::copy(rows_.row(run.number, y), row.begin()); });
    return statistics_of(*meter_, common_->measure_names, step_);
  }

  void take_steps(u64 steps) {
    if (!lanes_are_current_) upload();
    const i64 bands = kernels::ceil_divide(grid_.height, plan_->rows);
    const double gates = std::max(plan_->gates.circuit.gate_count() * plan_->rows, 100);
    const device::Work work{static_cast<u64>(is_on_gpu() ? bands * grid_.width * grid_.groups : bands),
                            is_on_gpu() ? 2 * gates : gates * grid_.width};
    for (u64 i = 0; i < steps; ++i) {
      kernels_->launch(dsl::cell::entry::advance_lanes, work, grid_);
      wrap_margins();
      std::swap(grid_.from, grid_.to);
    }
    device_->synchronise();
    step_ += steps;
    rows_are_current_ = false;
  }

  /// Of 64 bits: for a plane of a cell, and in all.
  i64 lane_words() const {
    return is_on_gpu() ? kernels::ceil_divide(rows_.count(), 64) : device_->target().vector_bits / 64;
  }
  i64 words() const {
    return grid_.columns() * (grid_.height + 2 * grid_.margin_y) * plan_->layout.cell_bits * lane_words();
  }

  void wrap_margins() {
    if (shape().x.cyclic || shape().y.cyclic)
      kernels_->launch(dsl::cell::entry::wrap_lanes, {u64{1} * (grid_.height + 2 * grid_.margin_y) * grid_.groups, 20},
                       grid_);
  }

  /// As LaneParams::inputs.
  std::vector<u64> inputs() const {
    const dsl::cell::WordCircuit& gates = plan_->gates;
    std::vector<u64> lanes(gates.inputs.size() * lane_words());
    std::vector<Value> values;
    const LaneSetting* setting = nullptr;
    for (const Run& run : runs_) {
      if (std::exchange(setting, run.setting.get()) != run.setting.get())
        values = evaluate_outputs(gates.by_row, setting->parameters);
      for (std::size_t i = 0; i < gates.inputs.size(); ++i) {
        const u64 bit = values[gates.inputs[i].source].bits >> gates.inputs[i].part & 1;
        lanes[i * lane_words() + run.number / 64] |= bit << run.number % 64;
      }
    }
    return lanes;
  }

  void upload() {
    if (!plan()) throw Error("the cells now hold values that a batch on bit planes has no room for");
    grid_ = {static_cast<i32>(shape().x.size), static_cast<i32>(shape().y.size),
             std::max<i32>(plan_->reach.x, shape().x.rim), std::max<i32>(plan_->reach.y, shape().y.rim),
             static_cast<i32>(is_on_gpu() ? 2 * lane_words() : 1)};
    const std::vector<u64> parameters = inputs();
    const u64 bytes = sizeof(u64) * words();
    const u64 all = 2 * bytes + sizeof(u64) * parameters.size();
    if (buffers_.bytes() < all) {
      device_->require_memory(static_cast<double>(all), "a batch of runs");
      buffers_ = device_->allocate(all);
    }
    grid_.from = buffers_.as();
    grid_.to = buffers_.as() + bytes;
    grid_.inputs = buffers_.as() + 2 * bytes;
    if (!parameters.empty()) device_->upload(buffers_.as() + 2 * bytes, parameters.data(), all - 2 * bytes);
    std::vector<u64> lanes(words());
    rows_.exchange({plan_->layout, grid_, lane_words()}, lanes, true);
    device_->upload(grid_.to, lanes.data(), bytes);
    wrap_margins();
    device_->copy(grid_.from, grid_.to, bytes);
    lanes_are_current_ = true;
  }

  void download() {
    if (rows_are_current_) return;
    std::vector<u64> lanes = device_->fetch(static_cast<const u64*>(grid_.from), words());
    rows_.exchange({plan_->layout, grid_, lane_words()}, lanes, false);
    rows_are_current_ = true;
  }

  LaneDescriber describe_;
  std::shared_ptr<device::Device> device_;
  std::shared_ptr<device::Device> host_;
  u64 capacity_;

  /// The runs differ from it only in their parameters and their first cells.
  std::shared_ptr<const LaneSetting> common_;
  /// The values that the fields have been given, and those that the plan allows for.
  Ranges ranges_;
  Ranges planned_for_;
  std::shared_ptr<const LanePlan> plan_;
  std::optional<device::Kernels> kernels_;
  device::Buffer buffers_;
  kernels::LaneParams grid_{};
  std::shared_ptr<DeviceStore> measured_;
  std::optional<DeviceMeter> meter_;

  std::deque<Run> runs_;
  u64 step_ = 0;
  LaneRows rows_;
  bool rows_are_current_ = false;
  bool lanes_are_current_ = false;
};

}  // namespace

bool suits_lanes(const Shape& shape) {
  const auto is_real = [](const dsl::cell::Field& field) { return field.type == Type::real; };
  return shape.x.with_rim() <= 1024 && shape.x.with_rim() * shape.y.with_rim() <= 40'000 && !shape.fields.empty() &&
         std::none_of(shape.fields.begin(), shape.fields.end(), is_real);
}

std::unique_ptr<model::Batch> make_lane_batch(LaneDescriber describe, const model::Request& request,
                                              const device::Backend& backend) {
  const std::optional<LaneSetting> setting = describe(request);
  if (!setting || !can_take_lanes(*setting->automaton)) return nullptr;
  return std::make_unique<LaneBatch>(std::move(describe), setting->automaton->shape, backend);
}

}  // namespace biota::host::automata
