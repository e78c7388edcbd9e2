#include "host/automata/automaton.hpp"

#include <fmt/core.h>

#include "host/automata/dump.hpp"

namespace biota::host::automata {
namespace {

class Automaton final : public model::Simulation {
 public:
  Automaton(Origin origin, std::unique_ptr<Engine> engine)
      : origin_(std::move(origin)), engine_(std::move(engine)), shape_(engine_->shape()), step_(origin_.step) {}

  std::string_view kind() const override { return origin_.kind; }
  std::string description() const override {
    return fmt::format("{}; {}", describe_grid(shape_), engine_->description());
  }
  u64 seed() const override { return origin_.seed; }
  u64 step() const override { return step_; }
  u64 updates() const override { return (step_ - origin_.step) * shape_.cells(); }
  u64 stride() const override { return engine_->stride(); }

  void advance(u64 steps) override {
    engine_->advance(step_, steps);
    step_ += steps;
  }

  std::vector<model::Statistic> statistics() override {
    std::vector<model::Statistic> sums;
    for (int field = 0; field < shape_.field_count(); ++field) {
      sums.push_back({shape_.fields[field].name, engine_->sum(field)});
      if (f64* real = std::get_if<f64>(&sums.back().value)) *real = Value::of(*real).as_float();
    }
    return sums;
  }

  u64 hash() override {
    io::Hasher hasher;
    hasher.add(shape_.x.size);
    hasher.add(shape_.y.size);
    visit_every_row([&](i64 /*y*/, std::span<const u8> row) { hasher.add(system::as_chars(row)); });
    return hasher.digest();
  }

  model::Canvas canvas() const override {
    return {static_cast<f64>(shape_.x.size), static_cast<f64>(shape_.y.size), 1, shape_.dimensions == 1};
  }

  io::Image render(const kernels::Viewport& viewport) override { return engine_->render(viewport, step_); }

  model::Exporter exporter(std::string_view /*option*/, const std::filesystem::path& path) override {
    return dump_exporter(*engine_, path, [this] { return step_; });
  }

  void save(io::CheckpointWriter& checkpoint) override {
    origin_.save_program(checkpoint);
    checkpoint.put_number(origin_.seed);
    checkpoint.put_number(step_);
    visit_every_row([&](i64 /*y*/, std::span<const u8> row) { checkpoint.put_bytes(system::as_chars(row)); });
  }

 private:
  void visit_every_row(const RowVisitor& visit) {
    engine_->visit_rows(-shape_.y.rim, shape_.y.size + shape_.y.rim, visit);
  }

  Origin origin_;
  std::unique_ptr<Engine> engine_;
  const Shape& shape_;
  u64 step_;
};

}  // namespace

std::unique_ptr<model::Simulation> make_automaton(Origin origin, std::unique_ptr<Engine> engine) {
  return std::make_unique<Automaton>(std::move(origin), std::move(engine));
}

Grid read_cells(io::CheckpointReader& checkpoint, const Shape& shape) {
  Grid grid(shape);
  const RowFormat format(shape);
  std::vector<u8> row(format.bytes());
  for (i64 y = -shape.y.rim; y < shape.y.size + shape.y.rim; ++y) {
    checkpoint.get_bytes(as_values<char>(std::span(row)));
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
