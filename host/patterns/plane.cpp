#include "host/patterns/plane.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "dsl/rules/interpreter.hpp"
#include "dsl/rules/lower.hpp"
#include "host/automata/compiled_engine.hpp"
#include "host/automata/dump.hpp"
#include "host/automata/placing.hpp"
#include "host/automata/reference_engine.hpp"
#include "host/automata/rle.hpp"
#include "host/automata/split_engine.hpp"
#include "host/automata/window.hpp"
#include "host/io/json.hpp"

namespace biota::host::patterns {
namespace {

using automata::Shape;
using automata::Value;

/// The grid's corner moves sideways only by multiples of this.
constexpr i64 column_unit = 256;
constexpr i64 longest_grid_side = i64{1} << 30;

Shape grid_shape(const Universe& universe, const Box& box) {
  if (std::max(box.width(), box.height()) > longest_grid_side)
    throw Error("a grid of {} x {} cells is past the limit of 2^30 to a side", box.width(), box.height());
  Shape shape = automata::shape_of(box, {field_of(*universe.rule)});
  shape.x.cyclic = universe.written.x.cyclic && universe.written.x.size > 0;
  shape.y.cyclic = universe.written.y.cyclic && universe.written.y.size > 0;
  return shape;
}

class ReferenceRule final : public automata::CellRule {
 public:
  explicit ReferenceRule(std::shared_ptr<const dsl::rules::Rule> rule)
      : rule_(std::move(rule)), palette_(palette_of(*rule_)) {}

  void update(const automata::Grid& current, automata::Grid& next, kernels::RandomKey /*key*/) override {
    for (i64 y = 0; y < current.shape().y.size; ++y) {
      for (i64 x = 0; x < current.shape().x.size; ++x)
        next.set(0, x, y, Value::of(next_state(*rule_, [&](dsl::cell::Offset at) {
                   return current.get(0, x + at.x, y + at.y).as_int();
                 })));
    }
  }

  Mapper mapper(const automata::Grid& current, kernels::RandomKey /*key*/) override {
    return [this, &current](i32 x, i32 y) { return palette_[current.get(0, x, y).as_int()]; };
  }

