#include "host/patterns/plane.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "host/automata/dense_store.hpp"
#include "host/automata/dump.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/rle.hpp"
#include "host/io/json.hpp"
#include "host/patterns/growing_grid.hpp"

namespace biota::host::patterns {

automata::LiveCells Plane::live_cells() const {
  const automata::LiveCells live = store().live_cells(false);
  seen_ = live.bounds;
  return live;
}

std::optional<automata::CellEngine> Plane::prepare_for(std::vector<automata::Stroke>& strokes) {
  for (const automata::Stroke& stroke : strokes) {
    if (stroke.value.bits >= static_cast<u64>(universe_.rule->states))
      throw UsageError("{} has the states 0 to {}, and no state {}", universe_.written.body, universe_.rule->states - 1,
                       stroke.value.as_int());
  }
  return std::nullopt;
}

std::string Plane::description() const {
  return fmt::format("{}, {}{}", universe_.written.text(), universe_.is_unbounded() ? "unbounded, now in " : "",
                     Automaton::description());
}

std::vector<model::Statistic> Plane::statistics() { return {{"population", live_cells().count}}; }

automata::LiveCells live_cells_of(automata::Rows& rows) {
  kernels::Survey found;
  const bool two_states = rows.shape().fields[0].type == automata::Type::boolean;
  rows.visit_rows(0, rows.shape().y.size, [&](i64 y, std::span<const u8> row) {
    const std::span<const u32> words = automata::as_values<const u32>(row);
    for (i64 i = 0; i < std::ssize(words); ++i) {
      if (words[i] == 0) continue;
      found.count += two_states ? std::popcount(words[i]) : 1;
      found.include(two_states ? 32 * i + std::countr_zero(words[i]) : i,
                    two_states ? 32 * i + std::bit_width(words[i]) : i + 1, y);
    }
  });
  return automata::live_cells_of(found);
}

void describe_cells(const Box& bounds, automata::Rows& within, const std::function<void(std::string_view)>& put) {
  const Box box = bounds.is_empty() ? Box{} : automata::upright(bounds);
  const std::array numbers{box.x0, box.y0, box.width(), box.height()};
  put(system::as_chars(std::span<const i64>(numbers)));
  within.visit_rows(0, box.height(), [&](i64 /*y*/, std::span<const u8> row) { put(system::as_chars(row)); });
}

void Plane::write_rows(const std::function<void(std::string_view)>& put) {
  const Box bounds = live_cells().bounds;
  describe_cells(bounds, *store().window(bounds, false), put);
}

u64 Plane::hash() {
  io::Hasher hasher;
  write_rows([&](std::string_view bytes) { hasher.add(bytes); });
  return hasher.digest();
}

void Plane::save(io::CheckpointWriter& checkpoint) {
  checkpoint.put_text(universe_.written.text());
  checkpoint.put_text(universe_.rule_file);
  model::write_progress(checkpoint, *this);
  write_rows([&](std::string_view bytes) { checkpoint.put_bytes(bytes); });
}

Box read_saved_box(io::CheckpointReader& checkpoint, const Universe& universe) {
  const auto place = [&] {
    return std::clamp(static_cast<i64>(checkpoint.get_number()), -(i64{1} << 61), i64{1} << 61);
  };
  Box box{place(), place()};
  box.x1 = box.x0 + static_cast<i64>(checkpoint.get_count(longest_grid_side));
  box.y1 = box.y0 + static_cast<i64>(checkpoint.get_count(longest_grid_side));
  box = automata::upright(box);
  if (!universe.limits().holds(box))
    throw Error("the cells of {} do not fit in {}", checkpoint.path().string(), universe.written.text());
  return box;
}

void read_saved_rows(io::CheckpointReader& checkpoint, const Box& box, int states, automata::CellStore& store) {
  store.fill(box, [&](i64 /*y*/, std::span<u8> row) {
    checkpoint.get_values(row);
    const std::span<const u32> values = automata::as_values<const u32>(row);
    if (states > 2 &&
        std::any_of(values.begin(), values.end(), [&](u32 state) { return state >= static_cast<u32>(states); }))
      checkpoint.damaged("a cell is in a state that its rule lacks");
  });
  checkpoint.expect_end();
}

model::Canvas Plane::canvas_around(const Box& cells) const {
  Box box = universe_.limits();
  if (universe_.written.x.size == 0) std::tie(box.x0, box.x1) = std::pair(cells.x0, cells.x1);
  if (universe_.written.y.size == 0) std::tie(box.y0, box.y1) = std::pair(cells.y0, cells.y1);
  return {static_cast<f64>(box.width()),
          static_cast<f64>(box.height()),
          static_cast<int>(std::clamp<i64>(640 / std::max(box.width(), box.height()), 1, 16)),
          false,
          static_cast<f64>(box.x0),
          static_cast<f64>(box.y0),
          universe_.is_unbounded()};
}

model::Canvas Plane::canvas() const {
  return canvas_around(universe_.is_unbounded() ? live_cells().bounds.grown(4, 4) : Box{});
}

model::Canvas Plane::live_canvas() const {
  if (shown_.is_empty()) live_cells();
  if (shown_.is_empty() || !shown_.holds(seen_)) {
    const i64 spare = 12 + std::max(seen_.width(), seen_.height()) / 8;
    shown_ = seen_.grown(spare, spare);
  }
  return canvas_around(shown_);
}

u32 Plane::colour_beyond() const {
  return universe_.is_unbounded() ? palette_of(*universe_.rule)[0] : Automaton::colour_beyond();
}

/// The picture must not depend on where the grid happens to end. So an unbounded side is drawn as a long one that
/// starts just outside the viewport.
io::Image Plane::render(const kernels::Viewport& viewport) {
  Box plane = universe_.limits();
  if (universe_.written.x.size == 0) {
    plane.x0 = static_cast<i64>(std::floor(viewport.left)) - 1;
    plane.x1 = plane.x0 + longest_grid_side;
  }
  if (universe_.written.y.size == 0) {
    plane.y1 = static_cast<i64>(std::ceil(viewport.top)) + 1;
    plane.y0 = plane.y1 - longest_grid_side;
  }
  kernels::Viewport shifted = viewport;
  shifted.left -= static_cast<f64>(plane.x0);
  shifted.top -= static_cast<f64>(plane.y0);
  return renderer().render(
      shifted, {plane.width(), plane.height(), -plane.x0, -plane.y0, palette_of(*universe_.rule)[0]}, step());
}

std::pair<std::unique_ptr<automata::Rows>, automata::Corner> Plane::listing() {
  const Box box = universe_.is_unbounded() ? live_cells().bounds : universe_.limits();
  return {store().window(box, true), automata::Corner{box.x0, automata::upright(box).y0}};
}

model::Exporter Plane::exporter(std::string_view /*option*/, const std::filesystem::path& path) {
  automata::check_dump_format(shape(), path);
  return [this, path](io::OutputFile& file) {
    const std::string rule = universe_.standard_text();
    if (io::extension_of(path) != ".rle") {
      auto [window, first] = listing();
      automata::DumpMembers members{{"left", std::to_string(first.x)}, {"top", std::to_string(first.y)}};
      if (rule != default_rule) members.emplace_back("rule", io::json_text(rule));
      return automata::write_dump(*window, path, step(), members, file);
    }
    const Box bounds = live_cells().bounds;
    const Box place = automata::upright(bounds);
    automata::write_rle(*store().window(bounds, false), step(), file, {place.x0, place.y0}, rule);
    file.write(universe_.rule_to_carry(path.parent_path()));
  };
}

}  // namespace biota::host::patterns
