#include "host/patterns/growing_grid.hpp"

#include <algorithm>

#include "dsl/rules/interpreter.hpp"
#include "dsl/rules/lower.hpp"
#include "host/automata/compiled_engine.hpp"
#include "host/automata/reference_engine.hpp"
#include "host/automata/split_engine.hpp"
#include "host/automata/window.hpp"

namespace biota::host::patterns {
namespace {

using automata::Corner;
using automata::Shape;
using automata::Value;

Shape grid_shape(const Universe& universe, const Box& box) {
  if (std::max(box.width(), box.height()) > longest_grid_side)
    throw Error("a grid of {} x {} cells is past the limit of 2^30 to a side", box.width(), box.height());
  Shape shape = automata::shape_of(box, {field_of(*universe.rule)});
  const dsl::rules::RuleString& written = universe.written;
  shape.x.cyclic = written.x.cyclic && written.x.size > 0 && written.seams.are_plain();
  shape.y.cyclic = written.y.cyclic && written.y.size > 0 && written.seams.are_plain();
  return shape;
}

class ReferenceRule final : public automata::CellRule {
 public:
  explicit ReferenceRule(Universe universe) : universe_(std::move(universe)), palette_(palette_of(*universe_.rule)) {}

  void update(const automata::Grid& current, automata::Grid& next, automata::Generation generation) override {
    const i32 before = is_alive_at(universe_.background, generation.step) ? 1 : 0;
    const i32 after = is_alive_at(universe_.background, generation.step + 1) ? 1 : 0;
    for (i64 y = 0; y < current.shape().y.size; ++y) {
      for (i64 x = 0; x < current.shape().x.size; ++x) {
        const auto state_at = [&](dsl::cell::Offset at) { return stored_at(current, x + at.x, y + at.y) ^ before; };
        next.set(0, x, y, Value::of(next_state(*universe_.rule, state_at) ^ after));
      }
    }
  }

  Mapper mapper(const automata::Grid& current, automata::Generation /*generation*/) override {
    return [this, &current](i32 x, i32 y) { return palette_[current.get(0, x, y).as_int()]; };
  }

 private:
  i32 stored_at(const automata::Grid& grid, i64 x, i64 y) const {
    const kernels::Seams& seams = universe_.written.seams;
    if (seams.are_plain()) return grid.get(0, x, y).as_int();
    const i64 top = grid.shape().y.size - 1;
    const kernels::SurfacePlace cell = seams.cell_at({x, top - y}, grid.shape().x.size, top + 1);
    return grid.get(0, cell.column, top - cell.row).as_int();
  }

