#include "dsl/hipster/check_measure.hpp"

#include <fmt/format.h>

#include <map>

namespace biota::dsl::hipster {
namespace {

using cell::Reducer;

Expr as_number(Expr value) {
  if (value.type != Type::boolean) return value;
  std::vector<Expr> operands;
  operands.push_back(std::move(value));
  for (const i32 number : {1, 0}) operands.push_back(constant(Type::integer, Value::of(number)));
  return {Type::integer, Conditional{std::move(operands)}};
}

}  // namespace

Program::Measure check_measure(Knowledge& known, const syntax::Measure& measure) {
  static const std::map<std::string_view, Reducer> reducers{{"count", Reducer::sum},
                                                            {"sum", Reducer::sum},
                                                            {"mean", Reducer::mean},
                                                            {"min", Reducer::min},
                                                            {"max", Reducer::max}};
  ExpressionChecker checker(known, Context::measure);
  Expr value = measure.reducer.text == "count" ? checker.check_as(measure.value, Type::boolean, "what 'count' counts")
                                               : checker.check(measure.value);
  checker.check_limits(measure.name.span);
  if (value.type == Type::neighbour)
    known.diagnostics.error(measure.value.span, "a measure needs a number or a boolean, but this is a neighbour");

  const auto reducer = reducers.find(measure.reducer.text);
  if (reducer != reducers.end()) return {std::string(measure.name.text), reducer->second, as_number(std::move(value))};
  known.diagnostics.error(measure.reducer.span, fmt::format("'{}' is not a reducer", measure.reducer.text))
      .help("a measure is the count, sum, mean, min or max of a value over the grid");
  return {};
}

std::vector<Program::Measure> sums_of_fields(const cell::Shape& shape) {
  std::vector<Program::Measure> sums;
  for (int field = 0; field < shape.field_count(); ++field) {
    const cell::Type stored = shape.fields[field].type;
    const Type type = stored == cell::Type::boolean ? Type::boolean
                      : stored == cell::Type::real  ? Type::real
                                                    : Type::integer;
    FieldRead read{field, std::make_unique<Expr>(constant(Type::neighbour, {}))};
    sums.push_back({shape.fields[field].name, Reducer::sum, as_number({type, std::move(read)})});
  }
  return sums;
}

}  // namespace biota::dsl::hipster
