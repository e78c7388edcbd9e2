// Rules that are written out in a line, such as B3/S23:T100,100.
#pragma once

#include "dsl/rules/rule.hpp"
#include "kernels/automata/seams.hpp"

namespace biota::dsl::rules {

struct RuleString {
  /// Before the topology: a rule, or the name of a file that holds one.
  std::string body;
  Extent x;
  Extent y;
  bool has_topology = false;
  /// Unless they are plain, both directions are cyclic and have a size.
  kernels::Seams seams{};

  /// As Golly reads it.
  std::string text() const;
  /// Throws an Error if the sides do not suit the seams.
  void check_seams() const;
};

/// Throws an Error that names a topology that is faulty.
RuleString split_topology(std::string_view text);

/// Nothing if the text is no rule but could be a name. Otherwise, for a faulty one, it throws an Error.
std::optional<Rule> parse_rule(std::string_view body);

}  // namespace biota::dsl::rules
