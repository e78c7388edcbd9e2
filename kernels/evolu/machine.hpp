// A genome of standard commands, decoded to the rules that can ever act, and run signal by signal.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/interleaved.hpp"
#include "kernels/warp.hpp"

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

/// The first this many variables have a bit each in a word, so that a rule tests them all at once.
constexpr i32 masked_variables = 32;

struct Rule {
  u64 signals;
  /// The variables that must be over 0: a bit for each of the first, and a list of any others.
  u32 needs;
  u16 first_condition;
  u16 end_condition;
  u16 first_change;
  u16 end_change;
  u16 first_send;
  u16 end_send;
};
struct alignas(4) Change {
  u16 variable;
  i16 by;
};
/// The digits after any leading zeros, with the last eight as a key.
struct Name {
  u64 key;
  i32 first;
  i32 end;
};

/// What a decoded genome has besides its arrays.
struct Outline {
  /// A bit for each signal that any rule heeds.
  u64 heeded;
  i32 rules;
  i32 variables;
  u16 conditions;
  u16 changes;
  u16 sends;
};

/// A machine's arrays, for genomes of up to `capacity` bytes. Everything that it keeps took at least two of them.
/// A team of threads has one workspace, with their arrays interleaved. On a GPU it cannot be on the stack, since the
/// driver would reserve that much for every thread that the GPU can hold.
struct Workspace {
  template <class T>
  using Array = Interleaved<T, team_size>;

  static BIOTA_INLINE constexpr i64 most_kept(i64 capacity) { return capacity / 2 + 8; }
  static BIOTA_INLINE constexpr i64 bytes_of_thread(i64 capacity) {
    return most_kept(capacity) * i64(sizeof(Rule) + sizeof(Name) + sizeof(i32) + sizeof(Change) + 4 * sizeof(u16) + 1);
  }

  /// Arrays must be taken in order of their items' alignment, the largest first.
  template <class T>
  BIOTA_INLINE Array<T> take(i64 count) {
    const Array<T> array{reinterpret_cast<T*>(next) + lane};
    next += count * team_size * sizeof(T);
    return array;
  }

  u8* next;
  /// This thread's place in its team.
  u32 lane;
};

template <i32 capacity>
class Machine {
 public:
  /// Follow it with `decode` or `copy`.
  BIOTA_INLINE explicit Machine(Workspace workspace)
      : rules_(workspace.take<Rule>(most)),
        names_(workspace.take<Name>(most)),
        values_(workspace.take<i32>(most)),
        changes_(workspace.take<Change>(most)),
        conditions_(workspace.take<u16>(most)),
        chosen_(workspace.take<u16>(most)),
        starts_(workspace.take<u16>(2 * most)),
        sends_(workspace.take<u8>(most)) {}

  BIOTA_INLINE void decode(const Alphabet& alphabet, const u8* genome, i32 length) {
    // Random bytes defeat branch prediction, so commands are found, and dead rules passed over, with few branches.
    i32 commands = 0;
    BIOTA_SHORT_LOOP
    for (i32 at = 0; at < length; ++at) {
      starts_[commands] = u16(at);
      commands += i32(genome[at] < digit_bit);
    }
    starts_[commands] = u16(length);
    for (i32 command = 0; command < commands;) command = read_rule(alphabet, genome, command, commands) + 1;
    drop_dead_rules();
  }

  BIOTA_INLINE const Outline& outline() const { return own_; }

  /// Of a machine that has been decoded in another workspace, with that outline.
  BIOTA_INLINE void copy(const Machine& decoded, const Outline& outline) {
    own_ = outline;
    const auto copy_items = [](auto to, auto from, i32 count) {
      BIOTA_SHORT_LOOP
      for (i32 i = 0; i < count; ++i) to[i] = from[i];
    };
    copy_items(rules_, decoded.rules_, own_.rules);
    if (own_.rules == 0) return;
    copy_items(conditions_, decoded.conditions_, own_.conditions);
    copy_items(changes_, decoded.changes_, own_.changes);
    copy_items(sends_, decoded.sends_, own_.sends);
  }

