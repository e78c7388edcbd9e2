// A critter's rules as a flat tree: the nodes in prefix order, each with the size of its subtree.
#pragma once

#include "kernels/arithmetic.hpp"

namespace biota::kernels::critters {

constexpr i32 max_nodes = 16'384;
/// The deepest that a tree may be, with its root.
constexpr i32 max_depth = 180;

/// Kinds that can replace one another are adjacent. The numbers enter state hashes: never change them.
///   program: rules                rule: a condition, a command        command: updates, then perhaps an action
///   update: an index, a value     the rest: their operands
enum class Kind : u16 {
  // clang-format off
  program, rule, command, update,
  wait, forward, backward, left, right, eat, attack, grow, bud, mate, tag, serve,
  both, either, less, less_equal, equal, greater_equal, greater, unequal,
  add, subtract, multiply, divide, modulo, memory, nearby, ahead, random, negate, number, smell,
  // clang-format on
};

/// What a node can stand in for.
enum class Role { program, rule, command, update, action, condition, expression };

BIOTA_INLINE Role role_of(Kind kind) {
  if (kind <= Kind::update) return Role(kind);
  return kind <= Kind::serve ? Role::action : kind <= Kind::unequal ? Role::condition : Role::expression;
}

BIOTA_INLINE bool is_between(Kind kind, Kind first, Kind last) { return kind >= first && kind <= last; }

constexpr i32 action_count = i32(Kind::serve) - i32(Kind::wait) + 1;
BIOTA_INLINE i32 action_number(Kind action) { return i32(action) - i32(Kind::wait); }

/// Which rules have fired is kept in one word, so those from this number on share its last bit.
constexpr i32 rules_told_apart = 63;
BIOTA_INLINE u64 rule_bit(i32 rule) { return u64(1) << min(rule, rules_told_apart); }

struct Gene {
  Kind kind;
  u16 size;
  /// Of a number, which is never negative. Otherwise 0.
  i32 value;
};

BIOTA_INLINE u64 mix_into(u64 digest, u64 word) {
  digest = (digest ^ word) * 0x9E3779B97F4A7C15;
  digest = (digest ^ digest >> 32) * 0xD6E8FEB86659FD93;
  return digest ^ digest >> 32;
}

BIOTA_INLINE u64 digest_of(const Gene* genes) {
  u64 digest = 1;
  for (i32 i = 0; i < genes[0].size; ++i) {
    digest = mix_into(digest, u64(genes[i].kind) | u64(genes[i].size) << 16 | u64(u32(genes[i].value)) << 32);
  }
  return digest;
}

/// A genome is the rules and the three attributes that are inherited with them.
BIOTA_INLINE u64 genome_digest(u64 rules, i32 memsize, i32 defense, i32 offense) {
  return mix_into(rules, u64(memsize) << 40 | u64(defense) << 20 | u64(offense));
}

BIOTA_INLINE bool same_genes(const Gene* a, const Gene* b) {
  for (i32 i = 0; i < a[0].size; ++i) {
    if (a[i].kind != b[i].kind || a[i].size != b[i].size || a[i].value != b[i].value) return false;
  }
  return true;
}

BIOTA_INLINE i32 child_count(const Gene* genes, i32 node) {
  i32 count = 0;
  for (i32 child = node + 1; child < node + genes[node].size; child += genes[child].size) ++count;
  return count;
}

BIOTA_INLINE i32 count_of(Kind kind, const Gene* genes) {
  i32 count = 0;
  for (i32 i = 0; i < genes[0].size; ++i) count += genes[i].kind == kind ? 1 : 0;
  return count;
}

/// Child number `which`, or the end of the node if it has no more.
BIOTA_INLINE i32 child_at(const Gene* genes, i32 node, i32 which) {
  i32 child = node + 1;
  for (; which > 0; --which) child += genes[child].size;
  return child;
}

}  // namespace biota::kernels::critters
