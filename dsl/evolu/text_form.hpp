// Genomes as text: in hex, and as a listing that people can read and edit.
#pragma once

#include "base/diagnostics.hpp"
#include "dsl/evolu/language.hpp"

namespace biota::dsl::evolu {

std::string to_hex(std::span<const u8> genome);
/// From that part of the diagnostics' source. Spaces are skipped, and anything else is reported.
Genome read_hex(Span span, Diagnostics& diagnostics);
/// One to a line. An empty line is an empty genome. Throws a SourceError.
std::vector<Genome> read_hex_lines(const Source& source);

std::string to_listing(const Language& language, const std::vector<Rule>& rules);

struct Listing {
  Language language;
  std::vector<Rule> rules;
};

/// Without `language`, it is the standard pack that the listing's head describes. Throws a SourceError.
Listing read_listing(const Source& source, const std::optional<Language>& language = std::nullopt);

}  // namespace biota::dsl::evolu
