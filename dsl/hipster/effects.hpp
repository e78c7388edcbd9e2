// The taint rules: what each kind of code may do, itself or through the functions that it calls.
#pragma once

#include <map>
#include <string>

#include "dsl/common/lexer.hpp"

namespace biota::dsl::hipster {

/// Those from `reads_self` on need a current cell.
enum class Effect {
  tainted,
  noise,
  reads_coordinate,
  swaps,
  reads_kernel,
  reads_self,
  reads_neighbour,
  writes_self,
  writes_neighbour
};

/// The kind of code being checked. A function may do anything; its callers answer for it.
enum class Context { constant, function, updater, mapper, initialiser, measure, kernel };

class Effects {
 public:
  Effects(Context context, Diagnostics& diagnostics) : context_(context), diagnostics_(&diagnostics) {}

  /// `deed` fits the sentence "the updater cannot ...".
  void add(Effect effect, Span span, std::string deed);
  void add_call(const Token& callee, const Effects& effects);

  /// Under `cell` there is a current cell, whoever calls this code.
  void enter_cell() { ++cell_depth_; }
  void leave_cell() { --cell_depth_; }

 private:
  struct Cause {
    Span span;
    std::string deed;
  };

  /// Remembers the effect if it matters here, and says whether it is forbidden.
  bool record(Effect effect, const Cause& cause);
  Diagnostic& report(Effect effect, Span span, std::string_view deed);

  Context context_;
  Diagnostics* diagnostics_;
  std::map<Effect, Cause> causes_;
  int cell_depth_ = 0;
};

}  // namespace biota::dsl::hipster
