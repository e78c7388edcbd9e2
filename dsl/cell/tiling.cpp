#include "dsl/cell/tiling.hpp"

#include <algorithm>
#include <limits>

namespace biota::dsl::cell {
namespace {

using kernels::ceil_divide;
using kernels::round_up;

/// The depth at which the rows beyond the top and bottom of the grid still cost little time and memory.
int deepest_for(const Shape& shape, const Plan& plan, int wanted) {
  wanted = std::min(wanted, plan.deepest);
  if (plan.reach.y == 0) return wanted;
  // Each margin may add a sixteenth to a tall grid. A short one gets a few rows anyway, unless they are very long.
  constexpr i64 rows_per_spare_row = 16;
  constexpr i64 few_rows = 8;
  constexpr i64 most_cells_in_few_rows = i64{1} << 24;
  const i64 spare_rows =
      std::max(shape.y.size / rows_per_spare_row, std::min(few_rows, most_cells_in_few_rows / shape.x.size));
  return static_cast<int>(std::clamp<i64>(spare_rows / plan.reach.y, 1, wanted));
}

/// What the hints make of a width, whose narrow and wide forms are that factor away.
int hinted_width(int width, int factor, TilingHints hints) {
  using enum TilingHints::Width;
  return hints.width == narrow ? std::max(width / factor, 1) : hints.width == wide ? width * factor : width;
}

/// For arrays: deep enough that memory keeps up with the arithmetic.
int depth_for_arrays(const Shape& shape, const Plan& plan, TilingHints hints, double instructions_per_byte,
                     int deepest) {
  const int cell_bytes = std::max(plan.layout.cell_bits / 8, 1);
  const int balanced = static_cast<int>(instructions_per_byte * cell_bytes / std::max(plan.cell_cost, 1.0));
  return deepest_for(shape, plan, hints.depth > 0 ? hints.depth : std::clamp(balanced, 1, deepest));
}

/// Roughly, the instructions for a row of all the phases.
int row_cost(const RowWork& work, int vector_bits) {
  constexpr int temporary_registers = 6;
  // AVX-512 has twice the registers, and a shift that takes bits from a second word.
  const int registers = vector_bits == 512 ? 32 : 16;
  const int shift_cost = vector_bits == 512 ? 2 : 4;
  const int spilled = std::max(0, work.live_words + temporary_registers - registers);
  return work.gates + work.stores + work.loops * spilled + shift_cost * work.shifts;
}

/// More phases mean fewer shifts, but more registers and wider strips, which fit a narrow grid badly.
void tile_cpu_planes(const Shape& shape, const Pipeline& pipeline, TilingHints hints, Plan& plan) {
  // Costs are in instructions. To load a word from memory and store it again takes the time of about this many.
  constexpr double pass_cost_per_word = 50;
  // A loop's body is repeated for each phase, and should stay in the processor's cache of decoded instructions.
  constexpr int most_gates_in_loop = 200;
  // With a loop to each phase, the limit is the time to compile them.
  constexpr int most_gates_by_phase = 1000;
  constexpr int most_phases = 4;
  constexpr int deepest_pass = 64;
  const int vector_bits = plan.target.vector_bits;
  const int planes = plan.layout.cell_bits;

  struct Loops {
    int phases;
    bool by_phase;
  };
  const auto work_of = [&](Loops loops) {
    return (loops.by_phase ? work_by_phase : work_in_one_loop)(pipeline, loops.phases);
  };
  const auto choose = [&](const std::vector<Loops>& choices, const std::vector<int>& depths) {
    double best = std::numeric_limits<double>::max();
    for (const Loops loops : choices) {
      const int phases = loops.phases;
      const double instructions = row_cost(work_of(loops), vector_bits);
      for (const int wanted : depths) {
        const int depth = deepest_for(shape, plan, wanted);
        const int halo = static_cast<int>(round_up(i64{depth} * plan.reach.x, i64{8} * phases));
        const int strip = phases * vector_bits - 2 * halo;
        if (strip <= 0 || (strip < halo * 2 && wanted > 4)) continue;
        const double cost = static_cast<double>(ceil_divide(shape.x.size, strip)) *
                            (instructions + pass_cost_per_word * phases * planes / depth);
        if (cost >= best) continue;
        best = cost;
        plan.layout.phases = phases;
        plan.tiling = {.depth = depth, .strip = strip, .halo = halo, .by_phase = loops.by_phase};
      }
    }
  };
  plan.layout.phases = 1;
  plan.tiling = {.strip = vector_bits - 32, .halo = 16};
  std::vector<Loops> choices{{1, false}};
  for (int phases = 2; phases <= most_phases; phases *= 2) {
    if (work_of({phases, false}).gates <= most_gates_in_loop) choices.push_back({phases, false});
    // With the 32 registers of AVX-512, separate loops were no faster on any rule that was tried.
    if (vector_bits < 512 && work_of({phases, true}).gates <= most_gates_by_phase) choices.push_back({phases, true});
  }
  choose(choices, {4, 8, 16, 32});
  choose({{std::min(hinted_width(plan.layout.phases, 2, hints), most_phases), plan.tiling.by_phase}},
         {hints.depth > 0 ? std::min(hints.depth, deepest_pass) : plan.tiling.depth});
}

/// A warp is a tile. Its first and last lanes are the halo, and every generation's carried words are in registers.
void tile_cuda_planes(const Shape& shape, const Pipeline& pipeline, TilingHints hints, Plan& plan) {
  // Half of what a thread may have, so that enough warps are resident to hide the waits for memory.
  constexpr int register_budget = 128;
  constexpr int gate_budget = 640;  // The loop should fit the instruction cache.
  const auto depth_with = [&](int phases) {
    const int by_registers =
        (register_budget / phases - 2 * plan.layout.cell_bits) / std::max(pipeline.schedule.carried(), 1);
    const int by_code = gate_budget / (phases * std::max(pipeline.circuit.gate_count(), 1));
    return std::clamp(std::min({by_registers, by_code, 32 * phases / std::max(plan.reach.x, 1)}), 1, 8);
  };
  const int phases = std::min(hinted_width(depth_with(2) >= 4 ? 2 : 1, 2, hints), 2);
  // Half as deep again still fits in a thread's 255 registers.
  const int deepest = std::clamp(32 * phases / std::max(plan.reach.x, 1), 1, depth_with(phases) * 3 / 2);
  const int depth = hints.depth > 0 ? std::min(hints.depth, deepest) : depth_with(phases);
  plan.layout.phases = phases;
  plan.tiling = {.depth = deepest_for(shape, plan, depth),
                 .fixed_depth = true,
                 .strip = 30 * 32 * phases,
                 .halo = 32 * phases,
                 .tile_threads = 32,
                 .block_threads = 128};
}

/// A tile is narrow enough that the rows in flight stay in cache.
void tile_cpu_arrays(const Shape& shape, TilingHints hints, Plan& plan) {
  // Three quarters of the smallest level 2 cache in common use.
  const int cache_bytes = hinted_width(192 * 1024, 4, hints);
  // The instructions that a core executes in the time that one byte takes to come from memory and go back.
  // Costs count a load as one instruction in either precision, which makes a rule in singles look slower than it is.
  const double instructions_per_byte = shape.is_single() ? 64 : 32;
  // A halo of whole vectors of floats keeps the loads of the first and last generations aligned.
  const int halo_unit = array_block(plan.layout) / (shape.is_single() ? 1 : 2);
  constexpr int deepest_pass = 16;
  const int widest_strip = hinted_width(4096, 4, hints);
  const int cell_bytes = std::max(plan.layout.cell_bits / 8, 1);
  const int rows = 2 * plan.reach.y + 1;
  for (int depth = depth_for_arrays(shape, plan, hints, instructions_per_byte, deepest_pass); depth > 1; --depth) {
    const int halo = static_cast<int>(round_up(i64{depth - 1} * plan.reach.x, halo_unit));
    const int widest = std::min(cache_bytes / ((depth - 1) * rows * cell_bytes) - 2 * halo, widest_strip) / 64 * 64;
    // The halos on both sides may add an eighth to the work.
    if (widest < std::max(16 * halo, 128)) continue;
    const auto even = round_up(ceil_divide(shape.x.size, ceil_divide(shape.x.size, widest)), 64);
    // A grid that stays in cache has nothing to gain that would pay for more.
    if (hints.depth == 0 && plan.reach.y > 0 && shape.cells() * cell_bytes <= cache_bytes && even < 16 * halo) continue;
    plan.tiling = {.depth = depth, .strip = static_cast<int>(even), .halo = halo};
    return;
  }
  plan.tiling = {.strip = widest_strip};
}

/// A block is a tile. Generations between the first and the last of a pass live in shared memory.
void tile_cuda_arrays(const Shape& shape, TilingHints hints, Plan& plan) {
  // What every architecture gives a block. It holds two generations of the tile.
  constexpr int shared_bytes = 48 * 1024;
  // As for the CPU. These have not been measured on a GPU.
  constexpr double instructions_per_byte = 12;
  constexpr int deepest_pass = 4;
  constexpr int threads = 256;
  const int cell_bytes = std::max(plan.layout.cell_bits / 8, 1);
  const bool one_row = shape.y.size == 1 && plan.reach.y == 0;
  const int usual_columns = one_row ? 1024 : 64;
  const int wanted_columns = hinted_width(usual_columns, 2, hints);
  const int columns = std::min(wanted_columns, shared_bytes / 2 / cell_bytes / 32 * 32);
  const int rows = one_row ? 1 : std::min(32 * usual_columns, shared_bytes / 2 / cell_bytes) / std::max(columns, 1);
  for (int depth = depth_for_arrays(shape, plan, hints, instructions_per_byte, deepest_pass); depth > 1; --depth) {
    const int halo = (depth - 1) * plan.reach.x;
    const int strip = columns - 2 * halo;
    const int band = rows - 2 * (depth - 1) * plan.reach.y;
    // At least two thirds of the cells that a block computes must be its own.
    if (strip <= 0 || band <= 0 || 3 * strip * band < 2 * columns * rows) continue;
    plan.tiling = {depth, false, strip, halo, band, threads, threads};
    return;
  }
  plan.tiling = {1, false, wanted_columns, 0, one_row ? 1 : 16 * usual_columns / wanted_columns, threads, threads};
}

}  // namespace

int array_block(const Layout& layout) {
  int narrowest = 32;
  for (const Encoding& field : layout.fields) narrowest = std::min(narrowest, field.bits);
  return 512 / narrowest;
}

Bands choose_bands(const Shape& shape, const Plan& plan, u64 parallelism, i64 tiles_per_worker) {
  const Tiling& tiling = plan.tiling;
  const i64 height = shape.y.size;
  const i64 strips = ceil_divide(shape.x.size, tiling.strip);
  if (tiling.band > 0) return {strips, tiling.band, tiling.band};
  // A tile also computes rows that belong to its neighbours. For the sake of balance it is not made shorter than 24
  // times those, which wastes 4%. To give every worker a tile at all, it may waste half.
  constexpr i64 balanced_height_ratio = 24;
  constexpr i64 least_height_ratio = 2;
  constexpr i64 tallest_tile = 1 << 14;
  // Shorter patches skip more closely round the activity, and cost more to keep track of.
  constexpr i64 tallest_patch = 32;

  const i64 workers = ceil_divide(static_cast<i64>(parallelism), tiling.tile_threads);
  const i64 wanted_tiles = tiles_per_worker * workers;
  const i64 repeated_rows = std::max<i64>(i64{2} * tiling.depth * plan.reach.y, 1);
  const i64 for_balance =
      std::min(ceil_divide(workers == 1 ? 1 : wanted_tiles, strips), height / (balanced_height_ratio * repeated_rows));
  const i64 for_all_workers = std::min(ceil_divide(workers, strips), height / (least_height_ratio * repeated_rows));
  i64 bands = std::max({for_balance, for_all_workers, ceil_divide(height, tallest_tile)});
  // With few tiles, a number that the workers divide leaves none of them idle at the end.
  while (bands < for_balance + workers && bands * strips < wanted_tiles && bands * strips > workers &&
         bands * strips % workers != 0)
    ++bands;
  const i64 patch_rows = std::min(ceil_divide(height, bands), tallest_patch);
  return {strips, round_up(ceil_divide(height, bands), patch_rows), patch_rows};
}

void tile_planes(const Shape& shape, const Pipeline& pipeline, TilingHints hints, Plan& plan) {
  (plan.target.is_cuda() ? tile_cuda_planes : tile_cpu_planes)(shape, pipeline, hints, plan);
}

void tile_words(const Shape& shape, TilingHints hints, Plan& plan) {
  plan.layout.phases = kernels::chance_phases;
  const int word_cells = plan.target.vector_bits * plan.layout.phases;
  if (plan.target.is_cuda()) {
    plan.tiling = {.strip = word_cells, .block_threads = 128};
    return;
  }
  // What each further row adds to the time for a Word, in loading and storing its piece. It is from ising.hip.
  constexpr double cost_of_piece = 0.12;
  const auto cost_with = [&](i64 rows) {
    const i64 words = ceil_divide(shape.x.size, word_cells / rows) *
                      (ceil_divide((shape.y.size + 1) / 2, rows) + ceil_divide(shape.y.size / 2, rows));
    return static_cast<double>(words) * (1 + cost_of_piece * static_cast<double>(rows - 1));
  };
  int rows = 1;
  for (int more = 2; more <= plan.target.vector_bits / 32; more *= 2)
    rows = cost_with(more) < cost_with(rows) ? more : rows;
  // Long runs of a row suit the processor's prefetching. A tile keeps the column planes of each of its Words.
  const int widest = hinted_width(16 * word_cells, 4, hints);
  const i64 strip = round_up(ceil_divide(shape.x.size, ceil_divide(shape.x.size, widest)), word_cells / rows);
  plan.tiling = {.strip = static_cast<int>(strip), .rows_in_word = rows};
}

void tile_arrays(const Shape& shape, TilingHints hints, Plan& plan) {
  (plan.target.is_cuda() ? tile_cuda_arrays : tile_cpu_arrays)(shape, hints, plan);
}

}  // namespace biota::dsl::cell
