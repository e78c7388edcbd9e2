// A file that cells start from: a pattern, a matrix, arrays, a picture, one of Biota's dumps, or a zip of a pattern.
#pragma once

#include "dsl/rules/pattern.hpp"
#include "host/io/array.hpp"
#include "host/io/png_samples.hpp"
#include "host/model/language.hpp"

namespace biota::host::automata {

/// Its cells are in `arrays`, or in `picture`, or else in `pattern`.
struct CellFile {
  std::string name;
  /// Where to look for a rule that it names.
  std::filesystem::path folder;
  /// It has the rule and the place in every case, if the file gives them.
  dsl::rules::Pattern pattern;
  std::vector<io::Array> arrays;
  std::optional<io::PngSamples> picture;
  /// Whether the file says which way its rows run. If not, they run as the model's own dumps do.
  bool is_top_first = true;
  /// The file that an archive held, in which the pattern's `rule_span` lies.
  std::optional<Source> member;

  bool has_runs() const { return arrays.empty() && !picture; }
};

/// Whether the bytes are a zip archive, NumPy arrays or a PNG.
bool is_binary_cell_file(std::string_view bytes);
bool looks_like_cell_file(const Source& source);

/// What a name stands for that is no file: an apgcode, or ARCHIVE.zip/FILE. Nothing for any other name.
std::optional<Source> cells_called(const std::filesystem::path& name, const model::Request& request);

/// The file that an option names, which may be binary, or one of the names above.
Source read_cell_source(const std::filesystem::path& path, const model::Request& request);

/// A macrocell file is left as a tree. Throws an Error.
CellFile read_unexpanded(const Source& source, const WarningSink& warn);
/// Likewise, but one is expanded, or refused if it could not fit in memory.
CellFile read_cell_file(const Source& source, const WarningSink& warn);

}  // namespace biota::host::automata
