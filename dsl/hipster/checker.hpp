// Checking turns source text into a program whose names are resolved, types settled and constants evaluated.
//
// It finds every error that a user can make, so that the interpreter and the later passes need report none.
#pragma once

#include "base/diagnostics.hpp"
#include "base/settings.hpp"
#include "dsl/hipster/program.hpp"

namespace biota::dsl::hipster {

/// Parses and checks `source`, with `settings` in place of the values of its constants.
/// Throws a SourceError with every error found, or an Error for a bad setting.
Program load_program(const Source& source, const Settings& settings = {}, const WarningSink& warn = {},
                     cell::Precision precision = cell::Precision::double_precision, const Variations& varied = {});

}  // namespace biota::dsl::hipster
