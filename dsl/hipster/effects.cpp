#include "dsl/hipster/effects.hpp"

#include <fmt/format.h>

namespace biota::dsl::hipster {
namespace {

bool touches_state(Effect effect) { return effect >= Effect::reads_self; }

bool is_allowed(Context context, Effect effect) {
  const bool looks_at_self = effect == Effect::reads_self || effect == Effect::reads_coordinate;
  switch (context) {
    case Context::constant:
    case Context::kernel: return false;
    case Context::function: return true;
    case Context::updater: return effect != Effect::tainted && effect != Effect::writes_neighbour;
    case Context::mapper: return looks_at_self || effect == Effect::noise;
    case Context::initialiser: return effect == Effect::tainted || effect == Effect::noise;
    case Context::measure: return looks_at_self || effect == Effect::reads_neighbour;
  }
  return false;
}

std::string advice(Context context, Effect effect) {
  if (context == Context::constant) return "a constant is worked out once, before there are any cells";
  if (context == Context::kernel) return "its weights are worked out once, before there are any cells";
  if (effect == Effect::reads_kernel) return "only the updater can, but it may keep the sum in a field";
  if (context == Context::measure) return "a measure only looks at a cell, its neighbours and its coordinates";
  if (effect == Effect::swaps) return "only the updater moves cells";
  if (effect == Effect::reads_coordinate) return "use the coordinates that it gives to 'cell'. The generation is 0";
  if (context == Context::initialiser) return "an initialiser has no current cell until 'cell [x, y]' chooses one";
  if (effect == Effect::tainted) {
    return "'for', 'cell', 'rnd' and 'frnd' are for initialisers; elsewhere there are 'iterate' and 'noise()'";
  }
  return context == Context::updater ? "the updater sets the next state of its own cell only"
                                     : "the mapper may only read the fields of its own cell";
}

}  // namespace

void Effects::add(Effect effect, Span span, std::string deed) {
  const Cause cause{span, std::move(deed)};
  if (record(effect, cause)) report(effect, span, cause.deed);
}

void Effects::add_call(const Token& callee, const Effects& effects) {
  bool reported = false;
  for (const auto& [effect, cause] : effects.causes_) {
    if (!record(effect, cause) || reported) continue;
    reported = true;
    report(effect, callee.span, fmt::format("call '{}'", callee.text))
        .note(cause.span, fmt::format("because it would {} here", cause.deed));
  }
}

bool Effects::record(Effect effect, const Cause& cause) {
  if (cell_depth_ > 0 && touches_state(effect)) return false;
  causes_.emplace(effect, cause);
  return !is_allowed(context_, effect);
}

Diagnostic& Effects::report(Effect effect, Span span, std::string_view deed) {
  constexpr std::string_view subjects[] = {"a constant expression", "a function", "the updater", "the mapper",
                                           "an initialiser",        "a measure",  "a kernel"};
  const bool lacks_cell = context_ == Context::initialiser && touches_state(effect);
  return diagnostics_
      ->error(span, fmt::format("{}{} cannot {}", lacks_cell ? "outside 'cell', " : "",
                                subjects[static_cast<int>(context_)], deed))
      .help(advice(context_, effect));
}

}  // namespace biota::dsl::hipster
