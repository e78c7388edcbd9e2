// The plans of one automaton on each device, and the knobs by which a tuner chooses among them.
#pragma once

#include "dsl/cell/plan.hpp"
#include "host/automata/row_format.hpp"
#include "host/tuning/tunable.hpp"

namespace biota::host::automata {

class TunedPlans {
 public:
  /// The arguments are as for `make_plan`, with the target that a job has unless it moves.
  TunedPlans(dsl::cell::Automaton automaton, std::vector<dsl::cell::Range> ranges, const Target& target,
             i64 deepest_halo);

  /// For a grid that now has that shape.
  tuning::Job job(const Shape& shape) const;
  dsl::cell::Plan plan_for(const tuning::Placement& placement) const;
  /// "generations" in a pass, and the width of a "tile".
  std::vector<tuning::Knob> knobs(const tuning::Placement& placement) const;

 private:
  const dsl::cell::Plan& usual_plan(const Target& target) const;

  dsl::cell::Automaton automaton_;
  std::vector<dsl::cell::Range> ranges_;
  i64 deepest_halo_;
  Target first_target_;
  /// Each is made when it is first wanted, since slicing a rule into gates can take a while.
  mutable std::map<Target::Kind, dsl::cell::Plan> usual_plans_;
  std::string kernel_;
};

}  // namespace biota::host::automata
