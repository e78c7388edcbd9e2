// A critter file: lines of attributes, then rules.
#pragma once

#include <array>

#include "dsl/critter/constants.hpp"
#include "dsl/critter/rules.hpp"

namespace biota::dsl::critter {

/// mem[0] to mem[7].
using FixedMemory = std::array<i32, kernels::critters::fixed_entries>;

struct CritterFile {
  std::string species;
  FixedMemory fixed{};
  SharedRules rules;
};

/// What is missing or out of range is mended with a warning. Throws a SourceError for what cannot be.
CritterFile read_critter(const Source& source, const Laws& laws, const WarningSink& warn);

std::string to_text(const CritterFile& critter, bool spring);

bool looks_like_critter(const Source& source);

}  // namespace biota::dsl::critter
