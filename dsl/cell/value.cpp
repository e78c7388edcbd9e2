#include "dsl/cell/value.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

namespace biota::dsl::cell {

Value rounded(Type type, Value value, Precision precision) {
  if (type != Type::real || precision == Precision::double_precision) return value;
  return Value::of(f64{static_cast<f32>(value.as_float())});
}

std::string_view kernel_type(Type type) {
  return type == Type::boolean ? "bool" : type == Type::integer ? "i32" : "f64";
}

std::string kernel_literal(Type type, Value value) {
  if (type == Type::boolean) return value.as_bool() ? "true" : "false";
  if (type == Type::integer) {
    if (value.as_int() == std::numeric_limits<i32>::min()) return "i32(0x80000000)";
    return value.as_int() < 0 ? fmt::format("({})", value.as_int()) : fmt::format("{}", value.as_int());
  }
  const f64 number = value.as_float();
  if (number != 0.0 && !std::isnormal(number)) return fmt::format("from_bits({:#x})", value.bits);
  std::string text = fmt::format("{}", number);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return std::signbit(number) ? "(" + text + ")" : text;
}

}  // namespace biota::dsl::cell