  BIOTA_INLINE void reset() {
    positive_ = 0;
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < own_.variables; ++i) values_[i] = 0;
  }

  BIOTA_INLINE bool heeds(i32 signal) const { return (own_.heeded >> signal & 1) != 0; }

  /// Roughly, the instructions of a pass. Each condition is taken to hold half of the time.
  BIOTA_INLINE i32 cost_of_pass(i32 signal) const {
    i32 cost = 0;
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < own_.rules && heeds(signal); ++i) {
      const Rule rule = rules_[i];
      const i32 conditions = count_ones(rule.needs) + rule.end_condition - rule.first_condition;
      const i32 acting = 20 + 20 * (rule.end_change - rule.first_change) + 20 * (rule.end_send - rule.first_send);
      cost += 20 + ((rule.signals >> signal & 1) != 0 ? acting >> min(conditions, 8) : 0);
    }
    return cost;
  }

  /// `listener.hear(output)` is called for each signal sent.
  template <class Listener>
  BIOTA_INLINE void pass(i32 signal, Listener& listener) {
    if (!heeds(signal)) return;
    i32 chosen_count = 0;
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < own_.rules; ++i) {
      u32 holds = (rules_[i].signals >> signal & 1) & u32((rules_[i].needs & ~positive_) == 0);
      BIOTA_SHORT_LOOP
      for (i32 c = rules_[i].first_condition; c < rules_[i].end_condition; ++c)
        holds &= u32(values_[conditions_[c]] > 0);
      chosen_[chosen_count] = u16(i);
      chosen_count += i32(holds);
    }
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < chosen_count; ++i) {
      const Rule rule = rules_[chosen_[i]];
      BIOTA_SHORT_LOOP
      for (i32 c = rule.first_change; c < rule.end_change; ++c) {
        const Change change = changes_[c];
        const bool is_positive = (values_[change.variable] += change.by) > 0;
        positive_ = (positive_ & ~bit_of(change.variable)) | (is_positive ? bit_of(change.variable) : 0);
      }
      BIOTA_SHORT_LOOP
      for (i32 s = rule.first_send; s < rule.end_send; ++s) listener.hear(sends_[s]);
    }
  }

 private:
  static BIOTA_INLINE u32 bit_of(u32 variable) {
    return u32(variable < masked_variables) << variable % masked_variables;
  }

  static BIOTA_INLINE u32 choice(const u8* genome, i32 first, i32 end, u32 count) {
    u32 value = 0;
    BIOTA_SHORT_LOOP
    for (i32 at = first; at < end; ++at) value = (value << 7 | (genome[at] & 127)) % count;
    return value;
  }

  BIOTA_INLINE u16 variable(const u8* genome, i32 first, i32 end) {
    BIOTA_SHORT_LOOP
    while (first < end && genome[first] == digit_bit) ++first;
    u64 key = 0;
    BIOTA_SHORT_LOOP
    for (i32 at = first; at < end; ++at) key = key << 8 | genome[at];
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < own_.variables; ++i) {
      if (names_[i].key != key || names_[i].end - names_[i].first != end - first) continue;
      i32 at = first;
      BIOTA_SHORT_LOOP
      while (at < end - 8 && genome[at] == genome[names_[i].first + at - first]) ++at;
      if (at >= end - 8) return u16(i);
    }
    names_[own_.variables] = {key, first, end};
    values_[own_.variables] = 0;
    return u16(own_.variables++);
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
    Rule rule{0, 0, own_.conditions, own_.conditions, own_.changes, own_.changes, own_.sends, own_.sends};
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < count; ++i) {
      const i32 first = starts_[chosen_[i]] + 1;
      const i32 end = starts_[chosen_[i] + 1];
      const Op op = alphabet.ops[genome[first - 1]];
      if (op == Op::if_signal || op == Op::send_signal) {
        const bool sends = op == Op::send_signal;
        const u32 signal = choice(genome, first, end, sends ? alphabet.outputs : alphabet.inputs);
        rule.signals |= u64(!sends) << signal;
        sends_[rule.end_send] = u8(signal);
        rule.end_send += u16(sends);
      } else {
        const u16 name = variable(genome, first, end);
        conditions_[rule.end_condition] = name;
        rule.end_condition += u16(both(op == Op::if_var_more_0, name >= masked_variables));
        rule.needs |= op == Op::if_var_more_0 ? bit_of(name) : 0;
        changes_[rule.end_change] = {name, i16(op == Op::var_up ? 1 : -1)};
        rule.end_change += u16(op != Op::if_var_more_0);
        values_[name] |= i32(op == Op::var_up);
        positive_ |= op == Op::var_up ? bit_of(name) : 0;
      }
    }
    constexpr u64 start = u64(1) << start_signal;
    if (rule.signals == 0) rule.signals = rule.needs != 0 || rule.end_condition > rule.first_condition ? ~start : start;
    rules_[own_.rules++] = rule;
    own_.conditions = rule.end_condition;
    own_.changes = rule.end_change;
    own_.sends = rule.end_send;
  }

  BIOTA_INLINE void drop_dead_rules() {
    i32 kept = 0;
    BIOTA_SHORT_LOOP
    for (i32 i = 0; i < own_.rules && own_.sends > 0; ++i) {
      const Rule rule = rules_[i];
      i32 can_hold = i32((rule.needs & ~positive_) == 0);
      BIOTA_SHORT_LOOP
      for (i32 c = rule.first_condition; c < rule.end_condition; ++c) can_hold &= values_[conditions_[c]];
      if (can_hold == 0) continue;
      rules_[kept++] = rule;
      own_.heeded |= rule.signals;
    }
    own_.rules = kept;
  }

  static constexpr i64 most = Workspace::most_kept(capacity);

  Workspace::Array<Rule> rules_;
  Workspace::Array<Name> names_;
  Workspace::Array<i32> values_;
  Workspace::Array<Change> changes_;
  Workspace::Array<u16> conditions_;
  Workspace::Array<u16> chosen_;
  Workspace::Array<u16> starts_;
  Workspace::Array<u8> sends_;
  Outline own_{};
  /// A bit for each masked variable that is over 0.
  u32 positive_ = 0;
};

}  // namespace biota::kernels::evolu
