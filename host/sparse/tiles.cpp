#include "host/sparse/tiles.hpp"

#include "base/text.hpp"
#include "dsl/cell/emit_blocks.hpp"
#include "dsl/cell/entry_points.hpp"
#include "dsl/cell/running_sums.hpp"
#include "host/sparse/tree_editing.hpp"
#include "host/system/stopwatch.hpp"

namespace biota::host::sparse {
namespace {

namespace entry = dsl::cell::entry;

constexpr i64 far_place = i64{1} << (Tree::near_level - 1);

/// With what the host keeps of it, when it is awake.
double bytes_of_tile(const SquareFormat& format) {
  return static_cast<double>(2 * format.bytes() + sizeof(TileMap::Tile) + 2 * sizeof(kernels::TileTask) + 32);
}

}  // namespace

Tiles::Tiles(const Tree& tree, const BlockKernels& rule, const dsl::cell::Weights& neighbourhood,
             std::shared_ptr<device::Device> device)
    : forest_(*tree.forest),
      layout_(rule.layout),
      format_(rule.tile_format()),
      device_(std::move(device)),
      kernels_(*device_, rule.source, dsl::cell::block_kernel_threads),
      depth_(layout_.depth()) {
  // Blank tiles are stored too, round the live ones.
  const f64 live = count_squares(tree, format_.level);
  device_->require_memory(2 * live * bytes_of_tile(format_), fmt::format("a pattern of {} tiles", format_count(live)));
  if (!layout_.is_on_planes && !neighbourhood.empty()) upload_runs(neighbourhood);

  std::vector<u32> slots;
  std::vector<Id> ids;
  visit_bands(tree, format_.level, {-far_place, -far_place - lattice_rise, far_place, far_place}, false,
              [&](std::span<const PlacedSquare> band) {
                for (const PlacedSquare& square : band) {
                  slots.push_back(map_.slot_at(square.x, square.y));
                  ids.push_back(square.id);
                }
              });
  fit_squares();
  for (std::size_t i = 0; i < slots.size(); ++i) {
    u32* square = on_host(slots[i]);
    if (format_ == forest_.format()) {
      std::copy_n(forest_.cells(ids[i]), format_.words(), square);
    } else {
      draw_as_bytes(forest_, ids[i], format_.level, reinterpret_cast<u8*>(square), format_.side());
    }
  }
  send(slots);
}

void Tiles::upload_runs(const dsl::cell::Weights& neighbourhood) {
  dsl::cell::Weights all = neighbourhood;
  run_count_ = static_cast<i32>(all.size());
  if (const dsl::cell::Weights change = change_from_below(neighbourhood); change.size() < all.size())
    all.insert(all.end(), change.begin(), change.end());
  std::vector<kernels::TileRun> runs;
  for (const dsl::cell::RowRun& run : all) runs.push_back({run.y, run.first_x, run.last_x, run.whole_weight()});
  runs_ = device_->allocate(sizeof(kernels::TileRun) * runs.size());
  device_->upload(runs_.as(), runs.data(), runs_.bytes());
}

void Tiles::fit_squares() {
  const u64 each = 2 * format_.bytes();
  if (map_.slots() * each <= squares_.bytes()) return;
  const u64 slots = map_.slots() + map_.slots() / 2 + 16;
  device_->require_memory(static_cast<double>(slots) * bytes_of_tile(format_),
                          fmt::format("a pattern of {} tiles", format_count(static_cast<double>(map_.size()))));
  device::Buffer larger = device_->allocate(slots * each);
  if (squares_.bytes() > 0) device_->copy(larger.as(), squares_.as(), squares_.bytes());
  device_->synchronise();
  squares_ = std::move(larger);
  mirror_.clear();
}

u32* Tiles::square_on_host(u32 slot, int which) {
  const bool is_on_gpu = device_->target().is_cuda();
  if (is_on_gpu && mirror_.empty()) mirror_ = device_->fetch(squares_.as<u32>(), squares_.bytes() / sizeof(u32));
  return (is_on_gpu ? mirror_.data() : squares_.as<u32>()) + (2 * u64{slot} + which) * format_.words();
}

void Tiles::send(std::span<const u32> slots) {
  if (!mirror_.empty()) device_->upload(squares_.as(), mirror_.data(), squares_.bytes());
  for (const u32 slot : slots) {
    note_change(slot);
    map_.disturb(slot);
  }
  tree_.reset();
}

void Tiles::note_change(u32 slot) {
  if (!std::exchange(map_[slot].is_uncounted, true)) uncounted_.push_back(slot);
}

void Tiles::recount() {
  for (const u32 slot : uncounted_) {
    TileMap::Tile& tile = map_[slot];
    tile.is_uncounted = false;
    for (const int which : {0, 1}) {
      populations_[which] -= tile.populations[which];
      populations_[which] += tile.populations[which] = format_.population(square_on_host(slot, which));
    }
  }
  uncounted_.clear();
}

BigInt Tiles::population() {
  recount();
  return populations_[present_];
}

Box Tiles::rough_bounds() {
  recount();
  Box bounds;
  for (u32 slot = 1; slot < map_.slots(); ++slot) {
    const TileMap::Tile& tile = map_[slot];
    if (tile.populations[present_] > 0) bounds = join(bounds, {tile.x, tile.y, tile.x + 1, tile.y + 1});
  }
  const i64 side = format_.side();
  return Box{bounds.x0 * side, bounds.y0 * side, bounds.x1 * side, bounds.y1 * side}.moved(0, -lattice_rise);
}

Tree Tiles::tree() {
  if (tree_) return *tree_;
  recount();
  forest_.clear_if_full();
  std::vector<PlacedSquare> squares;
  for (u32 slot = 1; slot < map_.slots(); ++slot) {
    if (map_[slot].populations[present_] == 0) continue;
    const u32* cells = on_host(slot);
    squares.push_back(
        {map_[slot].x, map_[slot].y,
         format_ == forest_.format()
             ? forest_.leaf(cells)
             : square_of_bytes(forest_, format_.level, reinterpret_cast<const u8*>(cells), format_.side())});
  }
  return tree_.emplace(with_squares({&forest_}, format_.level, std::move(squares)));
}

void Tiles::visit_runs(const Box& box, const RunVisitor& visit) {
  recount();
  const i64 side = format_.side();
  for (u32 slot = 1; slot < map_.slots(); ++slot) {
    if (map_[slot].populations[present_] == 0) continue;
    const Box whole = Box{0, 0, side, side}.moved(map_[slot].x * side, map_[slot].y * side - lattice_rise);
    const Box part = meet(whole, box);
    for (i64 y = part.y0; y < part.y0 + part.height(); ++y) {
      for (i64 x = part.x0; x < part.x1; ++x) {
        const i32 state = format_.get(on_host(slot), static_cast<int>(x - whole.x0), static_cast<int>(y - whole.y0));
        if (state != 0) visit({y, x, x + 1, 0, automata::Value::of(state)});
      }
    }
  }
}

void Tiles::paint(std::span<const automata::Stroke> strokes) {
  require_room_for(strokes, format_);
  std::vector<u32> slots;
  for (const automata::Stroke& stroke : strokes)
    visit_pieces(stroke, format_.level, [&](i64 x, i64 y, auto... /*within*/) { slots.push_back(map_.slot_at(x, y)); });
  if (slots.empty()) return;
  fit_squares();
  auto slot = slots.begin();
  for (const automata::Stroke& stroke : strokes) {
    visit_pieces(stroke, format_.level, [&](i64 /*x*/, i64 /*y*/, int x0, int x1, int row) {
      format_.fill(on_host(*slot++), x0, x1, row, static_cast<u8>(stroke.value.bits));
    });
  }
  send(slots);
}

/// A change of depth wakes every tile. So a few steps, which are likely to be asked for again, are taken in equal
/// passes.
int Tiles::depth_for(u64 steps) const {
  constexpr u64 many_passes = 256;
  const int deepest = layout_.depth();
  if (steps >= many_passes * deepest) return deepest;
  int even = deepest;
  while (steps % even != 0) --even;
  if (steps % depth_ == 0 && 2 * depth_ > even) return depth_;
  return 3 * static_cast<u64>(even) >= std::min<u64>(deepest, steps) ? even : deepest;
}

u64 Tiles::advance(u64 step, u64 most, double seconds) {
  const system::Stopwatch stopwatch;
  if (const int depth = depth_for(most); depth != depth_) {
    recount();
    map_.disturb_all();
    depth_ = depth;
  }
  u64 done = 0;
  do {
    const u64 cycle = 2 * static_cast<u64>(depth_);
    if (map_.awake().empty() && most - done >= cycle) return most - (most - done) % cycle;
    try {
      run_pass(step + done);
    } catch (const Error&) {
      // The next call meets it again, with nothing left to count.
      if (done > 0) return done;
      throw;
    }
    done += depth_;
  } while (most - done >= static_cast<u64>(depth_) && stopwatch.seconds() < seconds);
  return done;
}

void Tiles::run_pass(u64 step) {
  if (map_.may_have_blanks()) {
    recount();
    map_.drop_blank();
  }
  fit_squares();
  tasks_.resize(map_.awake().size());
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    tasks_[i] = {};
    std::ranges::copy(map_[map_.awake()[i]].around, tasks_[i].around);
  }

