// The six mutations of a rule tree, on its flat form. docs/critters.md says when each applies.
// Every one replaces a run of genes with at most one new gene and a few runs copied from elsewhere in the tree.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/critters/dialect.hpp"
#include "kernels/critters/genome.hpp"
#include "kernels/random.hpp"

namespace biota::kernels::critters {

struct GeneRun {
  i32 begin;
  i32 end;
};

struct Splice {
  /// The innermost node that holds the replaced run and stays. It and all above it change size.
  i32 within;
  GeneRun replaced;
  /// Left out if its size is 0.
  Gene head;
  GeneRun copied[3];

  BIOTA_INLINE i32 growth() const {
    i32 total = (head.size > 0 ? 1 : 0) - (replaced.end - replaced.begin);
    for (const GeneRun& run : copied) total += run.end - run.begin;
    return total;
  }

  BIOTA_INLINE void apply(const Gene* from, Gene* to) const {
    const auto copy = [&](GeneRun run) {
      for (i32 i = run.begin; i < run.end; ++i) *to++ = from[i];
    };
    Gene* const start = to;
    copy({0, replaced.begin});
    if (head.size > 0) *to++ = head;
    for (const GeneRun& run : copied) copy(run);
    copy({replaced.end, from[0].size});
    for (i32 i = 0; i <= within; ++i) {
      if (i + from[i].size > within) start[i].size = u16(from[i].size + growth());
    }
  }
};

BIOTA_INLINE bool is_too_deep(const Gene* genes) {
  u16 ends[max_depth];
  i32 depth = 0;
  for (i32 i = 0; i < genes[0].size; ++i) {
    while (depth > 0 && ends[depth - 1] == i) --depth;
    if (depth == max_depth) return true;
    ends[depth++] = u16(i + genes[i].size);
  }
  return false;
}

/// Chooses one mutation. The order of its draws is part of what a seed means, and the reference makes the same.
class Mutator {
 public:
  BIOTA_INLINE Mutator(const Gene* genes, Draws& draws, Dialect dialect)
      : genes_(genes),
        draws_(draws),
        dialect_(dialect),
        node_(draws.below(genes[0].size)),
        kind_(genes[node_].kind),
        role_(role_of(kind_)) {
    for (i32 i = 0; i < node_; ++i) {
      if (i + genes[i].size > node_) parent_ = i;
    }
  }

  BIOTA_INLINE Splice choose() {
    const bool inserts = role_ == Role::condition || role_ == Role::expression;
    const u32 possible = u32(can_remove()) | u32(swappable() >= 2) << 1 | u32(count_peers() >= 2) << 2 |
                         u32(can_transform()) << 3 | u32(inserts) << 4 | u32(duplicable() >= 1) << 5;
    u32 rest = possible;
    for (i32 skipped = draws_.below(count_ones(possible)); skipped > 0; --skipped) rest &= rest - 1;
    switch (rest & ~(rest - 1)) {
      case 1: return remove();
      case 2: return swap();
      case 4: return {parent_, whole(node_), {}, {whole(pick_peer(true))}};
      case 8: return transform();
      case 16: return insert();
      case 32: return duplicate();
      default: return {-1, {}, {}, {}};
    }
  }

 private:
  BIOTA_INLINE GeneRun whole(i32 node) const { return {node, node + genes_[node].size}; }
  BIOTA_INLINE GeneRun child(i32 which) const { return whole(child_at(genes_, node_, which)); }
  BIOTA_INLINE bool has_like_children() const {
    return genes_[node_].size > 1 && role_of(genes_[node_ + 1].kind) == role_;
  }

  /// The rules of a program, or the updates of a command.
  BIOTA_INLINE i32 listed() const {
    if (role_ != Role::program && role_ != Role::command) return 0;
    const i32 count = child_count(genes_, node_);
    return count > 0 && role_of(genes_[child(count - 1).begin].kind) == Role::action ? count - 1 : count;
  }

  BIOTA_INLINE i32 swappable() const {
    return role_ == Role::program || role_ == Role::command ? listed()
           : role_ == Role::rule                            ? 0
                                                            : child_count(genes_, node_);
  }

  BIOTA_INLINE bool can_remove() const {
    if (role_ == Role::rule) return dialect_.allows_no_rules || child_count(genes_, parent_) > 1;
    return role_ == Role::update || role_ == Role::action ? child_count(genes_, parent_) > 1 : has_like_children();
  }

