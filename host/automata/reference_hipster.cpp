// Hipster for the reference engine.
#include <stdexcept>

#include "dsl/hipster/interpreter.hpp"
#include "host/automata/reference_engine.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;

/// Runs the updater or the mapper at one cell at a time.
class CellRunner final : public hipster::Surroundings {
 public:
  CellRunner(const hipster::Program& program, const Grid& current, Grid* next, kernels::RandomKey key)
      : interpreter_(program, *this), current_(current), next_(next), key_(key) {}

  Value run(const hipster::Routine& routine, i32 x, i32 y) {
    x_ = x;
    y_ = y;
    noise_calls_ = 0;
    return interpreter_.run(routine, x, y);
  }

  Value read(int field, i64 x, i64 y) override { return current_.get(field, x, y); }
  void write(const hipster::SetField& statement, i64 x, i64 y, Value value) override {
    next_->set(statement.field, x, y, value);
  }
  Value draw(hipster::Random::Kind /*kind*/, i32 /*bound*/) override {
    return Value::of(kernels::noise(key_, x_, y_, noise_calls_++));
  }
  void count_pass(const hipster::For& /*loop*/) override { throw std::logic_error("'for' in clean code"); }

 private:
  hipster::Interpreter interpreter_;
  const Grid& current_;
  /// Null for the mapper, which writes nothing.
  Grid* next_;
  kernels::RandomKey key_;
  i32 x_ = 0;
  i32 y_ = 0;
  i32 noise_calls_ = 0;
};

class HipsterRule final : public CellRule {
 public:
  explicit HipsterRule(std::shared_ptr<const hipster::Program> program) : program_(std::move(program)) {}

  void update(const Grid& current, Grid& next, kernels::RandomKey key) override {
    CellRunner runner(*program_, current, &next, key);
    for (i32 y = 0; y < current.shape().y.size; ++y) {
      for (i32 x = 0; x < current.shape().x.size; ++x) runner.run(program_->updater, x, y);
    }
  }

  Mapper mapper(const Grid& current, kernels::RandomKey key) override {
    return [this, runner = std::make_shared<CellRunner>(*program_, current, nullptr, key)](i32 x, i32 y) {
      return runner->run(program_->mapper, x, y).as_int();
    };
  }

 private:
  std::shared_ptr<const hipster::Program> program_;
};

}  // namespace

DenseEngine make_reference_engine(std::shared_ptr<const hipster::Program> program, Grid grid, u64 seed) {
  return make_reference_engine(std::make_shared<HipsterRule>(std::move(program)), std::move(grid), seed);
}

}  // namespace biota::host::automata
