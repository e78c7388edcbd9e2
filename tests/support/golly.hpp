// bgolly, Golly's command line, as an oracle and a yardstick.
#pragma once

#include "tests/support/environment.hpp"

namespace biota::tests {

inline const fs::path golly_folder = "/usr/share/golly";

/// Runs a pattern file to that generation, in steps of `step` unless that is 0, and gives what it printed. Rules are
/// looked for in `rules`.
std::string run_bgolly(const fs::path& file, const std::string& algorithm, u64 generation, const fs::path& output = {},
                       const fs::path& rules = golly_folder / "Rules", u64 step = 1);

/// A file of Golly's collection, as bgolly and Biota are each given it.
struct CollectionPattern {
  /// Within the collection.
  std::string name;
  /// It may lead into an archive.
  fs::path path;

  /// Unpacks it into the working folder if it is in an archive, and gives the file and the folder of its rules.
  std::pair<fs::path, fs::path> for_bgolly() const;
};

/// Every pattern but those of the JvN family, whose rules are built into Golly. An archive gives each that it holds.
std::vector<CollectionPattern> golly_collection();

/// Those of bgolly's algorithms that can run the file's rule, with the one that is most often the fastest first.
std::vector<std::string> bgolly_algorithms(const fs::path& file);

/// Whether Biota has the cells that bgolly has after that many steps. Of over ten million that lie elsewhere, only the
/// number is compared.
bool agrees_with_bgolly(const CollectionPattern& pattern, u64 steps);

/// The runs of an RLE file, which are the same wherever the pattern lies, with one letter for each state.
std::string runs_in(const std::string& rle);

}  // namespace biota::tests
