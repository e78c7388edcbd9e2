// The constants of a world by name, and the files that set them.
#pragma once

#include "dsl/common/settings.hpp"
#include "dsl/critter/lines.hpp"
#include "kernels/critters/laws.hpp"

namespace biota::dsl::critter {

using kernels::critters::Laws;

/// Names may be in either case. Throws an Error for an unknown name or a bad value.
void apply_settings(const Settings& settings, Laws& laws);

/// Every constant, as `apply_settings` takes them.
Settings settings_of(const Laws& laws);

/// Reads "NAME value", and ignores what follows.
void read_constant(Line& line, Laws& laws, Diagnostics& diagnostics);

/// Throws a SourceError.
void read_constants_file(const Source& source, Laws& laws, const WarningSink& warn);
bool looks_like_constants(const Source& source);

}  // namespace biota::dsl::critter
