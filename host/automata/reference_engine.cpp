#include "host/automata/reference_engine.hpp"

#include <deque>
#include <stdexcept>

#include "dsl/hipster/interpreter.hpp"
#include "kernels/automata/live.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;

/// Runs the updater or the mapper at one cell at a time.
class CellRunner final : public hipster::Surroundings {
 public:
  CellRunner(const hipster::Program& program, const Grid& current, Grid& next, kernels::RandomKey key)
      : interpreter_(program, *this), current_(current), next_(next), key_(key) {}

  Value run(const hipster::Routine& routine, i32 x, i32 y) {
    x_ = x;
    y_ = y;
    noise_calls_ = 0;
    return interpreter_.run(routine, x, y);
  }

  Value read(int field, i64 x, i64 y) override { return current_.get(field, x, y); }
  void write(const hipster::SetField& statement, i64 x, i64 y, Value value) override {
    next_.set(statement.field, x, y, value);
  }
  Value draw(hipster::Random::Kind /*kind*/, i32 /*bound*/) override {
    return Value::of(kernels::noise(key_, x_, y_, noise_calls_++));
  }
  void count_pass(const hipster::For& /*loop*/) override { throw std::logic_error("'for' in clean code"); }

 private:
  hipster::Interpreter interpreter_;
  const Grid& current_;
  Grid& next_;
  kernels::RandomKey key_;
  i32 x_ = 0;
  i32 y_ = 0;
  i32 noise_calls_ = 0;
};

/// The sum of each 4,096 items, in the order that kernels/ordered_sum.hpp defines.
void add_segment_sums(const std::vector<f64>& items, std::vector<f64>& sums) {
  for (std::size_t first = 0; first < items.size(); first += 4096) {
    std::array<f64, 32> running{};
    for (std::size_t i = first; i < std::min(items.size(), first + 4096); ++i) running[i % 32] += items[i];
    for (std::size_t half = 16; half > 0; half /= 2) {
      for (std::size_t i = 0; i < half; ++i) running[i] += running[i + half];
    }
    sums.push_back(running[0]);
  }
}

/// The cells that `shade_live` asks about.
struct ShownCells {
  std::function<u32(kernels::Place)> colour;
  std::function<bool(kernels::Place)> is_blank;

  kernels::Place find(const kernels::Footprint& area) const {
    for (i64 y = area.y0; y < area.y1; ++y) {
      for (i64 x = area.x0; x < area.x1; ++x) {
        if (!is_blank({x, y})) return {x, y};
      }
    }
    return {-1, 0};
  }
};

class ReferenceEngine final : public Engine {
 public:
  ReferenceEngine(std::shared_ptr<const hipster::Program> program, Grid grid, u64 seed)
      : program_(std::move(program)), current_(std::move(grid)), next_(current_.shape()), seed_(seed) {}

  const Shape& shape() const override { return program_->shape; }
  std::string description() const override { return "interpreted"; }
  u64 stride() const override { return 1; }

  void advance(u64 step, u64 generations) override {
    const Shape& grid = shape();
    for (u64 generation = step; generation < step + generations; ++generation) {
      visit_rows(-grid.y.rim, grid.y.size + grid.y.rim,
                 [&](i64 y, std::span<const u8> row) { next_.write_row(y, row); });
      CellRunner runner(*program_, current_, next_, key(kernels::Stream::updater, generation));
      for (i32 y = 0; y < grid.y.size; ++y) {
        for (i32 x = 0; x < grid.x.size; ++x) runner.run(program_->updater, x, y);
      }
      std::swap(current_, next_);
    }
  }

  std::variant<i64, f64> sum(int field) override {
    if (shape().fields[field].type == Type::real) return sum_floats(field);
    u64 total = 0;
    for (i64 y = 0; y < shape().y.size; ++y) {
      for (i64 x = 0; x < shape().x.size; ++x) total += current_.get(field, x, y).as_int();
    }
    return static_cast<i64>(total);
  }

  io::Image render(const kernels::Viewport& viewport, u64 step) override {
    CellRunner runner(*program_, current_, next_, key(kernels::Stream::mapper, step));
    const auto colour_at = [&](i32 x, i32 y) { return runner.run(program_->mapper, x, y).as_int(); };
    io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
    for (std::size_t i = 0; i < image.pixels.size(); ++i) {
      image.pixels[i] = kernels::shade_pixel(viewport, shape().x.size, shape().y.size, i, colour_at);
    }
    return image;
  }

  void visit_rows(i64 first, i64 end, const RowVisitor& visit) override {
    std::vector<u8> row(RowFormat(shape()).bytes());
    for (i64 y = first; y < end; ++y) {
      current_.read_row(y, row);
      visit(y, row);
    }
  }

  void edit_row(i64 y, const RowEditor& edit) override {
    std::vector<u8> row(RowFormat(shape()).bytes());
    current_.read_row(y, row);
    edit(row);
    current_.write_row(y, row);
  }

  bool draw(const kernels::Viewport& viewport, u64 step, const model::Surface& surface) override {
    CellRunner runner(*program_, current_, next_, key(kernels::Stream::mapper, step));
    ShownCells cells{[&](kernels::Place at) { return runner.run(program_->mapper, at.x, at.y).as_int(); },
                     [&](kernels::Place at) { return is_blank(at); }};
    kernels::Viewport view = viewport;
    i64 height = shape().y.size;
    if (!past_.empty()) {
      cells = {[&](kernels::Place at) { return past_[at.y][at.x].first; },
               [&](kernels::Place at) { return past_[at.y][at.x].second; }};
      height = std::ssize(past_);
      view.top -= static_cast<f64>(most_lines_ - height);
    }
    io::Image image = io::Image::filled(view.width, view.height, 0);
    for (int i = 0; i < std::ssize(image.pixels); ++i)
      image.pixels[i] = shade_live(view, shape().x.size, height, i % view.width, i / view.width, cells);
    surface.put(image);
    return true;
  }

  void remember_line(u64 step, i64 most) override {
    CellRunner runner(*program_, current_, next_, key(kernels::Stream::mapper, step));
    past_.emplace_front();
    for (i32 x = 0; x < shape().x.size; ++x)
      past_[0].emplace_back(runner.run(program_->mapper, x, 0).as_int(), is_blank({x, 0}));
    past_.resize(std::min(std::ssize(past_), most));
    most_lines_ = most;
  }

 private:
  bool is_blank(kernels::Place at) const {
    for (int field = 0; field < shape().field_count(); ++field) {
      if (current_.get(field, at.x, at.y) != Value{}) return false;
    }
    return true;
  }

  kernels::RandomKey key(kernels::Stream stream, u64 step) const { return derive_key(stream_key(seed_, stream), step); }

  f64 sum_floats(int field) const {
    std::vector<f64> sums;
    std::vector<f64> row(shape().x.size);
    for (i64 y = 0; y < shape().y.size; ++y) {
      for (i64 x = 0; x < shape().x.size; ++x) row[x] = current_.get(field, x, y).as_float();
      add_segment_sums(row, sums);
    }
    while (sums.size() > 1) add_segment_sums(std::exchange(sums, {}), sums);
    return sums[0];
  }

  std::shared_ptr<const hipster::Program> program_;
  Grid current_;
  Grid next_;
  u64 seed_;
  /// Each cell's colour and whether it is blank, the newest line first.
  std::deque<std::vector<std::pair<u32, bool>>> past_;
  i64 most_lines_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine(std::shared_ptr<const hipster::Program> program, Grid grid, u64 seed) {
  return std::make_unique<ReferenceEngine>(std::move(program), std::move(grid), seed);
}

}  // namespace biota::host::automata