  BIOTA_INLINE bool can_transform() const {
    return role_ >= Role::action && kind_ != Kind::smell && (kind_ != Kind::serve || dialect_.has_tag);
  }

  BIOTA_INLINE bool takes_any_update() const { return role_ == Role::command && dialect_.duplicates_any_update; }
  BIOTA_INLINE i32 duplicable() const { return takes_any_update() ? count_of(Kind::update, genes_) : listed(); }

  /// The nodes with this one's role, itself included.
  BIOTA_INLINE i32 count_peers() const {
    i32 count = 0;
    for (i32 i = 0; i < genes_[0].size; ++i) count += role_of(genes_[i].kind) == role_ ? 1 : 0;
    return count;
  }

  /// Of the nodes with a role, but for `excepted`.
  BIOTA_INLINE i32 node_numbered(i32 skipped, Role role, i32 excepted) const {
    for (i32 i = 0;; ++i) {
      if (role_of(genes_[i].kind) == role && i != excepted && skipped-- == 0) return i;
    }
  }

  BIOTA_INLINE i32 pick_peer(bool another) {
    return node_numbered(draws_.below(count_peers() - (another ? 1 : 0)), role_, another ? node_ : -1);
  }

  BIOTA_INLINE Splice remove() {
    return {
        parent_, whole(node_), {}, {has_like_children() ? child(draws_.below(child_count(genes_, node_))) : GeneRun{}}};
  }

  BIOTA_INLINE Splice swap() {
    const i32 one = draws_.below(swappable());
    const i32 other = (one + 1 + draws_.below(swappable() - 1)) % swappable();
    const GeneRun first = child(min(one, other));
    const GeneRun second = child(max(one, other));
    return {node_, {first.begin, second.end}, {}, {second, {first.end, second.begin}, first}};
  }

  BIOTA_INLINE Kind last_unary() const { return dialect_.has_negation ? Kind::negate : Kind::random; }

  BIOTA_INLINE Splice transform() {
    Gene gene = genes_[node_];
    const auto vary_within = [&](Kind first, Kind last) {
      const i32 count = i32(last) - i32(first) + 1;
      if (is_between(kind_, first, last))
        gene.kind = Kind(i32(first) + (i32(kind_) - i32(first) + 1 + draws_.below(count - 1)) % count);
    };
    vary_within(Kind::wait, dialect_.has_mate ? Kind::mate : Kind::bud);
    if (kind_ == Kind::mate && !dialect_.has_mate)
      gene.kind = Kind(i32(Kind::wait) + draws_.below(action_number(Kind::mate)));
    vary_within(Kind::tag, Kind::serve);
    vary_within(Kind::both, Kind::either);
    vary_within(Kind::less, Kind::unequal);
    vary_within(Kind::add, Kind::modulo);
    vary_within(Kind::memory, last_unary());
    if (kind_ == Kind::number) {
      const i64 change = divide(0x7FFFFFFF, draws_.any_int());
      const auto is_legal = [](i64 value) { return value >= 0 && value <= 0x7FFFFFFF; };
      if (is_legal(gene.value + change) || is_legal(gene.value - change))
        gene.value += i32(is_legal(gene.value + change) ? change : -change);
    }
    return {parent_, {node_, node_ + 1}, gene, {}};
  }

  BIOTA_INLINE Splice insert() {
    const Kind first = role_ == Role::condition ? Kind::both : Kind::add;
    const Kind last = role_ == Role::condition ? Kind::either : last_unary();
    const Kind kind = Kind(i32(first) + draws_.below(i32(last) - i32(first) + 1));
    const GeneRun own = whole(node_);
    const GeneRun other = kind >= Kind::memory ? GeneRun{} : whole(pick_peer(false));
    const bool own_first = kind >= Kind::memory || draws_.coin();
    const Gene head{kind, u16(1 + own.end - own.begin + other.end - other.begin), 0};
    return {parent_, own, head, {own_first ? own : other, own_first ? other : own}};
  }

  BIOTA_INLINE Splice duplicate() {
    const i32 end = child_at(genes_, node_, listed());
    const i32 which = draws_.below(duplicable());
    return {node_, {end, end}, {}, {takes_any_update() ? whole(node_numbered(which, Role::update, -1)) : child(which)}};
  }

  const Gene* genes_;
  Draws& draws_;
  Dialect dialect_;
  i32 node_;
  Kind kind_;
  Role role_;
  i32 parent_ = -1;
};

}  // namespace biota::kernels::critters
