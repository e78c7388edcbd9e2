// Lowering turns a variant's typed tree into instructions.
//
// It is the one place that knows what each construct of the language means in a kernel: the coercions between types,
// the order of effects, and which copy of a property a routine reads and writes.
#pragma once

#include "dsl/simulanka/ir.hpp"
#include "dsl/simulanka/layout.hpp"

namespace biota::dsl::simulanka {

ir::Function lower(const Program& program, const Layout& layout, const Block& block, const Variant& variant);

}  // namespace biota::dsl::simulanka
