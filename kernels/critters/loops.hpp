// Skips the passes of a turn that goes round in a loop. Evolution keeps finding such rules, since they are a way to
// wait.
//
// A *lap* is some number of passes. If a lap leaves memory as it was, so will every later one. If it adds to some
// entries, the guess is that every lap adds as much. That is proved by running one more lap with slopes.hpp, in which
// each test says for how many laps it will keep its outcome. The least of those can be skipped.
#pragma once

#include "kernels/critters/interpreter.hpp"
#include "kernels/critters/slopes.hpp"

namespace biota::kernels::critters {

/// It is called each time that the machine pauses, and says where it is to pause next.
template <class Rules, class Senses>
class LoopSolver {
 public:
  /// Says whether the turn goes on.
  BIOTA_INLINE bool review(const Actor<Senses>& actor, Progress& progress) {
    const i32 limit = actor.world.laws.max_rules_per_turn;
    if (lap_ > 0) {
      const bool is_regular = progress.pass == lap_start_ + lap_ && progress.drawn == drawn_;
      const bool is_cycle = is_regular && has_come_round(actor, progress);
      if (is_regular && !is_cycle && lap_ == half_lap) {
        lap_ += half_lap;
        progress.last_pass = min(progress.last_pass + half_lap, limit);
        return true;
      }
      const i32 skipped = !is_regular ? 0 : is_cycle ? skip_cycles(actor, progress) : skip_gains(actor, progress);
      if (!progress.is_paused || progress.pass > limit) return false;
      failures_ = skipped > 1 ? 0 : failures_ + 1;
      const bool is_near_end = limit - progress.pass < lap_;
      // Some loops have no pattern. The looks at those grow further apart, so that they cost a small share of the time.
      if (is_near_end || (failures_ > 0 && failures_ % lap_kinds == 0)) {
        lap_ = 0;
        progress.last_pass = is_near_end ? limit : min(4 * progress.pass, limit);
        return true;
      }
    }
    lap_ = lap_length(failures_ % lap_kinds);
    lap_start_ = progress.pass;
    drawn_ = progress.drawn;
    for_each_entry(actor, progress, [&](i32 entry, i32 value) { before_[entry] = value; });
    progress.has_used_pass = progress.has_changed_far_entry = false;
    progress.last_pass = min(progress.pass + lap_ - 1, limit);
    return true;
  }

 private:
  static constexpr i32 posture = Rules::dialect().entry_of_posture();
  /// The workspace holds a machine's cells, their slopes, and the gains. A program that needs more is not solved.
  static constexpr i32 most_cells = (cell_count - entries_in_cells) / 2;
  static constexpr i32 lap_kinds = 5;
  /// A lap of this length that is not a cycle is let run as long again.
  static constexpr i32 half_lap = 3;

  /// A lap must be whole periods of the loop. Six serves for `nearby` of a counter, and the rest for all periods up
  /// to 7.
  static BIOTA_INLINE i32 lap_length(i32 kind) { return kind <= 1 ? half_lap : kind == 2 ? 12 : kind == 3 ? 60 : 42; }

  /// Calls `visit(entry, value)` for each entry among the cells that rules can change.
  template <class Visit>
  static BIOTA_INLINE void for_each_entry(const Actor<Senses>& actor, Progress& progress, const Visit& visit) {
    visit(posture, progress.choice.posture);
    BIOTA_NO_UNROLL
    for (i32 entry = posture + 1; entry < min(actor.critter.attributes.memsize, entries_in_cells); ++entry)
      visit(entry, actor.memory[entry - posture - 1]);
  }

  BIOTA_INLINE bool has_come_round(const Actor<Senses>& actor, Progress& progress) const {
    bool is_same = !progress.has_used_pass && !progress.has_changed_far_entry;
    for_each_entry(actor, progress, [&](i32 entry, i32 value) { is_same &= value == before_[entry]; });
    return is_same;
  }

  BIOTA_INLINE u32 whole_laps_left(const Actor<Senses>& actor, const Progress& progress) const {
    return u32(actor.world.laws.max_rules_per_turn + 1 - progress.pass) / lap_;
  }

  /// These follow the lap that was measured, and give how many they skipped.
  BIOTA_INLINE i32 skip_cycles(const Actor<Senses>& actor, Progress& progress) const {
    const i32 laps = i32(whole_laps_left(actor, progress));
    progress.pass += laps * lap_;
    return laps;
  }

  BIOTA_INLINE i32 skip_gains(const Actor<Senses>& actor, Progress& progress) {
    if (whole_laps_left(actor, progress) < 2) return 0;
    i32* const gains = actor.workspace + 2 * most_cells;
    for_each_entry(actor, progress, [&](i32 entry, i32 value) {
      gains[entry] = subtract(value, before_[entry]);
      before_[entry] = value;
    });
    const u32 proved = prove_gains(actor, progress, gains);
    if (proved == 0) return 0;
    const i32 laps = i32(min(proved, whole_laps_left(actor, progress)));
    for_each_entry(actor, progress, [&](i32 entry, i32& value) { value = add(value, multiply(laps, gains[entry])); });
    progress.pass += laps * lap_;
    return laps;
  }

  /// Runs a lap, or as much of one as shows the guess to be wrong. It gives how many more will each add the same.
  BIOTA_INLINE u32 prove_gains(const Actor<Senses>& actor, Progress& progress, const i32* gains) {
    const Instruction* const code = actor.world.programs[actor.critter.program].code();
    if (code->low > most_cells) return 0;
    i32* const cells = actor.workspace;
    Slopes<Rules> slopes{cells + most_cells, ~0U};
    for (i32 cell = 0; cell < first_temporary; ++cell) slopes.of[cell] = 0;
    for_each_entry(actor, progress, [&](i32 entry, i32 /*value*/) { slopes.of[entry] = gains[entry]; });
    slopes.of[pass_entry] = lap_;

    const i32 lap_end = progress.pass + lap_;
    progress.last_pass = lap_end - 1;
    Machine<Rules, Senses> machine(actor, progress, cells, *code);
    bool has_given_up = false;
    for (const Instruction* at = code + 1; at != nullptr && !has_given_up;) {
      const Instruction now = *at;
      const i32 pass = cells[pass_entry];
      slopes.follow(now, cells, actor.world);
      at = advance(machine, code, at);
      if (now.count > 0) slopes.keep_side(cells[accumulator], slopes.of[accumulator], now.low, now.count);
      if (now.opcode != Opcode::end_pass) continue;
      // A pass that the machine skips was not followed.
      if (cells[pass_entry] != pass + 1) slopes.laps = 0;
      has_given_up = slopes.laps == 0;
    }
    progress = machine.progress();
    progress.is_paused |= has_given_up;
    bool holds = progress.pass == lap_end;
    for_each_entry(actor, progress, [&](i32 entry, i32 value) {
      holds &= slopes.of[entry] == gains[entry] && value == add(before_[entry], gains[entry]);
    });
    return holds && !progress.has_changed_far_entry ? slopes.laps : 0;
  }

  /// The passes of the lap that is being measured, or 0 for none.
  i32 lap_ = 0;
  i32 lap_start_;
  u32 drawn_;
  i32 failures_ = 0;
  i32 before_[entries_in_cells];
};

}  // namespace biota::kernels::critters
