// The lists of one world. A list is the place of its head: {length, room} and {start of items, where it has moved}.
#pragma once

#include "kernels/simulanka/store.hpp"

namespace biota::kernels::simulanka {

class Arena {
 public:
  BIOTA_INLINE Arena(WorldArray<Pair> pairs, i32 half, const Header& header)
      : pairs_(pairs), half_(half), base_(header.base), top_(header.top), collect_at_(header.collect_at) {}

  BIOTA_INLINE void save(Header& header) const {
    header.base = base_;
    header.top = top_;
    header.collect_at = collect_at_;
  }

  /// Once a world has failed, every operation still stays in bounds, but its result is meaningless.
  BIOTA_INLINE void fail(Trouble why) { trouble_ = trouble_ == Trouble::none ? why : trouble_; }
  BIOTA_INLINE Trouble trouble() const { return trouble_; }

  BIOTA_INLINE i32 length(i32 list) const { return pairs_[list].first; }
  BIOTA_INLINE Value item(i32 list, i32 index) const {
    return get(u32(index) < u32(length(list)) ? start(list) + index : 0);
  }

  /// The caller fills it.
  BIOTA_INLINE i32 make(i32 length, i32 room) {
    const i32 list = take(2 + room);
    if (list == 0) return 0;
    pairs_[list] = {length, room};
    pairs_[list + 1] = {list + 2, 0};
    return list;
  }
  BIOTA_INLINE void fill(i32 list, i32 index, Value value) {
    if (list != 0) put(list + 2 + index, value);
  }

  BIOTA_INLINE void set(i32 list, i32 index, Value value) {
    if (u32(index) < u32(length(list)) && own(list, 0)) put(start(list) + index, value);
  }
  BIOTA_INLINE void push(i32 list, Value value) {
    if (length(list) == max_list_length) return fail(Trouble::limit);
    if (list != 0 && own(list, 1)) put(start(list) + pairs_[list].first++, value);
  }
  BIOTA_INLINE Value pop(i32 list) {
    return get(length(list) > 0 && own(list, 0) ? start(list) + --pairs_[list].first : 0);
  }

  /// Between these two, a change to an older list is made to a copy of its items. The old head is put back at the
  /// end, and the new one waits for `land_list`. So reading needs no test.
  BIOTA_INLINE void open_view() { own_from_ = top_; }
  BIOTA_INLINE void close_view() {
    for (i32 note = changes_.last; note >= own_from_; note = pairs_[note + 3].first) swap_head(note);
    own_from_ = 0;
  }
  BIOTA_INLINE bool has_lists_to_land() const { return changes_.first != 0; }
  BIOTA_INLINE void land_list() { swap_head(take_first(changes_)); }

  /// A write to another individual. `kind_column` is 0 for a property of known kind.
  BIOTA_INLINE void defer(i32 slot, i32 column, i32 kind_column, Value value) {
    const i32 note = append(writes_, slot, 3);
    if (note == 0) return;
    pairs_[note + 1] = {column, kind_column};
    put(note + 2, value);
  }
  BIOTA_INLINE bool has_writes_to_land() const { return writes_.first != 0; }
  BIOTA_INLINE void land_write(WorldArray<i32> words, i64 stride) {
    const i32 note = take_first(writes_);
    const Pair columns = pairs_[note + 1];
    words[columns.first * stride + pairs_[note].second] = pairs_[note + 2].first;
    if (columns.second != 0) words[columns.second * stride + pairs_[note].second] = pairs_[note + 2].second;
  }

  /// A copy of a parent's value that shares nothing, for a world of `count` individuals.
  BIOTA_BULKY Value inherit(const Arena& from, Value value, i32 count) {
    i32 list = top_;
    const Value copy = inherit_shallow(from, value, count);
    for (; list < top_ && trouble_ == Trouble::none; list = list_after(list)) {
      for (i32 at = list + 2; at < list + 2 + length(list); ++at) put(at, inherit_shallow(from, get(at), count));
    }
    return copy;
  }

