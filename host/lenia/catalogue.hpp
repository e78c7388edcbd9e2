// Bert Chan's format for Lenia's creatures. docs/lenia.md describes it.
#pragma once

#include <optional>

#include "base/diagnostics.hpp"
#include "kernels/platform.hpp"

namespace biota::host::lenia {

/// The members of `params`.
struct Rule {
  i32 radius = 0;
  f64 steps_per_unit = 0;
  std::vector<f64> peaks;
  f64 centre = 0;
  f64 width = 0;
  /// Both count from 1.
  int core = 1;
  int growth = 1;
};

/// Values from 0 to 1, with the top row first.
struct Body {
  i64 width = 0;
  i64 height = 0;
  std::vector<f64> cells;

  /// 0 outside it.
  f64 at(i64 x, i64 y) const { return x >= 0 && x < width && y >= 0 && y < height ? cells[y * width + x] : 0; }
};

struct Entry {
  std::string code;
  std::string name;
  /// Nothing for a heading.
  std::optional<Rule> rule;
  std::string cells;
};

class Catalogue {
 public:
  /// Throws an Error that names the entry. Cells are read only when they are wanted.
  Catalogue(const Source& source, const WarningSink& warn);

  const std::vector<Entry>& entries() const { return entries_; }
  /// The place of a creature, by its code, its name in any case, or "#" and that place. Without one, the first.
  std::size_t find(const std::optional<std::string>& wanted, const WarningSink& warn) const;
  /// Of a creature.
  const Rule& rule(std::size_t place) const { return entries_[place].rule.value(); }
  Body body(std::size_t place) const;

 private:
  /// "FILE, entry #4 (Orbium)".
  std::string title(std::size_t place) const;

  std::string file_;
  std::vector<Entry> entries_;
};

bool looks_like_catalogue(const Source& source);

}  // namespace biota::host::lenia
