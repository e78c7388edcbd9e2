#include "host/patterns/engines.hpp"

#include "dsl/cell/emit_blocks.hpp"
#include "dsl/cell/entry_points.hpp"
#include "dsl/rules/lower.hpp"
#include "host/patterns/growing_grid.hpp"
#include "host/patterns/reference_leaves.hpp"
#include "host/sparse/tiles.hpp"
#include "host/sparse/tree_editing.hpp"

namespace biota::host::patterns {
namespace {

/// A bounded grid of no more cells is always dense under `auto`. Its seams would cost the others more than they saved.
constexpr f64 modest_grid_cells = 0x1p28;

}  // namespace

model::OptionSpec algorithm_option() {
  return model::OptionSpec{"algorithm", model::OptionSpec::Kind::value, "NAME",
                           "auto (default), dense, tiles or hashlife. All give the same result"}
      .lasting();
}

std::optional<Algorithm> requested_algorithm(const model::Request& request, const Universe& universe) {
  std::vector<std::string> choices{"auto"};
  choices.insert(choices.end(), algorithm_names.begin(), algorithm_names.end());
  const int choice = request.choice_option("algorithm", choices);
  if (choice == 0) return std::nullopt;
  const auto algorithm = static_cast<Algorithm>(choice - 1);
  if (algorithm == Algorithm::hashlife && reach_of(*universe.rule) > 1)
    throw UsageError("--algorithm hashlife needs a rule of radius 1, and {} has radius {}. Use tiles or auto",
                     universe.written.body, reach_of(*universe.rule));
  return algorithm;
}

dsl::cell::BlockPlan plan_blocks(const Universe& universe) {
  std::vector<dsl::cell::Automaton> phases;
  for (const dsl::rules::Rule& phase : universe.phases()) phases.push_back(lower(phase, planned_shape(universe)));
  return plan_blocks(phases, range_of(*universe.rule), reach_of(*universe.rule));
}

Engines::Engines(Universe universe, const model::Request& request, device::Backend backend)
    : universe_(std::move(universe)), backend_(std::move(backend)), asked_(requested_algorithm(request, universe_)) {
  if (!asked_ || asked_ == Algorithm::dense) return;
  const std::string_view obstacle = backend_.ranks             ? "a grid that is split over ranks"
                                    : !universe_.stays_blank() ? "a bounded grid whose empty space comes alive"
                                    : asked_ == Algorithm::tiles && !backend_.device
                                        ? "the reference, which has no tiles,"
                                        : "";
  if (obstacle.empty()) return;
  request.warn_of(
      fmt::format("--algorithm {} is not used: {} is dense", algorithm_names[static_cast<int>(*asked_)], obstacle));
  asked_ = Algorithm::dense;
}

bool Engines::may_use(Algorithm algorithm) const {
  if (asked_ || algorithm == Algorithm::dense) return asked_.value_or(algorithm) == algorithm;
  if (backend_.ranks || !universe_.stays_blank() || universe_.limits().area() <= modest_grid_cells) return false;
  return algorithm == Algorithm::tiles ? backend_.device != nullptr : reach_of(*universe_.rule) == 1;
}

bool Engines::has_choice() const { return !asked_ && backend_.device && may_use(Algorithm::tiles); }

f64 Engines::dense_area(const Box& box) const {
  const auto side = [](const dsl::rules::Extent& extent, i64 cells) {
    return static_cast<f64>(extent.size > 0 ? extent.size : cells);
  };
  return side(universe_.written.x, box.width()) * side(universe_.written.y, box.height());
}

Algorithm Engines::first_choice(const std::optional<Box>& box, f64 busy_cells) const {
  if (asked_) return *asked_;
  const bool may_hash = may_use(Algorithm::hashlife);
  if (!box) return may_hash ? Algorithm::hashlife : Algorithm::dense;
  const f64 area = dense_area(*box);
  // The reference is the plainest way, as far as that can go.
  constexpr f64 most_interpreted = 0x1p26;
  if (!may_use(Algorithm::tiles)) return may_hash && area > most_interpreted ? Algorithm::hashlife : Algorithm::dense;

  // Below this, what a dense grid spends on its margins outweighs its speed.
  constexpr f64 least_busy = 0x1p19;
  if (busy_cells >= least_busy && 4 * busy_cells >= area) return Algorithm::dense;
  return may_hash && !backend_.device->target().is_cuda() ? Algorithm::hashlife : Algorithm::tiles;
}

/// The rates here are rough, and those of one core. They decide only whether a trial is worth making.
std::optional<double> Engines::cost_of_change(Algorithm algorithm) try {
  constexpr double compile_seconds = 0.5;
  if (!may_use(algorithm) || (algorithm == Algorithm::hashlife && !backend_.host)) return std::nullopt;
  const std::optional<Box> box = extent().near();
  if (!box) return std::nullopt;
  // Tiles and leaves are compiled together for the CPU.
  const bool shares_kernels = sparse_ && algorithm != Algorithm::dense && !backend_.device->target().is_cuda();
  const double compiling = has_run_[static_cast<int>(algorithm)] || shares_kernels ? 0 : compile_seconds;
  const double copying_grid = dense_area(*box) * (universe_.has_two_states() ? 4e-10 : 8e-9);
  if (!sparse_) return compiling + copying_grid;

  const sparse::SquareFormat tile = own_kernels().tile_format();
  const f64 live_area = count_squares(tree(), tile.level) * tile.side() * tile.side();
  if (algorithm == Algorithm::dense) {
    const f64 area = dense_area(*box);
    const bool fits = area * own_kernels().layout.planes < static_cast<f64>(system::available_memory());
    return fits && 8 * live_area >= area ? std::optional(compiling + copying_grid) : std::nullopt;
  }
  // Every tile is awake for the first two passes.
  const double passes =
      algorithm == Algorithm::tiles ? 4 * own_kernels().layout.cell_cost * own_kernels().layout.depth() * 1e-10 : 0;
  return compiling + live_area * (passes + (tile.planes > 0 ? 5e-10 : 2e-9));
} catch (const system::OutOfMemory&) {
  return std::nullopt;
}

std::optional<double> Engines::rate_on_copy(Algorithm algorithm, u64 step) {
  if (algorithm_ != Algorithm::hashlife || algorithm != Algorithm::tiles || universe_.has_edges()) return std::nullopt;
  try {
    // Every tile is awake at first, so only the last passes are timed.
    constexpr u64 untimed = 3;
    constexpr u64 timed = 2;
    const std::shared_ptr<sparse::Engine> copy = make_tiles(tree());
    const u64 depth = own_kernels().layout.depth();
    system::Stopwatch stopwatch;
    for (u64 pass = 0; pass < untimed + timed; ++pass) {
      if (pass == untimed) stopwatch = {};
      copy->advance(step + pass * depth, depth, 0);
    }
    return static_cast<double>(timed * depth) / stopwatch.seconds();
  } catch (const Error&) {
    return 0;
  }
}

sparse::BlockKernels Engines::kernels_for(const device::Device& device) const {
  const std::string rule =
      fmt::format("{} {}\n{}", static_cast<int>(universe_.background), universe_.rule->name, universe_.rule_file);
  return sparse::block_kernels(rule, device.target(), [&] { return plan_blocks(universe_); });
}

const sparse::BlockKernels& Engines::own_kernels() {
  if (!kernels_) kernels_ = kernels_for(*backend_.device);
  return *kernels_;
}

sparse::Forest& Engines::forest() {
  if (forest_) return *forest_;
  const bool has_planes = reach_of(*universe_.rule) > 1 || (backend_.device && own_kernels().layout.is_on_planes);
  forest_ = std::make_unique<sparse::Forest>(
      has_planes ? sparse::SquareFormat::of_planes(range_of(*universe_.rule).width()) : sparse::SquareFormat());
  return *forest_;
}

sparse::LeafRule Engines::leaf_rule() {
  if (!backend_.device || !backend_.host) {
    std::vector<dsl::rules::Rule> phases = universe_.phases();
    const auto count = static_cast<int>(phases.size());
    return {std::bind_front(interpret_leaves, std::move(phases), forest().format()), count, "interpreted"};
  }
  const bool is_beside_gpu = backend_.device->target().is_cuda();
  const auto compiled = std::make_shared<device::Kernels>(
      *backend_.host, is_beside_gpu ? kernels_for(*backend_.host).source : own_kernels().source,
      dsl::cell::block_kernel_threads);
  const auto advance = compiled->as_host_function(dsl::cell::entry::advance_leaves);
  return {[compiled, advance](const kernels::LeafParams& params) { advance(params); }, own_kernels().layout.phases,
          describe(own_kernels().layout) + (is_beside_gpu ? ", on the CPU" : "")};
}

std::shared_ptr<sparse::Engine> Engines::make_tiles(const sparse::Tree& tree) {
  const auto* counting = std::get_if<dsl::rules::CountRule>(&universe_.rule->transition);
  return std::make_shared<sparse::Tiles>(tree, own_kernels(),
                                         counting != nullptr ? counting->runs : dsl::cell::Weights(), backend_.device);
}

void Engines::start_dense(const Box& room) {
  parts_ = make_growing_grid(universe_, room, backend_);
  has_run_[static_cast<int>(algorithm_)] = true;
}

void Engines::start(Algorithm algorithm, const sparse::Tree& tree) {
  const std::optional<Box> box = algorithm == Algorithm::hashlife ? Box{} : extent_of(tree).near();
  if (!box) throw Error("the pattern is 2^{} cells across, which only HashLife can hold", tree.level);
  if (algorithm == Algorithm::dense) {
    automata::CellEngine grid = make_growing_grid(universe_, *box, backend_);
    const std::unique_ptr<automata::Rows> rows = window_on(tree, *box, false, field_of(*universe_.rule));
    grid.store->fill(*box, [&](i64 y, std::span<u8> row) {
      rows->visit_rows(y - box->y0, y - box->y0 + 1,
                       [&](i64 /*y*/, std::span<const u8> cells) { std::ranges::copy(cells, row.begin()); });
    });
    parts_ = std::move(grid);
    sparse_.reset();
  } else {
    std::shared_ptr<sparse::Engine> engine;
    if (algorithm == Algorithm::tiles) {
      engine = make_tiles(tree);
    } else {
      if (!hashlife_) hashlife_ = std::make_shared<sparse::HashLife>(forest(), leaf_rule());
      hashlife_->load(tree, !parts_.store);
      engine = hashlife_;
    }
    sparse_ = std::make_shared<SparseStore>(universe_, std::move(engine));
    parts_ = {sparse_, sparse_, sparse_, sparse_};
  }
  // What HashLife has learnt is kept for its next trial, unless that would tie up much memory.
  if (algorithm != Algorithm::hashlife && forest().bytes() > sparse::Forest::small_budget) forest().clear();
  algorithm_ = algorithm;
  has_run_[static_cast<int>(algorithm)] = true;
}

BigInt Engines::population() const {
  return sparse_ ? sparse_->engine().population() : parts_.store->live_cells(false).count;
}

sparse::Extent Engines::extent() const {
  return sparse_ ? extent_of(sparse_->engine().tree()) : sparse::Extent::of(parts_.store->live_cells(false).bounds);
}

sparse::Tree Engines::tree() {
  if (sparse_) return sparse_->engine().tree();
  forest().clear_if_full();
  const Box bounds = parts_.store->live_cells(false).bounds;
  sparse::TreeBuilder builder(forest(), bounds, universe_.has_two_states());
  parts_.store->window(bounds, false)->visit_rows(0, bounds.height(), [&](i64 y, std::span<const u8> row) {
    builder.add_row(bounds.y0 + y, row);
  });
  return builder.finish();
}

}  // namespace biota::host::patterns