  Universe universe_;
  std::vector<u32> palette_;
};

/// It moves each call between the model's coordinates and those of the dense engine inside it.
class GrowingGrid final : public automata::CellStore,
                          public automata::Stepper,
                          public automata::Renderer,
                          public automata::LiveView {
 public:
  GrowingGrid(Universe universe, const Box& room, const device::Backend& backend)
      : universe_(std::move(universe)),
        reach_(reach_of(*universe_.rule)),
        is_interpreted_(!backend.device),
        has_border_(!is_interpreted_ && !universe_.written.seams.are_plain()),
        held_(roomy(room)) {
    const dsl::rules::Rule& rule = *universe_.rule;
    const Shape shape = grid_shape(universe_, held_);
    if (backend.ranks && universe_.is_unbounded())
      throw Error("an unbounded plane cannot be split over ranks. Give --size WxH");
    if (backend.ranks && !universe_.written.seams.are_plain())
      throw Error("a grid that is shifted or twisted cannot be split over ranks");
    if (backend.ranks) const automata::Band checked(shape, backend);  // It refuses the reference.
    inner_ = is_interpreted_
                 ? make_reference_engine(std::make_shared<ReferenceRule>(universe_), automata::Grid(shape), 0)
                 : automata::make_blank_engine(automaton_of(universe_), {range_of(rule)}, shape,
                                               universe_.stays_blank(), backend);
  }

  bool can_be_watched() const { return inner_.parts.live_view != nullptr; }

  const Shape& shape() const override { return inner_.store->shape(); }

  automata::LiveCells live_cells(bool with_digest) override {
    if (population_ && !with_digest) return {bounds_, *population_};
    automata::LiveCells live = automata::live_cells_of(inner_.store->survey(
        within_grid(bounds_), with_digest ? std::optional(Corner{held_.x0, held_.y0}) : std::nullopt));
    if (live.count > 0) live.bounds = live.bounds.moved(held_.x0, held_.y0);
    bounds_ = live.bounds;
    population_ = live.count;
    return live;
  }

  std::unique_ptr<automata::Rows> window(const Box& box, bool flipped) override {
    return inner_.store->window(within_grid(box), flipped);
  }

  void paint(std::vector<automata::Stroke> strokes) override {
    automata::clip(strokes, universe_.limits());
    Box all = bounds_;
    for (const automata::Stroke& stroke : strokes) {
      if (stroke.value != Value{}) all = join(all, {stroke.x0, stroke.y, stroke.x1, stroke.y + 1});
    }
    if (safe_steps(all) == 0) make_room(all);
    for (automata::Stroke& stroke : strokes)
      stroke = {stroke.y - held_.y0, stroke.x0 - held_.x0, stroke.x1 - held_.x0, stroke.field, stroke.value};
    inner_.store->paint(std::move(strokes));
    note_change(all);
  }

  void fill(const Box& box, const automata::RowFiller& filler) override {
    inner_.store->fill(within_grid(box), [&](i64 y, std::span<u8> row) { filler(y + held_.y0, row); });
    note_change(join(bounds_, box));
  }

  /// An unbounded grid would have to take back its size and its place too.
  std::shared_ptr<const automata::StoredForm> form() const override {
    return universe_.is_unbounded() ? nullptr : inner_.store->form();
  }

  system::Pages copy_out(const model::Allocator& allocate) const override { return inner_.store->copy_out(allocate); }

  bool copy_in(const automata::StoredForm& form, const u8* bytes) override {
    note_change(held_);
    return inner_.store->copy_in(form, bytes);
  }

  std::string description() const override { return inner_.parts.stepper->description(); }
  u64 stride() const override { return inner_.parts.stepper->stride(); }
  std::vector<model::Statistic> counters() override { return inner_.parts.stepper->counters(); }
  tuning::Tunable* tunable() override { return inner_.parts.stepper->tunable(); }

  u64 advance(u64 step, u64 most) override {
    // The grid is grown once the cells are this near to its edge, so that the surveys which look for that are few.
    constexpr i64 least_margin = 96;
    const u64 wanted = std::min(most, std::max<u64>(stride(), is_interpreted_ ? 1 : least_margin / reach_));
    if (safe_steps(bounds_) < wanted) live_cells(false);
    try {
      if (safe_steps(bounds_) < wanted) make_room(bounds_);
    } catch (const Error& error) {
      throw model::Stopped("the pattern has outgrown the memory at step {}: {}", step, error.what());
    }
    u64 count = std::min(most, safe_steps(bounds_));
    if (count < most && count > stride()) count -= count % stride();
    count = has_border_ ? advance_with_border(step, count) : inner_.parts.stepper->advance(step, count);
    note_change(bounds_after(count));
    return count;
  }

  io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) override {
    return inner_.parts.renderer->render(
        viewport,
        {backdrop.width, backdrop.height, backdrop.corner_x + held_.x0, backdrop.corner_y + held_.y0, backdrop.colour},
        step);
  }

  bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) override {
    kernels::Viewport shifted = viewport;
    shifted.left -= static_cast<f64>(held_.x0);
    shifted.top -= static_cast<f64>(held_.y0);
    return inner_.parts.live_view->draw(shifted, beyond, step, surface);
  }

  void remember_line(u64 step, i64 most) override { inner_.parts.live_view->remember_line(step, most); }

 private:
  Box within_grid(const Box& box) const {
    return meet(meet(box, universe_.limits()), held_).moved(-held_.x0, -held_.y0);
  }

  u64 advance_with_border(u64 step, u64 count) const {
    for (u64 done = 0; done < count; ++done) {
      inner_.fill_border(universe_.written.seams, false);
      inner_.parts.stepper->advance(step + done, 1);
    }
    inner_.fill_border(universe_.written.seams, true);
    return count;
  }

