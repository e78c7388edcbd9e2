#include "host/automata/reference_engine.hpp"

#include <cmath>

#include <deque>

#include "kernels/automata/live.hpp"

namespace biota::host::automata {
namespace {

/// The cells that `shade_live` asks about.
struct ShownCells {
  std::function<u32(kernels::CellPlace)> colour;
  std::function<bool(kernels::CellPlace)> is_blank;

  kernels::CellPlace find(const kernels::Footprint& area) const {
    for (i64 y = area.y0; y < area.y1; ++y) {
      for (i64 x = area.x0; x < area.x1; ++x) {
        if (!is_blank({x, y})) return {x, y};
      }
    }
    return {-1, 0};
  }
};

class ReferenceStore final : public DenseStore {
 public:
  explicit ReferenceStore(Grid grid) : cells(std::move(grid)) {}

  const Shape& shape() const override { return cells.shape(); }

  kernels::Survey survey(const Box& within, std::optional<Corner> digest_from) override {
    kernels::Survey found;
    for (i64 y = within.y0; y < within.y1; ++y) {
      for (i64 x = within.x0; x < within.x1; ++x) {
        for (int field = 0; digest_from && field < shape().field_count(); ++field)
          found.digest.add(cells.get(field, x, y).bits,
                           static_cast<u64>(x + digest_from->x) * shape().field_count() + field, y + digest_from->y);
        if (is_blank({x, y})) continue;
        found.include(x, x + 1, y);
        ++found.count;
      }
    }
    return found;
  }

  void resize(const Shape& new_shape, const Box& kept, Corner shift) {
    Grid moved(new_shape);
    for (int field = 0; field < new_shape.field_count(); ++field) {
      for (i64 y = kept.y0; y < kept.y1; ++y) {
        for (i64 x = kept.x0; x < kept.x1; ++x) moved.set(field, x + shift.x, y + shift.y, cells.get(field, x, y));
      }
    }
    cells = std::move(moved);
  }

  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    std::vector<u8> row(RowFormat(shape()).bytes());
    for (i64 y = first; y < end; ++y) {
      cells.read_row(y, row);
      visit(y, row);
    }
  }

  void edit_row(i64 y, const RowEditor& edit) override {
    std::vector<u8> row(RowFormat(shape()).bytes());
    cells.read_row(y, row);
    edit(row);
    cells.write_row(y, row);
  }

  bool is_blank(kernels::CellPlace at) const {
    for (int field = 0; field < shape().field_count(); ++field) {
      if (cells.get(field, at.x, at.y) != Value{}) return false;
    }
    return true;
  }

  Grid cells;
};

/// What the parts that use the rule have in common.
struct InterpretedCells {
  std::shared_ptr<ReferenceStore> store;
  std::shared_ptr<CellRule> rule;
  u64 seed;

  /// It remembers its last answer, since the next pixel often shows the same cell.
  CellRule::Mapper mapper(u64 step) const {
    CellRule::Mapper colour_at =
        rule->mapper(store->cells, {step, derive_key(stream_key(seed, kernels::Stream::mapper), step)});
    return [colour_at = std::move(colour_at), last = std::pair(-1, -1), colour = u32{}](i32 x, i32 y) mutable {
      if (std::exchange(last, {x, y}) != std::pair(x, y)) colour = colour_at(x, y);
      return colour;
    };
  }
};

bool turns_non_finite(const Grid& before, const Grid& after, int field) {
  const Shape& shape = before.shape();
  for (i64 y = 0; y < shape.y.size && shape.fields[field].type == Type::real; ++y) {
    for (i64 x = 0; x < shape.x.size; ++x) {
      if (!std::isfinite(after.get(field, x, y).as_float()) && std::isfinite(before.get(field, x, y).as_float()))
        return true;
    }
  }
  return false;
}

class ReferenceStepper final : public Stepper, public Meter {
 public:
  explicit ReferenceStepper(InterpretedCells model) : model_(std::move(model)), next_(model_.store->shape()) {}

  std::string description() const override { return "interpreted"; }
  u64 stride() const override { return 1; }

