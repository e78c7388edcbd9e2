#include "host/automata/grid_automaton.hpp"

#include <algorithm>
#include <bit>

#include "host/automata/device_store.hpp"
#include "host/automata/dump.hpp"
#include "host/automata/stacked_rows.hpp"

namespace biota::host::automata {
namespace {

void visit_with_rim(Rows& rows, const RowVisitor& visit) {
  const dsl::cell::Axis& y = rows.shape().y;
  rows.visit_rows(-y.rim, y.size + y.rim, visit);
}

class GridAutomaton final : public Automaton {
 public:
  GridAutomaton(Origin origin, std::shared_ptr<const GridProgram> program, const DenseEngine& engine)
      : Automaton(std::move(origin), engine.parts),
        program_(std::move(program)),
        grid_(engine.store),
        meter_(engine.meter) {}

  u64 hash() override { return hash_of(*grid_); }

  model::Canvas canvas() const override {
    return {static_cast<f64>(shape().x.size), static_cast<f64>(shape().y.size), 1, shape().dimensions == 1};
  }

  io::Image render(const kernels::Viewport& viewport) override {
    return renderer().render(viewport, {shape().x.size, shape().y.size}, step());
  }

  model::Exporter exporter(std::string_view /*option*/, const std::filesystem::path& path) override {
    check_dump_format(shape(), path);
    return [this, path](io::OutputFile& file) { write_dump(*grid_, path, step(), {}, file); };
  }

  model::SpaceTime space_time(const std::filesystem::path& path, u64 rows) override {
    if (shape().dimensions != 1) return Automaton::space_time(path, rows);
    check_dump_format(shape(), path);
    const auto stack = std::make_shared<StackedRows>(shape(), rows);
    return {[this, stack] { stack->add(*grid_); },
            [stack, path](io::OutputFile& file) {
              // RLE is a picture, so its first row is the top one.
              const Box all{0, 0, stack->shape().x.size, stack->shape().y.size};
              Window ordered(*stack, all, io::extension_of(path) == ".rle");
              write_dump(ordered, path, 0, {}, file);
            }};
  }

  void save(io::CheckpointWriter& checkpoint) override {
    program_->save(checkpoint);
    model::write_progress(checkpoint, *this);
    visit_with_rim(*grid_, [&](i64 /*y*/, std::span<const u8> row) { checkpoint.put_bytes(system::as_chars(row)); });
  }

  /// A line of cells is opened afresh from a checkpoint, and so forgets the rows that it shows.
  std::optional<model::Snapshot> snapshot(const model::Allocator& allocate) override {
    const std::shared_ptr<const StoredForm> form = grid_->form();
    if (!form || looks_on_the_way() || shape().dimensions == 1) return std::nullopt;
    Origin then = origin();
    then.step = step();
    const auto restore = [then, program = program_, shape = shape(), form](const u8* bulk,
                                                                           std::unique_ptr<Simulation>& simulation) {
      auto* same = dynamic_cast<GridAutomaton*>(simulation.get());
      if (same != nullptr && same->program_ == program && same->grid_->copy_in(*form, bulk))
        return same->return_to(then.step);
      Grid cells(shape);
      const RowFiller read = form->reader(shape, bulk);
      std::vector<u8> row(RowFormat(shape).bytes());
      for (i64 y = -shape.y.rim; y < shape.y.size + shape.y.rim; ++y) {
        read(y, row);
        cells.write_row(y, row);
      }
      simulation = std::make_unique<GridAutomaton>(then, program, program->make_engine(FirstCells(std::move(cells))));
    };
    return model::Snapshot{grid_->copy_out(allocate), 0, restore};
  }

  Box limits() const override { return grid_->box(); }
  bool is_y_downward() const override { return false; }
  std::pair<std::unique_ptr<Rows>, Corner> listing() override { return {grid_->window(limits(), false), Corner{}}; }

 private:
  std::vector<model::Statistic> own_statistics() override {
    return statistics_of(*meter_, program_->statistic_names, step());
  }

  /// Kernels that cannot hold a value are made afresh, for a copy of the cells that has the strokes in it.
  std::optional<CellEngine> prepare_for(std::vector<Stroke>& strokes) override {
    clip(strokes, limits());
    if (std::ranges::all_of(strokes, [&](const Stroke& each) { return grid_->can_hold(each.field, each.value); }))
      return std::nullopt;
    Grid cells(shape());
    visit_with_rim(*grid_, [&](i64 y, std::span<const u8> row) { cells.write_row(y, row); });
    for (const Stroke& stroke : std::exchange(strokes, {})) {
      for (i64 x = stroke.x0; x < stroke.x1; ++x) cells.set(stroke.field, x, stroke.y, stroke.value);
    }
    const DenseEngine engine = program_->make_engine(FirstCells(std::move(cells)));
    grid_ = engine.store;
    meter_ = engine.meter;
    return engine.parts;
  }

  /// Its snapshots share it.
  std::shared_ptr<const GridProgram> program_;
  DenseStore* grid_;
  std::shared_ptr<Meter> meter_;
};

}  // namespace

std::unique_ptr<Automaton> make_grid_automaton(Origin origin, GridProgram program, FirstCells cells) {
  const DenseEngine engine = program.make_engine(std::move(cells));
  return std::make_unique<GridAutomaton>(std::move(origin), std::make_shared<GridProgram>(std::move(program)), engine);
}

std::vector<model::Statistic> statistics_of(Meter& meter, const std::vector<std::string>& names, u64 step) {
  std::vector<model::Statistic> statistics;
  for (const Total& total : meter.measure(step)) statistics.push_back({names[statistics.size()], total});
  return statistics;
}

u64 hash_of(Rows& rows) {
  io::Hasher hasher;
  hasher.add(rows.shape().x.size);
  hasher.add(rows.shape().y.size);
  visit_with_rim(rows, [&](i64 /*y*/, std::span<const u8> row) { hasher.add(system::as_chars(row)); });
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

Grid read_cells(io::CheckpointReader& checkpoint, const Shape& saved, Grid grid) {
  const RowFormat format(saved);
  const RowFormat own_format(grid.shape());
  const std::vector<dsl::cell::Field>& own_fields = grid.shape().fields;
  const auto name = &dsl::cell::Field::name;
  const bool is_same = std::ranges::equal(saved.fields, own_fields, {}, name, name);
  std::vector<u8> row(format.bytes());
  std::vector<u8> own_row(own_format.bytes());
  for (i64 y = -saved.y.rim; y < saved.y.size + saved.y.rim; ++y) {
    checkpoint.get_values<u8>(row);
    if (!is_same) grid.read_row(y, own_row);
    for (int field = 0; field < saved.field_count(); ++field) {
      const std::size_t labels = saved.fields[field].labels.size();
      for (i64 x = -saved.x.rim; labels > 0 && x < saved.x.size + saved.x.rim; ++x) {
        if (format.value(row, field, x).bits >= labels)
          checkpoint.damaged("a cell holds a neighbour that does not exist");
      }
      const auto own = is_same ? own_fields.end() : std::ranges::find(own_fields, saved.fields[field].name, name);
      if (own == own_fields.end()) continue;
      std::ranges::copy(format.field_in(std::span(row), field),
                        own_format.field_in(std::span(own_row), static_cast<int>(own - own_fields.begin())).begin());
    }
    grid.write_row(y, is_same ? row : own_row);
  }
  checkpoint.expect_end();
  return grid;
}

}  // namespace biota::host::automata
