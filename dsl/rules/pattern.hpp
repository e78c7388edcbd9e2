// A pattern file, in any of the Life community's formats. As in those, its y runs downward.
#pragma once

#include <functional>
#include <optional>

#include "base/text_lines.hpp"
#include "dsl/rules/quadtree.hpp"
#include "dsl/rules/rule.hpp"

namespace biota::dsl::rules {

/// No coordinate of a run may be further from 0.
constexpr i64 farthest = i64{1} << 50;

constexpr std::size_t largest_pattern_file = std::size_t{1} << 30;

struct Pattern {
  /// Live cells in one state, from (x, y) rightward.
  struct Run {
    i64 x;
    i64 y;
    i64 length;
    u8 state;
  };

  std::vector<Run> runs;
  /// A macrocell file's cells, if they have not been turned into runs.
  std::shared_ptr<const Quadtree> tree;
  /// The rectangle that it says it fills, or else that its cells do.
  cell::Box frame;
  /// Whether the file gives its place. If not, the frame is centred on the origin.
  bool is_placed = false;
  BigInt generation;
  std::optional<std::string> rule;
  Span rule_span;
  /// Rule files that came with it: after the end of an RLE file, or in the same archive.
  std::vector<Source> rule_files;
  /// MCell numbers live cells by their age even under a rule of two states. A state that the rule lacks is then 1.
  bool has_ages = false;

  void add(i64 x, i64 y, i64 length, int state);
  void move(i64 dx, i64 dy);
  /// Takes the rule that a file names at `text`, with a warning if it has named another.
  void set_rule(const TextLines& lines, std::string_view text);
  void set_generation(const TextLines& lines, std::string_view text);
  /// For a rule, or a field, of that many states.
  void drop_ages(int states);
  /// Gives it a frame if it has none, and centres that on the origin unless it is placed.
  void settle();
  /// Of the runs.
  cell::Box bounds() const;
  int highest_state() const;
};

/// Told of the bounds and the number of runs that a macrocell file stands for, before it is expanded. It may throw.
using SizeCheck = std::function<void(const cell::Box&, f64 runs)>;

bool looks_like_pattern(const Source& source);

/// Without a check, a macrocell file is left as a tree. Throws a SourceError.
Pattern read_pattern(const Source& source, const SizeCheck& check_size, const WarningSink& warn = {});

}  // namespace biota::dsl::rules
