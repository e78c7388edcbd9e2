// Hipster for the reference engine.
#include <cmath>
#include <map>
#include <stdexcept>

#include "dsl/hipster/interpreter.hpp"
#include "host/automata/reference_engine.hpp"
#include "host/automata/reference_sums.hpp"

namespace biota::host::automata {
namespace {

namespace hipster = dsl::hipster;
using dsl::cell::Reducer;
using CellPlace = std::pair<i32, i32>;

/// Runs the updater, the mapper or a measure at one cell at a time.
class CellRunner final : public hipster::Surroundings {
 public:
  CellRunner(const hipster::Program& program, const Grid& current, Grid* next, Generation generation)
      : program_(program), interpreter_(program, *this), current_(current), next_(next), generation_(generation) {}

  template <class Code>
  Value run(const Code& code, i32 x, i32 y) {
    x_ = x;
    y_ = y;
    noise_calls_ = 0;
    return interpreter_.run(code, x, y);
  }

  Value read(int field, i64 x, i64 y) override { return current_.get(field, x, y); }
  void write(const hipster::SetField& statement, i64 x, i64 y, Value value) override {
    next_->set(statement.field, x, y, value);
  }
  Value draw(hipster::Random::Kind kind, Value argument, i32 site) override {
    if (kind == hipster::Random::Kind::chance)
      return Value::of(kernels::chance(generation_.key, x_, y_, site, argument.as_float()));
    return Value::of(kernels::noise(generation_.key, x_, y_, noise_calls_++));
  }
  Value add_up(hipster::KernelSum sum, i64 x, i64 y) override {
    std::vector<Value>& sums = sums_[sum];
    if (sums.empty())
      sums = weighted_sums(current_, sum.field, program_.kernels[sum.kernel].weights, cell_type(program_.type_of(sum)));
    return sums[y * current_.shape().x.size + x];
  }
  i32 generation() override { return kernels::generation_number(generation_.step); }
  void count_pass(const hipster::For& /*loop*/) override { throw std::logic_error("'for' in clean code"); }

  void ask_to_swap(i64 x, i64 y) override {
    const Shape& shape = current_.shape();
    if (shape.x.cyclic) x = kernels::wrap(x, shape.x.size);
    if (shape.y.cyclic) y = kernels::wrap(y, shape.y.size);
    requests.erase({x_, y_});
    const bool is_inside = x >= 0 && x < shape.x.size && y >= 0 && y < shape.y.size;
    if (is_inside && (x != x_ || y != y_)) requests[{x_, y_}] = {x, y};
  }

  /// To swap, by the cell that asks.
  std::map<CellPlace, CellPlace> requests;

 private:
  const hipster::Program& program_;
  hipster::Interpreter interpreter_;
  const Grid& current_;
  /// Null for code that writes nothing.
  Grid* next_;
  Generation generation_;
  i32 x_ = 0;
  i32 y_ = 0;
  i32 noise_calls_ = 0;
  /// Each is made for the whole grid, when a cell first asks.
  std::map<hipster::KernelSum, std::vector<Value>> sums_;
};

/// A request is granted if it outranks every other that touches either of its cells.
void grant_swaps(const std::map<CellPlace, CellPlace>& requests, kernels::RandomKey key, Grid& cells) {
  std::map<CellPlace, std::vector<CellPlace>> askers_at;
  for (const auto& [asker, asked] : requests) {
    askers_at[asker].push_back(asker);
    askers_at[asked].push_back(asker);
  }
  const auto priority = [&](CellPlace asker) { return kernels::swap_priority(key, asker.first, asker.second); };
  const auto wins_at = [&](CellPlace asker, CellPlace place) {
    return std::ranges::all_of(askers_at[place],
                               [&](CellPlace other) { return other == asker || priority(asker) > priority(other); });
  };
  for (const auto& [asker, asked] : requests) {
    if (!wins_at(asker, asker) || !wins_at(asker, asked)) continue;
    for (int field = 0; field < cells.shape().field_count(); ++field) {
      const Value own = cells.get(field, asker.first, asker.second);
      cells.set(field, asker.first, asker.second, cells.get(field, asked.first, asked.second));
      cells.set(field, asked.first, asked.second, own);
    }
  }
}

/// Whether `value` is to take the place of `best`.
bool is_more_extreme(Reducer reducer, f64 value, f64 best) {
  if (std::isnan(value) || std::isnan(best)) return std::isnan(value);
  const bool is_less = value < best || (value == best && std::signbit(value));
  return is_less == (reducer == Reducer::min);
}

Total reduce(const hipster::Program::Measure& measure, const Shape& shape, CellRunner& runner) {
  const bool is_real = measure.value.type == hipster::Type::real;
  u64 whole_sum = 0;
  std::vector<f64> segment_sums;
  std::optional<f64> extreme;
  std::vector<f64> row(shape.x.size);
  for (i32 y = 0; y < shape.y.size; ++y) {
    for (i32 x = 0; x < shape.x.size; ++x) {
      const Value value = runner.run(measure.value, x, y);
      row[x] = is_real ? value.as_float() : value.as_int();
      whole_sum += value.as_int();
      if (!extreme || is_more_extreme(measure.reducer, row[x], *extreme)) extreme = row[x];
    }
    add_segment_sums(row, segment_sums);
  }
  if (measure.reducer == Reducer::min || measure.reducer == Reducer::max)
    return is_real ? Total(*extreme) : Total(static_cast<i64>(*extreme));
  const Total sum = is_real ? Total(sum_in_order(std::move(segment_sums))) : Total(static_cast<i64>(whole_sum));
  return from_sum(measure.reducer, sum, shape.cells());
}

class HipsterRule final : public CellRule {
 public:
  explicit HipsterRule(std::shared_ptr<const hipster::Program> program) : program_(std::move(program)) {}

  void update(const Grid& current, Grid& next, Generation generation) override {
    CellRunner runner(*program_, current, &next, generation);
    for (i32 y = 0; y < current.shape().y.size; ++y) {
      for (i32 x = 0; x < current.shape().x.size; ++x) runner.run(program_->updater, x, y);
    }
    grant_swaps(runner.requests, generation.key, next);
  }

  Mapper mapper(const Grid& current, Generation generation) override {
    return [this, runner = std::make_shared<CellRunner>(*program_, current, nullptr, generation)](i32 x, i32 y) {
      return runner->run(program_->mapper, x, y).as_int();
    };
  }

  std::vector<Total> measure(const Grid& current, u64 step) override {
    CellRunner runner(*program_, current, nullptr, {step});
    std::vector<Total> totals;
    for (const hipster::Program::Measure& each : program_->measures)
      totals.push_back(reduce(each, current.shape(), runner));
    return totals;
  }

 private:
  std::shared_ptr<const hipster::Program> program_;
};

}  // namespace

DenseEngine make_reference_engine(std::shared_ptr<const hipster::Program> program, Grid grid, u64 seed) {
  return make_reference_engine(std::make_shared<HipsterRule>(std::move(program)), std::move(grid), seed);
}

}  // namespace biota::host::automata
