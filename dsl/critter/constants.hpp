// The constants of a world by name, and the files that set them.
#pragma once

#include <array>

#include "base/settings.hpp"
#include "dsl/critter/dialects.hpp"
#include "dsl/critter/lines.hpp"
#include "kernels/critters/laws.hpp"

namespace biota::dsl::critter {

using kernels::critters::Laws;

/// Names may be in either case. Throws an Error for an unknown name or a bad value.
void apply_settings(const Settings& settings, Laws& laws, const WarningSink& warn = {});

/// Every constant, as `apply_settings` takes them.
Settings settings_of(const Laws& laws);
/// The same, with the values that each may take.
std::vector<Settable> constants_of(const Laws& laws);

/// Of the constants that give the columns and the rows.
std::array<std::string_view, 2> side_names(Dialect dialect);

/// Reads the settings of one file, and reports whatever else their lines hold.
class ConstantReader {
 public:
  ConstantReader(Laws& laws, Diagnostics& diagnostics) : laws_(laws), diagnostics_(diagnostics) {}

  /// NAME value, and perhaps a description.
  void read_setting(Line& line);
  /// That, or more of a description.
  void read_line(Line& line);
  /// For a constant that the file sets in another way. It warns of one that has been set before.
  void note_setting(std::string_view name, Span span);

 private:
  /// What follows any descriptions at the start of `text`.
  std::string_view skip_descriptions(std::string_view text);
  void read_remainder(const Line& line, std::string_view text);

  Laws& laws_;
  Diagnostics& diagnostics_;
  std::map<std::string, Span, std::less<>> given_;
  bool in_description_ = false;
};

/// Throws a SourceError.
void read_constants_file(const Source& source, Laws& laws, const WarningSink& warn);
bool looks_like_constants(const Source& source);

}  // namespace biota::dsl::critter