  u64 advance(u64 step, u64 /*most*/) override {
    ReferenceStore& store = *model_.store;
    const Shape& shape = store.shape();
    store.visit_rows(-shape.y.rim, shape.y.size + shape.y.rim,
                     [&](i64 y, std::span<const u8> row) { next_.write_row(y, row); });
    model_.rule->update(store.cells, next_,
                        {step, derive_key(stream_key(model_.seed, kernels::Stream::updater), step)});
    for (int field = 0; field < shape.field_count() && !non_finite_; ++field) {
      if (turns_non_finite(store.cells, next_, field)) non_finite_ = {step + 1, field};
    }
    std::swap(store.cells, next_);
    return 1;
  }

  std::optional<kernels::NonFinite> first_non_finite() const override { return non_finite_; }

  std::vector<Total> measure(u64 step) override { return model_.rule->measure(model_.store->cells, step); }

  void use_for_next(Grid grid) { next_ = std::move(grid); }

 private:
  InterpretedCells model_;
  Grid next_;
  std::optional<kernels::NonFinite> non_finite_;
};

class ReferencePainter final : public Renderer, public LiveView {
 public:
  explicit ReferencePainter(InterpretedCells model) : model_(std::move(model)) {}

  io::Image render(const kernels::Viewport& viewport, const kernels::Backdrop& backdrop, u64 step) override {
    const CellRule::Mapper colour_at = model_.mapper(step);
    io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
    for (std::size_t i = 0; i < image.pixels.size(); ++i) {
      image.pixels[i] = kernels::sample_plane(viewport, backdrop, shape().x.size, shape().y.size, i, colour_at).mean();
    }
    return image;
  }

  bool draw(const kernels::Viewport& viewport, u32 beyond, u64 step, const model::Surface& surface) override {
    const CellRule::Mapper colour_at = model_.mapper(step);
    ShownCells cells{[&](kernels::CellPlace at) { return colour_at(at.x, at.y); },
                     [&](kernels::CellPlace at) { return model_.store->is_blank(at); }};
    kernels::Viewport view = viewport;
    i64 height = shape().y.size;
    if (!past_.empty()) {
      cells = {[&](kernels::CellPlace at) { return past_[at.y][at.x].first; },
               [&](kernels::CellPlace at) { return past_[at.y][at.x].second; }};
      height = std::ssize(past_);
      view.top -= static_cast<f64>(most_lines_ - height);
    }
    io::Image image = io::Image::filled(view.width, view.height, 0);
    for (int i = 0; i < std::ssize(image.pixels); ++i)
      image.pixels[i] = shade_live(view, shape().x.size, height, beyond, i % view.width, i / view.width, cells);
    surface.put(image);
    return true;
  }

  void remember_line(u64 step, i64 most) override {
    const CellRule::Mapper colour_at = model_.mapper(step);
    past_.emplace_front();
    for (i32 x = 0; x < shape().x.size; ++x) past_[0].emplace_back(colour_at(x, 0), model_.store->is_blank({x, 0}));
    past_.resize(std::min(std::ssize(past_), most));
    most_lines_ = most;
  }

 private:
  const Shape& shape() const { return model_.store->shape(); }

  InterpretedCells model_;
  /// Each cell's colour and whether it is blank, the newest line first.
  std::deque<std::vector<std::pair<u32, bool>>> past_;
  i64 most_lines_ = 0;
};

}  // namespace

DenseEngine make_reference_engine(std::shared_ptr<CellRule> rule, Grid grid, u64 seed) {
  const auto store = std::make_shared<ReferenceStore>(std::move(grid));
  const InterpretedCells model{store, std::move(rule), seed};
  const auto stepper = std::make_shared<ReferenceStepper>(model);
  const auto painter = std::make_shared<ReferencePainter>(model);
  return {{store, stepper, painter, painter},
          store.get(),
          stepper,
          [store, stepper](const Shape& shape, const Box& kept, Corner shift) {
            Grid next(shape);
            store->resize(shape, kept, shift);
            stepper->use_for_next(std::move(next));
          }};
}

}  // namespace biota::host::automata