  /// Collection is Cheney's copying between the halves, and may run only between blocks. After its start, every root is
  /// passed to `keep`, and then each list that has been kept to `keep_items`. References to individuals are cut down to
  /// `mask`.
  BIOTA_INLINE bool wants_collection() const { return top_ > collect_at_; }
  BIOTA_INLINE void start_collection() { top_ = base_ = base_ == arena_start ? arena_start + half_ : arena_start; }
  BIOTA_BULKY Value keep(Value value, i32 mask) {
    if (value.kind == Kind::individual) value.bits &= mask;
    if (value.kind != Kind::list) return value;
    i32& moved = pairs_[value.bits + 1].second;
    if (moved == 0) moved = clone(*this, value.bits);
    return {moved, Kind::list};
  }
  BIOTA_INLINE void keep_items(i32 list, i32 mask) {
    for (i32 at = list + 2; at < list + 2 + length(list); ++at) put(at, keep(get(at), mask));
  }
  /// While it holds nothing but lists, they lie end to end from the first to the top.
  BIOTA_INLINE i32 first_list() const { return base_; }
  BIOTA_INLINE i32 list_after(i32 list) const { return list + 2 + pairs_[list].second; }
  BIOTA_INLINE i32 top() const { return top_; }
  /// Call it when the arena is known to hold no garbage.
  BIOTA_INLINE void plan_collection() {
    if (top_ - base_ > half_ / 3 * 2) fail(Trouble::arena);
    collect_at_ = top_ + (base_ + half_ - top_) / 2;
  }

 private:
  /// Notes in the order of their making. Each starts with {the next, its subject}.
  struct Chain {
    i32 first = 0;
    i32 last = 0;
  };

  BIOTA_INLINE i32 start(i32 list) const { return pairs_[list + 1].first; }
  BIOTA_INLINE Value get(i32 at) const { return {pairs_[at].first, Kind(pairs_[at].second)}; }
  BIOTA_INLINE void put(i32 at, Value value) { pairs_[at] = {value.bits, i32(value.kind)}; }

  BIOTA_INLINE i32 take(i32 size) {
    if (size > base_ + half_ - top_) {
      fail(Trouble::arena);
      return 0;
    }
    top_ += size;
    return top_ - size;
  }

  BIOTA_INLINE i32 append(Chain& chain, i32 subject, i32 size) {
    const i32 note = take(size);
    if (note == 0) return 0;
    pairs_[note] = {0, subject};
    if (chain.last != 0) pairs_[chain.last].first = note;
    chain = {chain.last != 0 ? chain.first : note, note};
    return note;
  }

  BIOTA_INLINE i32 take_first(Chain& chain) {
    const i32 note = chain.first;
    chain.first = pairs_[note].first;
    if (chain.first == 0) chain.last = 0;
    return note;
  }

  BIOTA_INLINE void swap_head(i32 note) {
    for (i32 i = 0; i < 2; ++i) {
      const Pair other = pairs_[note + 1 + i];
      pairs_[note + 1 + i] = pairs_[pairs_[note].second + i];
      pairs_[pairs_[note].second + i] = other;
    }
  }

  /// Makes the items this view's own, with room for `more`. Every list has room for one item at least, so its start
  /// tells which side of `own_from_` it was made.
  BIOTA_INLINE bool own(i32 list, i32 more) {
    return (start(list) >= own_from_ && length(list) + more <= pairs_[list].second) || move_items(list, more);
  }

  BIOTA_BULKY bool move_items(i32 list, i32 more) {
    const i32 count = length(list);
    const i32 room = more != 0 ? 2 * count + 2 : count;
    const i32 to = take(room);
    if (to == 0) return false;
    if (start(list) < own_from_) {
      const i32 before = changes_.last;
      const i32 note = append(changes_, list, 4);
      if (note == 0) return false;
      pairs_[note + 1] = pairs_[list];
      pairs_[note + 2] = pairs_[list + 1];
      pairs_[note + 3] = {before, 0};
    }
    copy_items(*this, list, to);
    pairs_[list].second = room;
    pairs_[list + 1].first = to;
    return true;
  }

  BIOTA_INLINE void copy_items(const Arena& from, i32 list, i32 to) {
    const WorldArray<Pair> items = from.pairs_ + from.start(list);
    const i32 count = from.length(list);
    BIOTA_NO_UNROLL
    for (i32 i = 0; i < count; ++i) pairs_[to + i] = items[i];
  }

  BIOTA_INLINE i32 clone(const Arena& from, i32 list) {
    const i32 copy = make(from.length(list), max(from.length(list), 1));
    if (copy != 0) copy_items(from, list, copy + 2);
    return copy;
  }

  BIOTA_INLINE Value inherit_shallow(const Arena& from, Value value, i32 count) {
    if (value.kind == Kind::individual && value.bits > count) return {};
    if (value.kind != Kind::list) return value;
    if (from.length(value.bits) >= max_inherited - inherited_) {
      fail(Trouble::limit);
      return {};
    }
    inherited_ += 1 + from.length(value.bits);
    return box(clone(from, value.bits), Kind::list);
  }

  WorldArray<Pair> pairs_;
  i32 half_;
  i32 base_;
  i32 top_;
  i32 collect_at_;
  i32 own_from_ = 0;
  i32 inherited_ = 0;
  Chain changes_;
  Chain writes_;
  Trouble trouble_ = Trouble::none;
};

}  // namespace biota::kernels::simulanka
