#include "host/automata/compiled_initialiser.hpp"

#include <algorithm>

namespace biota::host::automata {
namespace {

using Report = kernels::InitialiserReport;

/// The cells that a nest covers along one axis, as the fields store them.
struct Stretch {
  i64 first = 0;
  i64 count = 1;
  /// At `first`: the loop's variable, and how many passes of the innermost loop come before.
  i64 variable = 0;
  i64 passes_before = 0;
  /// From one cell to the next.
  i64 passes_apart = 0;
};

/// `start` is the first pass's coordinate, and `loop` is null if that never changes. Nothing if the loop skips cells,
/// wraps or goes past the rim.
std::optional<Stretch> stretch_on(const dsl::cell::Axis& axis, i64 start, const kernels::LoopBounds* loop,
                                  i64 passes_apart) {
  Stretch stretch{start + axis.rim};
  if (loop != nullptr) {
    if (std::abs(loop->step) != 1) return std::nullopt;
    const i64 back = loop->step < 0 ? loop->passes() - 1 : 0;
    stretch = {stretch.first - back, loop->passes(), loop->from - back, back * passes_apart, loop->step * passes_apart};
  }
  return stretch.first >= 0 && stretch.first + stretch.count <= axis.with_rim() ? std::optional(stretch) : std::nullopt;
}

}  // namespace

struct CompiledInitialiser::Attempt {
  CompiledInitialiser& owner;
  FirstCells& cells;
  kernels::RandomKey key;
  Report report;
  /// No exception may pass through compiled code, so one waits here until that has returned.
  std::exception_ptr failure;

  bool is_void() const { return failure || report.overflowed_field != Report::none; }

  static bool run_nest(void* context, const kernels::NestCall& call, kernels::InitialiserProgress& progress) {
    auto& attempt = *static_cast<Attempt*>(context);
    try {
      if (!attempt.is_void() && !attempt.owner.run_nest(attempt, call, progress)) return false;
    } catch (...) {
      attempt.failure = std::current_exception();
    }
    if (attempt.is_void()) progress.passes_left = 0;
    return true;
  }

