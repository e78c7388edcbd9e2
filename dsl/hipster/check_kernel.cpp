#include "dsl/hipster/check_kernel.hpp"

#include <fmt/format.h>

#include <cmath>

#include "dsl/hipster/check_routine.hpp"
#include "dsl/hipster/interpreter.hpp"
#include "dsl/hipster/limits.hpp"

namespace biota::dsl::hipster {
namespace {

/// Stops at the first weight that is not finite, which is then the last.
cell::Weights weights_of(const Program& program, const Routine& body, cell::Offset reach) {
  Interpreter interpreter(program, cell::Precision::double_precision);
  cell::Weights weights;
  for (i32 dy = -reach.y; dy <= reach.y; ++dy) {
    for (i32 dx = -reach.x; dx <= reach.x; ++dx) {
      const f64 weight = interpreter.call(body, {Value::of(dx), Value::of(dy)}).as_float();
      if (weight == 0) continue;
      const bool goes_on = !weights.empty() && weights.back().y == dy && weights.back().last_x == dx - 1 &&
                           weights.back().weight == weight;
      if (!goes_on) weights.push_back({dy, dx, dx, weight});
      weights.back().last_x = dx;
      if (!std::isfinite(weight)) return weights;
    }
  }
  return weights;
}

/// False if they have no total to divide by. One that is lost in the weights' rounding is none.
bool normalise(cell::Weights& weights) {
  constexpr f64 least_share = 1e-12;
  f64 total = 0;
  f64 magnitude = 0;
  for (const cell::RowRun& run : weights) {
    total += run.weight * run.cells();
    magnitude += std::fabs(run.weight) * run.cells();
  }
  if (!(std::fabs(total) > least_share * magnitude)) return false;
  for (cell::RowRun& run : weights) run.weight /= total;
  return true;
}

}  // namespace

Program::Kernel check_kernel(Knowledge& known, const syntax::Kernel& kernel) {
  const syntax::Name& name = kernel.weight.name;
  const std::optional<Value> given = evaluate_constant(known, kernel.radius, Type::integer, "a kernel's radius");
  const CheckedRoutine body = check_routine(known, kernel.weight);
  Program::Kernel checked{std::make_shared<const cell::Weights>(), body.returns_only_ints && !kernel.is_normalised};
  if (!given || body.summary.faulty) return checked;
  const i32 radius = given->as_int();
  if (radius < 0 || radius > limits::reach) {
    known.diagnostics.error(kernel.radius.span, fmt::format("a kernel's radius must be from 0 to {}, but this is {}",
                                                            limits::reach, radius));
    return checked;
  }
  const cell::Offset reach{radius, known.dimension_count == 1 ? 0 : radius};
  known.work_on_kernels += body.summary.size * (2 * reach.x + 1) * (2 * reach.y + 1);
  if (known.work_on_kernels > limits::work_on_kernels) {
    known.diagnostics.error(
        name.span, fmt::format("the kernels' weights would take more than the limit of {} operations to work out",
                               limits::work_on_kernels));
    return checked;
  }

  cell::Weights weights = weights_of(known.program, body.routine, reach);
  if (!weights.empty() && !std::isfinite(weights.back().weight)) {
    known.diagnostics.error(name.span, fmt::format("the weight of '{}' is {} at dx = {}, dy = {}", name.text,
                                                   std::isnan(weights.back().weight) ? "NaN" : "infinite",
                                                   weights.back().first_x, weights.back().y));
  } else if (kernel.is_normalised && !normalise(weights)) {
    known.diagnostics
        .error(name.span, fmt::format("the weights of '{}' add up to 0, so they cannot be normalised", name.text))
        .help(weights.empty() ? "every weight is 0. Remember that dividing two ints truncates" : "");
  } else {
    checked.weights = std::make_shared<const cell::Weights>(std::move(weights));
  }
  return checked;
}

}  // namespace biota::dsl::hipster
