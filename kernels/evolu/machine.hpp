// A genome of standard commands, decoded to the rules that can ever act, and run signal by signal.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels::evolu {

/// In the order in which a task's language numbers them.
enum class Op : u8 { separator, if_signal, send_signal, if_var_more_0, var_up, var_down };
constexpr i32 op_count = 6;
constexpr i32 digit_bit = 0x80;

/// Signals are bits of a word, and the start is one more.
constexpr i32 max_signals = 63;
constexpr i32 start_signal = 63;

struct Alphabet {
  /// By command byte.
  const Op* ops;
  i32 inputs;
  i32 outputs;
};

/// For genomes of up to `capacity` bytes. Everything that it keeps took at least two of them, which sizes its arrays.
template <i32 capacity>
class Machine {
 public:
  BIOTA_INLINE Machine(const Alphabet& alphabet, const u8* genome, i32 length) {
    // Random bytes defeat branch prediction, so commands are found, and dead rules passed over, with few branches.
    i32 commands = 0;
    for (i32 at = 0; at < length; ++at) {
      starts_[commands] = u16(at);
      commands += i32(genome[at] < digit_bit);
    }
    starts_[commands] = u16(length);
    for (i32 command = 0; command < commands;) command = read_rule(alphabet, genome, command, commands) + 1;
    drop_dead_rules();
  }

  BIOTA_INLINE void reset() {
    for (i32 i = 0; i < variable_count_; ++i) values_[i] = 0;
  }

  /// `listener.hear(output)` is called for each signal sent.
  template <class Listener>
  BIOTA_INLINE void pass(i32 signal, Listener& listener) {
    if ((heeded_ >> signal & 1) == 0) return;
    i32 chosen_count = 0;
    for (i32 i = 0; i < rule_count_; ++i) {
      u32 holds = rules_[i].signals >> signal & 1;
      for (i32 c = rules_[i].first_condition; c < rules_[i].end_condition; ++c)
        holds &= u32(values_[conditions_[c]] > 0);
      chosen_[chosen_count] = u16(i);
      chosen_count += i32(holds);
    }
    for (i32 i = 0; i < chosen_count; ++i) {
      const Rule& rule = rules_[chosen_[i]];
      for (i32 c = rule.first_change; c < rule.end_change; ++c) values_[changes_[c].variable] += changes_[c].by;
      for (i32 s = rule.first_send; s < rule.end_send; ++s) listener.hear(sends_[s]);
    }
  }

 private:
  static constexpr i32 most = capacity / 2 + 1;

  /// Neither this nor a Name has padding, which a wide load would read unset.
  struct Rule {
    u64 signals;
    u16 first_condition;
    u16 end_condition;
    u16 first_change;
    u16 end_change;
    i32 first_send;
    i32 end_send;
  };
  struct Change {
    u16 variable;
    i16 by;
  };
  /// The digits after any leading zeros, with the last eight as a key.
  struct Name {
    u64 key;
    i32 first;
    i32 end;
  };

  static BIOTA_INLINE u32 choice(const u8* genome, i32 first, i32 end, u32 count) {
    u32 value = 0;
    for (i32 at = first; at < end; ++at) value = (value << 7 | (genome[at] & 127)) % count;
    return value;
  }

  BIOTA_INLINE u16 variable(const u8* genome, i32 first, i32 end) {
    while (first < end && genome[first] == digit_bit) ++first;
    u64 key = 0;
    for (i32 at = first; at < end; ++at) key = key << 8 | genome[at];
    for (i32 i = 0; i < variable_count_; ++i) {
      if (names_[i].key != key || names_[i].end - names_[i].first != end - first) continue;
      i32 at = first;
      while (at < end - 8 && genome[at] == genome[names_[i].first + at - first]) ++at;
      if (at >= end - 8) return u16(i);
    }
    names_[variable_count_] = {key, first, end};
    values_[variable_count_] = 0;
    return u16(variable_count_++);
  }

  static BIOTA_INLINE constexpr u32 mark(Op op, bool has_parameter) { return 1U << (2 * u32(op) + u32(has_parameter)); }

  /// Gives the command that ends it.
  BIOTA_INLINE i32 read_rule(const Alphabet& alphabet, const u8* genome, i32 command, i32 commands) {
    u32 seen = 0;
    i32 count = 0;
    for (; command < commands; ++command) {
      const Op op = alphabet.ops[genome[starts_[command]]];
      if (op == Op::separator) break;
      const bool has_parameter = starts_[command + 1] - starts_[command] > 1;
      seen |= mark(op, has_parameter);
      chosen_[count] = u16(command);
      count += i32(has_parameter);
    }
    const bool acts = (seen & (mark(Op::send_signal, true) | mark(Op::var_up, true) | mark(Op::var_down, true))) != 0;
    const bool is_deaf =
        (seen & (mark(Op::if_signal, true) | mark(Op::if_signal, false))) == mark(Op::if_signal, false);
    if (both(both(acts, !is_deaf), (seen & mark(Op::if_var_more_0, false)) == 0)) keep_rule(alphabet, genome, count);
    return command;
  }

  /// Of the first `count` commands in `chosen_`. Until the first `reset`, a variable's value says whether anything
  /// raises it.
  BIOTA_INLINE void keep_rule(const Alphabet& alphabet, const u8* genome, i32 count) {
    Rule rule{0, condition_count_, condition_count_, change_count_, change_count_, send_count_, send_count_};
    for (i32 i = 0; i < count; ++i) {
      const i32 first = starts_[chosen_[i]] + 1;
      const i32 end = starts_[chosen_[i] + 1];
      const Op op = alphabet.ops[genome[first - 1]];
      if (op == Op::if_signal) {
        rule.signals |= u64(1) << choice(genome, first, end, alphabet.inputs);
      } else if (op == Op::send_signal) {
        sends_[rule.end_send++] = u8(choice(genome, first, end, alphabet.outputs));
      } else {
        const u16 name = variable(genome, first, end);
        conditions_[rule.end_condition] = name;
        rule.end_condition += u16(op == Op::if_var_more_0);
        changes_[rule.end_change] = {name, i16(op == Op::var_up ? 1 : -1)};
        rule.end_change += u16(op != Op::if_var_more_0);
        values_[name] |= i32(op == Op::var_up);
      }
    }
    constexpr u64 start = u64(1) << start_signal;
    if (rule.signals == 0) rule.signals = rule.end_condition > rule.first_condition ? ~start : start;
    rules_[rule_count_++] = rule;
    condition_count_ = rule.end_condition;
    change_count_ = rule.end_change;
    send_count_ = rule.end_send;
  }

  BIOTA_INLINE void drop_dead_rules() {
    i32 kept = 0;
    for (i32 i = 0; i < rule_count_ && send_count_ > 0; ++i) {
      const Rule rule = rules_[i];
      i32 can_hold = 1;
      for (i32 c = rule.first_condition; c < rule.end_condition; ++c) can_hold &= values_[conditions_[c]];
      if (can_hold == 0) continue;
      rules_[kept++] = rule;
      heeded_ |= rule.signals;
    }
    rule_count_ = kept;
  }

  Rule rules_[most];
  Name names_[most];
  i32 values_[most];
  Change changes_[most];
  u16 conditions_[most];
  u16 chosen_[most];
  u16 starts_[capacity + 1];
  u8 sends_[most];
  u64 heeded_ = 0;
  i32 rule_count_ = 0;
  i32 variable_count_ = 0;
  u16 condition_count_ = 0;
  u16 change_count_ = 0;
  i32 send_count_ = 0;
};

}  // namespace biota::kernels::evolu