  static bool claim_cells(void* context) {
    auto& attempt = *static_cast<Attempt*>(context);
    try {
      if (!attempt.is_void()) attempt.cells.on_host();
    } catch (...) {
      attempt.failure = std::current_exception();
    }
    return !attempt.is_void();
  }
};

CompiledInitialiser::CompiledInitialiser(const dsl::hipster::InitialiserSource& source, device::Backend backend)
    : source_(source),
      backend_(std::move(backend)),
      on_host_(*backend_.host, source.text, dsl::hipster::nest_block_threads) {}

Report CompiledInitialiser::run(FirstCells& cells, kernels::RandomKey key, u64 loop_budget) {
  // To launch a nest takes as long as some hundreds of passes in turn.
  const i64 least_passes = std::clamp<i64>(backend_.tuning.least_cells_set_up_on_device, 1, 1024);
  while (true) {
    Attempt attempt{*this, cells, key};
    on_host_.launch(dsl::hipster::entry::initialise, {1},
                    {cells.host_fields().data(),
                     key,
                     loop_budget,
                     &attempt.report,
                     source_.numbers.data(),
                     cells.held(),
                     {&attempt, Attempt::run_nest, Attempt::claim_cells, least_passes}});
    if (attempt.failure) std::rethrow_exception(attempt.failure);
    if (attempt.report.overflowed_field == Report::none) return attempt.report;
    cells.start_again_with_wide(attempt.report.overflowed_field);
  }
}

bool CompiledInitialiser::run_nest(Attempt& attempt, const kernels::NestCall& call,
                                   kernels::InitialiserProgress& progress) {
  const dsl::hipster::Nest& nest = source_.nests[call.nest];
  const auto stretch_of = [&](const dsl::cell::Axis& axis, i64 start, const dsl::hipster::For* loop) {
    if (loop == nullptr) return stretch_on(axis, start, nullptr, 0);
    return loop == nest.inner ? stretch_on(axis, start, &call.inner, 1)
                              : stretch_on(axis, start, &call.outer, call.inner.passes());
  };
  const std::optional<Stretch> x = stretch_of(attempt.cells.shape().x, call.x, nest.along_x);
  const std::optional<Stretch> y = stretch_of(attempt.cells.shape().y, call.y, nest.along_y);
  if (!x || !y) return false;
  const u64 passes = x->count * y->count;
  const u64 counted = passes + (nest.inner != nullptr ? call.outer.passes() : 0);
  if (counted > progress.passes_left) return false;

  // A rank makes only the rows that it holds.
  const kernels::HeldRows& held = attempt.cells.held();
  const i64 first_row = std::max(y->first, held.first);
  const i64 rows = std::min(y->first + y->count, held.first + held.count) - first_row;
  const i64 skipped = first_row - y->first;
  const u64 draws = nest.draws;
  kernels::NestParams params{
      .key = attempt.key,
      .first_column = x->first,
      .end_column = x->first + x->count,
      .first_row = first_row - held.first,
      .x_variable = static_cast<i32>(x->variable),
      .y_variable = static_cast<i32>(y->variable + skipped),
      .first_draw = progress.drawn + draws * (x->passes_before + y->passes_before + skipped * y->passes_apart),
      .draws_per_column = draws * x->passes_apart,
      .draws_per_row = draws * y->passes_apart};
  std::ranges::copy(call.locals, params.locals);
  if (rows > 0) {
    attempt.report.overflowed_field = launch_nest(attempt.cells, call.nest, params, rows);
    parallel_passes_ += x->count * rows;
  }
  progress = {progress.drawn + draws * passes, progress.passes_left - counted};
  return true;
}

i32 CompiledInitialiser::launch_nest(FirstCells& cells, int nest, kernels::NestParams params, i64 rows) {
  // The cells go to a GPU only for a good part of the grid, since serial code may want them back.
  const i64 passes = (params.end_column - params.first_column) * rows;
  const bool on_gpu = backend_.device && backend_.device->target().is_cuda() && cells.suits_kernels(backend_) &&
                      4 * passes >= cells.shape().x.with_rim() * cells.held().count;
  const std::shared_ptr<device::Device>& device = on_gpu ? backend_.device : backend_.host;
  if (on_gpu && !on_gpu_) on_gpu_.emplace(*device, source_.gpu_text, dsl::hipster::nest_block_threads);

  params.is_blank = cells.is_blank();
  const std::vector<kernels::HostField>& fields = cells.fields_on(device);
  u32 overflowed = 0;
  std::vector<device::Buffer> copies;
  const auto on_device = [&]<class T>(T* values, std::size_t count) {
    if (!on_gpu || count == 0) return values;
    device->upload(copies.emplace_back(device->allocate(sizeof(T) * count)).as(), values, sizeof(T) * count);
    return copies.back().as<T>();
  };
  params.fields = on_device(fields.data(), fields.size());
  params.numbers = on_device(source_.numbers.data(), source_.numbers.size());
  params.overflowed = on_device(&overflowed, 1);
  const i64 chunk = kernels::nest_chunk(on_gpu);
  params.chunks_in_row = kernels::ceil_divide(params.end_column - params.first_column / 32 * 32, chunk);

  const double cost_of_pass = 20 + 50 * static_cast<double>(source_.nests[nest].draws);
  const device::Work work{
      rows * params.chunks_in_row * device::team_size(*device),
      on_gpu ? 4 * cost_of_pass : cost_of_pass * static_cast<double>(std::min(passes / rows, chunk)) / 8};
  (on_gpu ? *on_gpu_ : on_host_).launch(dsl::hipster::entry::nest.numbered(nest), work, params);
  return static_cast<i32>(device->fetch(params.overflowed, 1)[0]) - 1;
}

}  // namespace biota::host::automata