 private:
  std::shared_ptr<const dsl::rules::Rule> rule_;
  std::vector<u32> palette_;
};

}  // namespace

Shape Plane::planned_shape(const Universe& universe) {
  constexpr i64 long_side = 4096;
  return grid_shape(universe, {0, 0, universe.written.x.size == 0 ? long_side : universe.written.x.size,
                               universe.written.y.size == 0 ? long_side : universe.written.y.size});
}

Plane::Plane(Universe universe, automata::Origin origin, const Box& room, const device::Backend& backend)
    : Automaton(std::move(origin), nullptr), universe_(std::move(universe)), reach_(reach_of(*universe_.rule)) {
  const dsl::rules::Rule& rule = *universe_.rule;
  is_interpreted_ = !backend.device;
  const Box box = roomy(room);
  corner_ = {box.x0, box.y0};
  const Shape shape = grid_shape(universe_, box);
  if (backend.ranks && universe_.is_unbounded())
    throw Error("an unbounded plane cannot be split over ranks. Give --size WxH");
  const std::optional<automata::Band> band =
      backend.ranks ? std::optional(automata::band_of(shape, backend)) : std::nullopt;
  if (!backend.device) {
    engine_ =
        automata::make_reference_engine(std::make_shared<ReferenceRule>(universe_.rule), automata::Grid(shape), 0);
    return;
  }
  auto compiled = automata::make_blank_engine(lower(rule, planned_shape(universe_), backend.device->target()),
                                              {range_of(rule)}, shape, is_quiescent(rule), backend.device, band);
  engine_ = band ? automata::make_split_engine(shape, std::move(compiled), backend) : std::move(compiled);
}

Box Plane::grid_box() const { return Box{0, 0, shape().x.size, shape().y.size}.moved(corner_.x, corner_.y); }

/// Blank cells cost compiled kernels next to nothing, and the reference as much as any other.
Box Plane::roomy(const Box& given) const {
  const Box box = given.is_empty() ? Box{0, 0, 1, 1} : given;
  constexpr i64 most_spare = 8192;
  const i64 cushion = std::max<i64>(is_interpreted_ ? 8 : 256, 4 * reach_);
  const i64 spare_x = cushion + std::min(box.width() / 8, most_spare);
  const i64 spare_y = cushion + std::min(box.height() / 8, most_spare);
  Box room = universe_.limits();
  if (universe_.written.x.size == 0) {
    const i64 unit = is_interpreted_ ? 1 : column_unit;
    room.x0 = kernels::floor_divide(box.x0 - spare_x, unit) * unit;
    room.x1 = box.x1 + spare_x;
  }
  if (universe_.written.y.size == 0) std::tie(room.y0, room.y1) = std::pair(box.y0 - spare_y, box.y1 + spare_y);
  return room;
}

u64 Plane::safe_steps(const Box& box) const {
  i64 margin = std::numeric_limits<i64>::max();
  const Box grid = grid_box();
  if (!box.is_empty() && universe_.written.x.size == 0) margin = std::min({margin, box.x0 - grid.x0, grid.x1 - box.x1});
  if (!box.is_empty() && universe_.written.y.size == 0) margin = std::min({margin, box.y0 - grid.y0, grid.y1 - box.y1});
  return std::max<i64>(margin, 0) / reach_;
}

void Plane::make_room(const Box& box) {
  const Box room = roomy(box);
  engine_->regrid(grid_shape(universe_, room), within_grid(bounds_), {corner_.x - room.x0, corner_.y - room.y0});
  corner_ = {room.x0, room.y0};
}

void Plane::survey() const {
  if (population_) return;
  const kernels::Survey found = engine_->survey(within_grid(bounds_), std::nullopt);
  population_ = found.count;
  bounds_ = found.count == 0 ? Box{} : bounds_of(found).moved(corner_.x, corner_.y);
}

void Plane::take_steps(u64 steps) {
  while (steps > 0) {
    const u64 wanted = std::min(steps, std::max<u64>(stride(), is_interpreted_ ? 1 : 96 / reach_));
    if (safe_steps(bounds_) < wanted) survey();
    try {
      if (safe_steps(bounds_) < wanted) make_room(bounds_);
    } catch (const Error& error) {
      throw model::Stopped("the pattern has outgrown the memory at step {}: {}", step(), error.what());
    }
    u64 count = std::min(steps, safe_steps(bounds_));
    if (count < steps && count > stride()) count -= count % stride();
    Automaton::take_steps(count);
    steps -= count;

    const i64 spread = reach_ * static_cast<i64>(std::min<u64>(count, longest_grid_side));
    const Box grid = grid_box();
    Box reached = bounds_.is_empty() ? Box{} : bounds_.grown(spread, spread);
    // Cells can come round a bounded side, or out of nothing.
    if (universe_.written.x.size > 0 && (reached.x0 < grid.x0 || reached.x1 > grid.x1))
      std::tie(reached.x0, reached.x1) = std::pair(grid.x0, grid.x1);
    if (universe_.written.y.size > 0 && (reached.y0 < grid.y0 || reached.y1 > grid.y1))
      std::tie(reached.y0, reached.y1) = std::pair(grid.y0, grid.y1);
    bounds_ =
        bounds_.is_empty() || !is_quiescent(*universe_.rule) ? (universe_.is_unbounded() ? Box{} : grid) : reached;
    population_.reset();
  }
}

void Plane::fill(const Box& box, const std::function<void(i64, std::span<u8>)>& fill) {
  if (box.is_empty()) return;
  const automata::RowFormat part(automata::shape_of(box, shape().fields));
  const automata::RowFormat whole(shape());
  std::vector<u8> row(part.bytes());
  for (i64 y = box.y0; y < box.y1; ++y) {
    std::fill(row.begin(), row.end(), 0);
    fill(y, row);
    if (std::any_of(row.begin(), row.end(), [](u8 byte) { return byte != 0; }))
      engine_->edit_row(y - corner_.y, [&](std::span<u8> target) {
        whole.copy_columns(target, box.x0 - corner_.x, part, row, 0, box.width());
      });
  }
  engine_->finish_edits();
  bounds_ = join(bounds_, box);
  population_.reset();
}

void Plane::paint(std::vector<automata::Stroke> strokes) {
  Box touched;
  for (const automata::Stroke& stroke : strokes) {
    if (stroke.value.bits >= static_cast<u64>(universe_.rule->states))
      throw UsageError("{} has the states 0 to {}, and no state {}", universe_.written.body, universe_.rule->states - 1,
                       stroke.value.as_int());
    if (stroke.value != Value{})
      touched = join(touched, meet({stroke.x0, stroke.y, stroke.x1, stroke.y + 1}, universe_.limits()));
  }
  const Box all = join(bounds_, touched);
  if (safe_steps(all) == 0) make_room(all);
  Automaton::paint(std::move(strokes));
  bounds_ = all;
  population_.reset();
}

std::string Plane::description() const {
  return fmt::format("{}, {}{}", universe_.written.text(), universe_.is_unbounded() ? "unbounded, now in " : "",
                     Automaton::description());
}

std::vector<model::Statistic> Plane::statistics() {
  survey();
  return {{"population", *population_}};
}

Box bounds_of(const kernels::Survey& survey) {
  return survey.count == 0 ? Box{} : Box{survey.x0, survey.y0, survey.x1, survey.y1};
}

kernels::Survey survey_of(automata::Rows& rows) {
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
  return found;
}

void describe_cells(automata::Rows& rows, const Box& bounds, automata::Corner corner,
                    const std::function<void(std::string_view)>& put) {
  const Box box = bounds.is_empty() ? Box{} : automata::upright(bounds.moved(corner.x, corner.y));
  const std::array numbers{box.x0, box.y0, box.width(), box.height()};
  put(system::as_chars(std::span<const i64>(numbers)));
  automata::Window(rows, bounds).visit_rows(0, box.height(), [&](i64 /*y*/, std::span<const u8> row) {
    put(system::as_chars(row));
  });
}

void Plane::write_rows(const std::function<void(std::string_view)>& put) {
  survey();
  describe_cells(*engine_, within_grid(bounds_), corner_, put);
}

u64 Plane::hash() {
  io::Hasher hasher;
  write_rows([&](std::string_view bytes) { hasher.add(bytes); });
  return hasher.digest();
}

void Plane::save(io::CheckpointWriter& checkpoint) {
  checkpoint.put_text(universe_.written.text());
  checkpoint.put_text(universe_.rule_file);
  checkpoint.put_number(seed());
  checkpoint.put_number(step());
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

void read_saved_rows(io::CheckpointReader& checkpoint, const Box& box, int states, Plane& plane) {
  plane.fill(box, [&](i64 /*y*/, std::span<u8> row) {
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
  if (universe_.is_unbounded()) survey();
  return canvas_around(bounds_.grown(4, 4));
}

model::Canvas Plane::live_canvas() const {
  if (shown_.is_empty()) survey();
  if (population_ && (shown_.is_empty() || !shown_.holds(bounds_))) {
    const i64 spare = 12 + std::max(bounds_.width(), bounds_.height()) / 8;
    shown_ = bounds_.grown(spare, spare);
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
  return engine_->render(
      shifted,
      {plane.width(), plane.height(), corner_.x - plane.x0, corner_.y - plane.y0, palette_of(*universe_.rule)[0]},
      step());
}

std::pair<automata::Window, automata::Corner> Plane::listing() {
  survey();
  const Box box = universe_.is_unbounded() ? bounds_ : universe_.limits();
  return {automata::Window(*engine_, within_grid(box), true), {box.x0, automata::upright(box).y0}};
}

model::Exporter Plane::exporter(std::string_view /*option*/, const std::filesystem::path& path) {
  automata::check_dump_format(shape(), path);
  return [this, path](io::OutputFile& file) {
    const std::string rule = universe_.standard_text();
    if (io::extension_of(path) != ".rle") {
      auto [window, first] = listing();
      automata::DumpMembers members{{"left", std::to_string(first.x)}, {"top", std::to_string(first.y)}};
      if (rule != default_rule) members.emplace_back("rule", io::json_text(rule));
      return automata::write_dump(window, path, step(), members, file);
    }
    survey();
    automata::Window window(*engine_, within_grid(bounds_));
    const Box place = automata::upright(bounds_);
    automata::write_rle(window, step(), file, {place.x0, place.y0}, rule);
    file.write(universe_.rule_to_carry(path.parent_path()));
  };
}

}  // namespace biota::host::patterns
