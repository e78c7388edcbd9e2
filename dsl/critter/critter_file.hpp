// A critter file: lines of attributes, then rules.
#pragma once

#include <array>

#include "dsl/critter/constants.hpp"
#include "dsl/critter/dialects.hpp"
#include "dsl/critter/rules.hpp"

namespace biota::dsl::critter {

/// By MemoryEntry.
using FixedMemory = std::array<i32, kernels::critters::fixed_entries>;

struct CritterFile {
  std::string species;
  FixedMemory fixed{};
  SharedRules rules;
  /// The free entries of its memory. A file has none, so they start at zero.
  std::vector<i32> general;
};

/// Whether a critter can have these attributes.
bool is_possible(const FixedMemory& fixed, const Laws& laws);

/// What is missing or out of range is mended with a warning. Throws a SourceError for what cannot be.
CritterFile read_critter(const Source& source, const Laws& laws, const WarningSink& warn);

std::string to_text(const CritterFile& critter, Dialect dialect);

bool looks_like_critter(const Source& source);

}  // namespace biota::dsl::critter
