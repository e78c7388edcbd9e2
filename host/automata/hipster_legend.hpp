// The states of a Hipster program's cells, as far as its text and its mapper show them.
#pragma once

#include "dsl/hipster/program.hpp"
#include "host/automata/legend.hpp"

namespace biota::host::automata {

/// A value is mentioned if a field is set to it or compared with it, as a number or by the name of a constant.
Legend legend_of(const std::shared_ptr<const dsl::hipster::Program>& program, const Source& source);

}  // namespace biota::host::automata
