// The settings that a search may try, as points of a unit cube.
#pragma once

#include "host/sweep/parameters.hpp"

namespace biota::host::search {

/// Each from 0 to 1.
using Genes = std::vector<f64>;

/// Mirrors a number into that range, so that either end can be reached and neither gathers what overshoots it.
f64 folded(f64 gene);

/// What one `--vary` says.
class Dimension {
 public:
  /// `text` is NAME=LOW:HIGH, NAME=false:true, or rule=FAMILY. Throws a UsageError.
  explicit Dimension(const std::string& text);

  const std::string& text() const { return text_; }
  const std::string& name() const { return name_; }
  bool is_rule() const { return !conditions_.empty(); }
  bool is_number() const { return !is_rule() && !is_boolean_; }
  /// Values by which to find out whether a model takes fractions here, that far along its range.
  std::string fraction_at(f64 share) const;
  std::string whole_at(f64 share) const;
  /// Two or more.
  bool has_whole_numbers() const;
  /// From now on it has whole numbers alone. Throws a UsageError if its range holds fewer than two.
  void keep_whole();

  /// A rule has one for each birth and each survival that it may have.
  std::size_t gene_count() const { return is_rule() ? 2 * conditions_.size() : 1; }
  /// How many values each of its genes tells apart, or 0 for a float.
  f64 levels() const;
  /// As `--set` takes it.
  std::string value_of(std::span<const f64> genes) const;
  /// As in Variations.
  std::pair<i32, i32> bounds() const;

 private:
  void read_family(std::string_view family);
  std::string rule_of(std::span<const f64> genes) const;
  std::string float_at(f64 share) const;

  std::string text_;
  std::string name_;
  f64 low_ = 0;
  f64 high_ = 1;
  bool is_whole_ = false;
  bool is_boolean_ = false;
  /// Of a rule: what may follow its B and its S.
  std::vector<std::string> conditions_;
  int states_ = 2;
};

struct Space {
  std::vector<Dimension> dimensions;

  /// As Dimension::levels, for every gene.
  std::vector<f64> levels() const;
  /// One for each dimension.
  std::vector<std::string> values_of(const Genes& genes) const;
  bool has_rule() const;
};

}  // namespace biota::host::search
