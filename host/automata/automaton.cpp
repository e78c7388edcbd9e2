#include "host/automata/automaton.hpp"

#include "host/automata/grid.hpp"
#include "host/automata/inspector.hpp"
#include "kernels/automata/live.hpp"

namespace biota::host::automata {

Automaton::Automaton(Origin origin, CellEngine engine)
    : origin_(std::move(origin)), engine_(std::move(engine)), step_(origin_.step) {}

std::string Automaton::description() const {
  return fmt::format("{}; {}", describe_grid(shape()), engine_.stepper->description());
}

std::optional<u64> Automaton::own_step_count() const {
  return stability_ ? std::optional(model::Until::patience) : std::nullopt;
}

std::vector<model::Statistic> Automaton::own_outcome() const {
  return stability_ ? stability_->outcome() : std::vector<model::Statistic>();
}

std::vector<model::Statistic> Automaton::statistics() {
  std::vector<model::Statistic> all = own_statistics();
  if (measures_) measures_->add_to(all, *this, step_);
  return all;
}

void Automaton::stop_when_stable(Stability::Freedom freedom) { stability_.emplace(freedom).observe(step_, store()); }

void Automaton::take_steps(u64 steps) {
  if (!stability_) return take_generations(steps);
  for (; steps > 0 && !stability_->is_stable(); --steps) {
    take_generations(1);
    stability_->observe(step_, store());
  }
}

/// The generations that a watcher of a line will see are taken one at a time.
void Automaton::take_generations(u64 steps) {
  const auto remembered = static_cast<u64>(past_lines_);
  while (steps > 0) {
    const bool is_shown = steps <= remembered;
    const u64 unseen = measures_ ? measures_->prepare(*this, step_, steps) : steps;
    steps -= take_some_generations(std::min(unseen, is_shown ? 1 : steps - remembered));
    if (is_shown) live_view().remember_line(step_, past_lines_);
  }
  warn_of_non_finite();
}

u64 Automaton::take_some_generations(u64 most) {
  const u64 taken = engine_.stepper->advance(step_, most);
  step_ += taken;
  updates_ += engine_.stepper->take_updates().value_or(taken * shape().cells());
  return taken;
}

void Automaton::return_to(u64 step) {
  step_ = step;
  has_warned_ = false;
  engine_.stepper->forget_non_finite();
}

void Automaton::warn_of_non_finite() {
  const std::optional<kernels::NonFinite> found = engine_.stepper->first_non_finite();
  // A faulty GPU may report any field at all.
  if (!found || found->field >= shape().field_count() || std::exchange(has_warned_, true)) return;
  warn_of(origin_.warn, fmt::format("the field '{}' turned to NaN or infinity at step {}, with seed {}",
                                    shape().fields[found->field].name, found->step, seed()));
}

std::vector<Value> Automaton::cell(i64 x, i64 y) {
  const Box box{x, y, x + 1, y + 1};
  std::vector<Value> values(limits().holds(box) ? shape().fields.size() : 0);
  const std::unique_ptr<Rows> stored = store().window(box, false);
  stored->visit_rows(0, stored->shape().y.size, [&](i64 /*y*/, std::span<const u8> row) {
    for (int field = 0; field < shape().field_count(); ++field)
      values[field] = RowFormat(stored->shape()).value(row, field, 0);
  });
  return values;
}

void Automaton::paint(std::vector<Stroke> strokes) {
  for (Stroke& stroke : strokes)
    stroke.value = rounded(shape().fields[stroke.field].type, stroke.value, shape().precision);
  if (std::optional<CellEngine> other = prepare_for(strokes)) engine_ = std::move(*other);
  store().paint(std::move(strokes));
  if (past_lines_ > 0) live_view().remember_line(step_, past_lines_);
  if (stability_) stability_->forget();
}

std::unique_ptr<model::Inspector> Automaton::new_inspector() {
  return origin_.wrap_inspector ? origin_.wrap_inspector(*this, make_inspector(*this)) : make_inspector(*this);
}

LiveView& Automaton::live_view() const {
  if (!engine_.live_view) throw Error("a grid that is split cannot be watched");
  return *engine_.live_view;
}

void Automaton::keep_past(i64 lines) {
  past_lines_ = lines;
  live_view().remember_line(step_, lines);
}

bool Automaton::draw(const kernels::Viewport& viewport, const model::Surface& surface) {
  return live_view().draw(viewport, colour_beyond(), step_, surface);
}

u32 Automaton::colour_beyond() const { return kernels::beyond_grid_colour; }

}  // namespace biota::host::automata
