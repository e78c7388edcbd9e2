#include "host/automata/automaton.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "host/automata/dump.hpp"
#include "host/automata/inspector.hpp"
#include "host/automata/stacked_rows.hpp"
#include "kernels/automata/live.hpp"

namespace biota::host::automata {

Automaton::Automaton(Origin origin, std::unique_ptr<CellEngine> engine)
    : engine_(std::move(engine)), origin_(std::move(origin)), step_(origin_.step) {}

Automaton::~Automaton() = default;

std::string Automaton::description() const {
  return fmt::format("{}; {}", describe_grid(shape()), engine_->description());
}

std::optional<u64> Automaton::own_step_count() const {
  constexpr u64 patience = 100'000;
  return stability_ ? std::optional(patience) : std::nullopt;
}

std::vector<model::Statistic> Automaton::outcome() const {
  return stability_ ? stability_->outcome() : std::vector<model::Statistic>();
}

void Automaton::stop_when_stable(Stability::Freedom freedom) {
  stability_.emplace(freedom);
  observe_stability();
}

void Automaton::observe_stability() { stability_->observe(step_, *engine_, surveyed_box(), corner_); }

void Automaton::advance(u64 steps) {
  if (!stability_) return take_steps(steps);
  for (; steps > 0 && !stability_->is_stable(); --steps) {
    take_steps(1);
    observe_stability();
  }
}

void Automaton::take_steps(u64 steps) {
  const u64 remembered = std::min<u64>(steps, past_lines_);
  engine_->advance(step_, steps - remembered);
  step_ += steps - remembered;
  for (u64 i = 0; i < remembered; ++i) {
    engine_->advance(step_, 1);
    engine_->remember_line(++step_, past_lines_);
  }
  updates_ += steps * shape().cells();
}

std::vector<model::Statistic> Automaton::statistics() {
  std::vector<model::Statistic> sums;
  for (int field = 0; field < shape().field_count(); ++field) {
    sums.push_back({shape().fields[field].name, engine_->sum(field)});
    if (f64* real = std::get_if<f64>(&sums.back().value)) *real = Value::of(*real).as_float();
  }
  return sums;
}

u64 hash_of(Rows& rows) {
  const Shape& shape = rows.shape();
  io::Hasher hasher;
  hasher.add(shape.x.size);
  hasher.add(shape.y.size);
  rows.visit_rows(-shape.y.rim, shape.y.size + shape.y.rim,
                  [&](i64 /*y*/, std::span<const u8> row) { hasher.add(system::as_chars(row)); });
  return hasher.digest();
}

std::vector<model::Statistic> sums_of(Rows& rows) {
  const Shape& shape = rows.shape();
  const RowFormat format(shape);
  std::vector<model::Statistic> sums;
  for (int field = 0; field < shape.field_count(); ++field) {
    i64 sum = 0;
    rows.visit_rows(0, shape.y.size, [&](i64 /*y*/, std::span<const u8> row) {
      if (shape.fields[field].type == Type::boolean && shape.x.rim == 0) {
        for (const u64 word : as_values<const u64>(format.field_in(row, field))) sum += std::popcount(word);
      } else {
        for (i64 x = 0; x < shape.x.size; ++x) sum += format.value(row, field, x).as_int();
      }
    });
    sums.push_back({shape.fields[field].name, sum});
  }
  return sums;
}

model::Canvas Automaton::canvas() const {
  return {static_cast<f64>(shape().x.size), static_cast<f64>(shape().y.size), 1, shape().dimensions == 1};
}

model::Exporter Automaton::exporter(std::string_view /*option*/, const std::filesystem::path& path) {
  check_dump_format(shape(), path);
  return [this, path](io::OutputFile& file) { write_dump(*engine_, path, step_, {}, file); };
}

model::SpaceTime Automaton::space_time(const std::filesystem::path& path, u64 rows) {
  if (shape().dimensions != 1) return Simulation::space_time(path, rows);
  check_dump_format(shape(), path);
  const auto stack = std::make_shared<StackedRows>(shape(), rows);
  return {[this, stack] { stack->add(*engine_); },
          [stack, path](io::OutputFile& file) {
            // RLE is a picture, so its first row is the top one.
            const Box all{0, 0, stack->shape().x.size, stack->shape().y.size};
            Window ordered(*stack, all, io::extension_of(path) == ".rle");
            write_dump(ordered, path, 0, {}, file);
          }};
}

void Automaton::save(io::CheckpointWriter& checkpoint) {
  origin_.save_program(checkpoint);
  checkpoint.put_number(origin_.seed);
  checkpoint.put_number(step_);
  visit_every_row([&](i64 /*y*/, std::span<const u8> row) { checkpoint.put_bytes(system::as_chars(row)); });
}

std::unique_ptr<model::Inspector> Automaton::new_inspector() { return make_inspector(*this); }

void Automaton::visit_every_row(const RowVisitor& visit) {
  engine_->visit_rows(-shape().y.rim, shape().y.size + shape().y.rim, visit);
}

std::vector<Value> Automaton::cell(i64 x, i64 y) {
  std::vector<Value> values;
  x -= corner_.x;
  y -= corner_.y;
  if (x < 0 || x >= shape().x.size || y < 0 || y >= shape().y.size) {
    values.resize(limits().holds(Box{x, y, x + 1, y + 1}.moved(corner_.x, corner_.y)) ? shape().fields.size() : 0);
    return values;
  }
  engine_->visit_rows(y, y + 1, [&](i64 /*y*/, std::span<const u8> row) {
    for (int field = 0; field < shape().field_count(); ++field)
      values.push_back(RowFormat(shape()).value(row, field, x));
  });
  return values;
}

void Automaton::paint(std::vector<Stroke> strokes) {
  for (Stroke& stroke : strokes) {
    stroke.y -= corner_.y;
    stroke.x0 = std::max<i64>(stroke.x0 - corner_.x, 0);
    stroke.x1 = std::min(stroke.x1 - corner_.x, shape().x.size);
  }
  std::erase_if(strokes,
                [&](const Stroke& each) { return each.x0 >= each.x1 || each.y < 0 || each.y >= shape().y.size; });
  std::stable_sort(strokes.begin(), strokes.end(), [](const Stroke& a, const Stroke& b) { return a.y < b.y; });

  if (std::all_of(strokes.begin(), strokes.end(),
                  [&](const Stroke& each) { return engine_->can_hold(each.field, each.value); })) {
    const RowFormat format(shape());
    for (auto stroke = strokes.begin(); stroke != strokes.end();) {
      engine_->edit_row(stroke->y, [&](std::span<u8> row) {
        for (const i64 y = stroke->y; stroke != strokes.end() && stroke->y == y; ++stroke) {
          for (i64 x = stroke->x0; x < stroke->x1; ++x) format.set(row, stroke->field, x, stroke->value);
        }
      });
    }
    engine_->finish_edits();
  } else {
    Grid grid(shape());
    visit_every_row([&](i64 y, std::span<const u8> row) { grid.write_row(y, row); });
    for (const Stroke& stroke : strokes) {
      for (i64 x = stroke.x0; x < stroke.x1; ++x) grid.set(stroke.field, x, stroke.y, stroke.value);
    }
    engine_ = origin_.make_engine(std::move(grid));
  }
  if (past_lines_ > 0) engine_->remember_line(step_, past_lines_);
  if (stability_) stability_->forget();
}

void Automaton::keep_past(i64 lines) {
  past_lines_ = lines;
  engine_->remember_line(step_, lines);
}

bool Automaton::draw(const kernels::Viewport& viewport, const model::Surface& surface) {
  kernels::Viewport shifted = viewport;
  shifted.left -= static_cast<f64>(corner_.x);
  shifted.top -= static_cast<f64>(corner_.y);
  return engine_->draw(shifted, colour_beyond(), step_, surface);
}

u32 Automaton::colour_beyond() const { return kernels::beyond_grid_colour; }

Grid read_cells(io::CheckpointReader& checkpoint, const Shape& shape) { return read_cells(checkpoint, Grid(shape)); }

Grid read_cells(io::CheckpointReader& checkpoint, Grid grid) {
  const Shape& shape = grid.shape();
  const RowFormat format(shape);
  std::vector<u8> row(format.bytes());
  for (i64 y = -shape.y.rim; y < shape.y.size + shape.y.rim; ++y) {
    checkpoint.get_values<u8>(row);
    grid.write_row(y, row);
    for (int field = 0; field < shape.field_count(); ++field) {
      const std::size_t labels = shape.fields[field].labels.size();
      for (i64 x = -shape.x.rim; labels > 0 && x < shape.x.size + shape.x.rim; ++x) {
        if (format.value(row, field, x).bits >= labels)
          checkpoint.damaged("a cell holds a neighbour that does not exist");
      }
    }
  }
  checkpoint.expect_end();
  return grid;
}

}  // namespace biota::host::automata