  kernels::TileParams params{squares_.as(), present_, tasks_.data(), depth_, static_cast<i32>(step % 2)};
  const u64 bytes = sizeof(kernels::TileTask) * tasks_.size();
  const bool copies_tasks = device_->target().is_cuda() && bytes > 0;
  if (copies_tasks) {
    if (device_tasks_.bytes() < bytes) device_tasks_ = device_->allocate(2 * bytes);
    device_->upload(device_tasks_.as(), tasks_.data(), bytes);
    params.tasks = device_tasks_.as<kernels::TileTask>();
  }
  launch(params, tasks_.size());
  if (copies_tasks) device_->download(tasks_.data(), device_tasks_.as(), bytes);

  present_ = 1 - present_;
  mirror_.clear();
  tree_.reset();
  count_updates(tasks_.size() * depth_ << 2 * format_.level);
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    if (tasks_[i].has_changed != 0) note_change(map_.awake()[i]);
  }
  map_.wake_after(tasks_);
}

void Tiles::launch(kernels::TileParams params, u64 tasks) {
  const u64 side = format_.side();
  const double tile_cost = layout_.cell_cost * static_cast<double>(side * side * depth_);
  if (layout_.is_on_planes)
    return kernels_.launch(entry::advance_tiles, {tasks * device::team_size(*device_), tile_cost}, params);

  // Tiles are gathered in batches, which on the CPU stay in its caches.
  const bool is_on_gpu = device_->target().is_cuda();
  const u64 rows = side + 2 * static_cast<u64>(layout_.reach);
  const u64 each = sizeof(i32) * rows * (rows + 1);
  const u64 batch =
      std::min(std::max((u64{is_on_gpu ? 64U : 1U} << 20) / each, is_on_gpu ? 1 : 2 * device_->parallelism()), tasks);
  if (gathered_.bytes() < batch * each) gathered_ = device_->allocate(std::bit_ceil(batch) * each);
  params.gathered = gathered_.as<i32>();
  params.runs = runs_.as<kernels::TileRun>();
  params.run_count = run_count_;
  params.sliding_run_count = static_cast<i32>(runs_.bytes() / sizeof(kernels::TileRun)) - run_count_;
  const u64 indices = is_on_gpu ? side * side : 1;
  for (u64 first = 0; first < tasks; first += batch) {
    const u64 count = std::min(batch, tasks - first);
    kernels_.launch(entry::gather_tiles, {count * rows, 2.0 * static_cast<double>(rows)}, params);
    kernels_.launch(entry::advance_tiles, {count * indices, tile_cost / static_cast<double>(indices)}, params);
    params.tasks += count;
  }
}

std::string Tiles::description() const {
  return fmt::format("{0} of {1} x {1}; {2}, {3} a pass", count_of(map_.size(), "tile"), format_.side(),
                     describe(layout_), count_of(layout_.depth(), "generation"));
}

std::vector<model::Statistic> Tiles::counters() const {
  return {{"tiles", static_cast<i64>(map_.size())},
          {"share_awake", static_cast<f64>(map_.awake().size()) / static_cast<f64>(std::max<u64>(map_.size(), 1))}};
}

}  // namespace biota::host::sparse
