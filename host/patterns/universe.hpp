// The rule that a pattern runs under, and the grid that it runs on.
#pragma once

#include "dsl/rules/background.hpp"
#include "dsl/rules/rule_string.hpp"
#include "host/automata/engine.hpp"
#include "host/model/language.hpp"

namespace biota::host::patterns {

using automata::Box;

/// The rule of a pattern that names none.
constexpr std::string_view default_rule = "B3/S23";

struct Universe {
  dsl::rules::RuleString written;
  std::shared_ptr<const dsl::rules::Rule> rule;
  /// The text of the .rule file, if it came from one.
  std::string rule_file;
  /// Whether that file was found by the rule's name, as a reader of a dump will look for it.
  bool is_found_by_name = false;
  /// The cells that are stored are those that differ from it. On a bounded grid it is always dead.
  dsl::rules::Background background = dsl::rules::Background::dead;
  /// The grid is bounded, and other runs have other rules. So a dense grid's kernels are given the rule as data.
  bool has_rule_as_data = false;

  /// The rule and the topology, as Golly reads them.
  std::string standard_text() const;
  /// The rule file that an RLE file in that folder must end with to be read again, or nothing.
  std::string rule_to_carry(const std::filesystem::path& folder) const;

  bool is_unbounded() const { return written.x.size == 0 || written.y.size == 0; }
  bool has_edges() const { return written.x.size > 0 || written.y.size > 0; }
  bool has_two_states() const { return rule->states == 2; }
  /// The rule for the stored cells, or those for an even and an odd step.
  std::vector<dsl::rules::Rule> phases() const { return phases_of(*rule, background); }
  /// Whether stored cells stay blank where all round them are.
  bool stays_blank() const;
  /// In the model's coordinates. An unbounded side is very far away.
  Box limits() const;
};

/// Where a rule's name is looked up, before each `--rules`, an installed Golly, and last the well-known names.
struct RulePlaces {
  std::filesystem::path folder;
  /// Those that came with the pattern, which come first.
  std::span<const Source> files;
};

/// Whether it ends in .rule, .table or .tree.
bool is_rule_path(const std::string& text);

/// `text` is a rule string, which may name a rule, or the path of a rule file. `--size` overrides the topology's sides.
Universe find_universe(const std::string& text, const RulePlaces& places, const model::Request& request);

/// With the file at hand.
Universe universe_of(dsl::rules::RuleString written, const Source& rule_file, const model::Request& request);

}  // namespace biota::host::patterns
