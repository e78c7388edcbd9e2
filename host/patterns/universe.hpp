// The rule that a pattern runs under, and the grid that it runs on.
#pragma once

#include "dsl/rules/rule_string.hpp"
#include "host/automata/engine.hpp"
#include "host/model/language.hpp"

namespace biota::host::patterns {

using automata::Box;

struct Universe {
  dsl::rules::RuleString written;
  std::shared_ptr<const dsl::rules::Rule> rule;
  /// The text of the .rule file, if it came from one.
  std::string rule_file;

  bool is_unbounded() const { return written.x.size == 0 || written.y.size == 0; }
  /// In the model's coordinates. An unbounded side is very far away.
  Box limits() const;
};

/// `text` is a rule string, which may name a rule, or the path of a .rule file. A named rule is looked for in
/// `folder`, in each `--rules`, and in an installed Golly. `--size` overrides the topology's sides.
Universe find_universe(const std::string& text, const std::filesystem::path& folder, const model::Request& request);

/// With the file at hand.
Universe universe_of(dsl::rules::RuleString written, const dsl::Source& rule_file, const model::Request& request);

}  // namespace biota::host::patterns
