// An expression of generated code with its type, and the coercions between types.
#pragma once

#include "dsl/simulanka/tree.hpp"

namespace biota::dsl::simulanka {

/// The text is a Value if the type is `any`, and otherwise the bits of one. It has no effects.
struct Operand {
  std::string text = "0";
  Type type = Type::zero;

  std::string as_int() const;
  std::string as_value() const;
  /// Its bits if it is of that type, and otherwise 0.
  std::string only(Type wanted) const;
  /// For a variable of a type that is at least as wide.
  std::string as(Type wider) const { return wider == Type::any ? as_value() : text; }
};

/// A Value that is known to be of that type.
Operand unboxed(const std::string& value, Type type);

std::string_view type_name(Type type);
inline std::string_view cpp_type(Type type) { return type == Type::any ? "Value" : "i32"; }

}  // namespace biota::dsl::simulanka