  void note_change(const Box& bounds) {
    bounds_ = bounds;
    population_.reset();
  }

  /// The box with room to spare. Blank cells cost compiled kernels next to nothing, and the reference as much as any.
  Box roomy(const Box& given) const {
    // On a device, the grid's corner moves sideways only by multiples of this.
    constexpr i64 column_unit = 256;
    const Box box = given.is_empty() ? Box{0, 0, 1, 1} : given;
    constexpr i64 most_spare = 8192;
    const i64 cushion = std::max<i64>(is_interpreted_ ? 8 : 256, 4 * reach_);
    const i64 spare_x = cushion + std::min(box.width() / 8, most_spare);
    const i64 spare_y = cushion + std::min(box.height() / 8, most_spare);
    Box room = has_border_ ? universe_.limits().grown(1, 1) : universe_.limits();
    if (universe_.written.x.size == 0) {
      const i64 unit = is_interpreted_ ? 1 : column_unit;
      room.x0 = kernels::floor_divide(box.x0 - spare_x, unit) * unit;
      room.x1 = box.x1 + spare_x;
    }
    if (universe_.written.y.size == 0) std::tie(room.y0, room.y1) = std::pair(box.y0 - spare_y, box.y1 + spare_y);
    return room;
  }

  /// The steps that can be taken before a cell within `box` could affect one beyond the grid.
  u64 safe_steps(const Box& box) const {
    i64 margin = std::numeric_limits<i64>::max();
    if (!box.is_empty() && universe_.written.x.size == 0)
      margin = std::min({margin, box.x0 - held_.x0, held_.x1 - box.x1});
    if (!box.is_empty() && universe_.written.y.size == 0)
      margin = std::min({margin, box.y0 - held_.y0, held_.y1 - box.y1});
    return std::max<i64>(margin, 0) / reach_;
  }

  /// Gives the grid room to spare around `box`, which holds every live cell.
  void make_room(const Box& box) {
    const Box room = roomy(box);
    inner_.resize(grid_shape(universe_, room), within_grid(bounds_), {held_.x0 - room.x0, held_.y0 - room.y0});
    held_ = room;
  }

  /// Where live cells can have got to in that many steps.
  Box bounds_after(u64 steps) const {
    if (bounds_.is_empty() || !universe_.stays_blank() || !universe_.written.seams.are_plain())
      return universe_.is_unbounded() ? Box{} : held_;
    const i64 spread = reach_ * static_cast<i64>(std::min<u64>(steps, longest_grid_side));
    Box reached = bounds_.grown(spread, spread);
    // Cells can come round a bounded side.
    if (universe_.written.x.size > 0 && (reached.x0 < held_.x0 || reached.x1 > held_.x1))
      std::tie(reached.x0, reached.x1) = std::pair(held_.x0, held_.x1);
    if (universe_.written.y.size > 0 && (reached.y0 < held_.y0 || reached.y1 > held_.y1))
      std::tie(reached.y0, reached.y1) = std::pair(held_.y0, held_.y1);
    return reached;
  }

  Universe universe_;
  i64 reach_;
  bool is_interpreted_;
  /// See kernels/automata/seams.hpp.
  bool has_border_;
  /// Where the grid is in the model.
  Box held_;
  automata::DenseEngine inner_;
  /// Every live cell is within it. It is exact while there is a population.
  Box bounds_;
  std::optional<i64> population_;
};

}  // namespace

Shape planned_shape(const Universe& universe) {
  constexpr i64 long_side = 4096;
  return grid_shape(universe, {0, 0, universe.written.x.size == 0 ? long_side : universe.written.x.size,
                               universe.written.y.size == 0 ? long_side : universe.written.y.size});
}

dsl::cell::Automaton automaton_of(const Universe& universe) {
  const Shape shape = planned_shape(universe);
  return universe.has_rule_as_data ? lower_as_data(*universe.rule, shape) : lower(universe.phases(), shape);
}

automata::CellEngine make_growing_grid(const Universe& universe, const Box& room, const device::Backend& backend) {
  const auto grid = std::make_shared<GrowingGrid>(universe, room, backend);
  return {grid, grid, grid, grid->can_be_watched() ? grid : nullptr};
}

}  // namespace biota::host::patterns
