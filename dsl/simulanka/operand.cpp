#include "dsl/simulanka/operand.hpp"

#include <fmt/format.h>

namespace biota::dsl::simulanka {

std::string_view type_name(Type type) {
  constexpr std::string_view names[] = {"integer",     "boolean", "string",  "list", "individual",
                                        "environment", "column",  "integer", "any"};
  return names[static_cast<int>(type)];
}

std::string Operand::as_int() const {
  switch (type) {
    case Type::zero:
    case Type::integer: return text;
    case Type::boolean: return fmt::format("({} >> 1)", text);
    case Type::string: return "0";
    case Type::list: return fmt::format("i32(world.lists.length({}) != 0)", text);
    case Type::any: return fmt::format("world.to_int({})", text);
    default: return fmt::format("i32({} != 0)", text);
  }
}

std::string Operand::as_value() const {
  return type == Type::any ? text : fmt::format("box({}, Kind::{})", text, type_name(type));
}

std::string Operand::only(Type wanted) const {
  if (type == Type::any) return fmt::format("only({}, Kind::{})", text, type_name(wanted));
  return type == wanted ? text : "0";
}

Operand unboxed(const std::string& value, Type type) { return {type == Type::any ? value : value + ".bits", type}; }

}  // namespace biota::dsl::simulanka
