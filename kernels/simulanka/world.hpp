// One world as the code of a block sees it: properties, look-ups by position, coercions and printing.
#pragma once

#include "kernels/atomic.hpp"
#include "kernels/simulanka/arena.hpp"

namespace biota::kernels::simulanka {

/// The individuals that one thread is to run a block for.
struct SlotRange {
  i32 first;
  i32 last;
  RandomKey key;
  i64 allowance;
};

/// Fewer individuals than this run one at a time: see simd_group.hpp.
BIOTA_INLINE constexpr i32 least_simd_group(i32 lane_count) { return max(lane_count / 4, 2); }

class World {
 public:
  BIOTA_INLINE World(const Store& store, u64 index, const Header& header)
      : lists(store.arena_of(index), store.half_arena, header),
        count(header.count),
        printed(header.printed),
        words_(store.words_of(index)),
        output_(store.output + index * store.output_size),
        stride_(store.stride),
        capacity_(store.capacity),
        columns_(store.columns),
        bucket_bits_(store.bucket_bits),
        output_size_(store.output_size) {}

  BIOTA_INLINE bool failed() const { return lists.trouble() != Trouble::none; }

  BIOTA_INLINE i32 capacity() const { return capacity_; }

  BIOTA_INLINE i32& at(i32 column, i64 slot) const { return words_[column * stride_ + slot]; }
  /// For a property of any kind, which has its kinds in the next column.
  BIOTA_INLINE Value value_at(i32 column, i64 slot) const { return {at(column, slot), Kind(at(column + 1, slot))}; }
  BIOTA_INLINE void set_value(i32 column, i64 slot, Value value) const {
    at(column, slot) = value.bits;
    at(column + 1, slot) = i32(value.kind);
  }
  BIOTA_INLINE i32 slot_in_crossover(i32 who) const { return who > child_bits ? count + (who >> parent_shift) : who; }

  BIOTA_INLINE void land_write() { lists.land_write(words_, stride_); }

  /// A slot for one who joins the world at the next `admit`, or 0.
  BIOTA_INLINE i32 reserve() {
    if (count + waiting_ < capacity_) return count + ++waiting_;
    lists.fail(Trouble::individuals);
    return 0;
  }
  BIOTA_INLINE i32 admit() {
    const i32 admitted = waiting_;
    count += admitted;
    waiting_ = 0;
    return admitted;
  }

  BIOTA_INLINE i32 to_int(Value value) const {
    if (value.kind == Kind::integer) return value.bits;
    if (value.kind == Kind::list) return lists.length(value.bits) != 0;
    return value.kind == Kind::boolean ? value.bits - 1 : value.kind != Kind::string;
  }
  BIOTA_INLINE bool equal(Value a, Value b) const {
    if (a.kind == Kind::string || b.kind == Kind::string) return a.kind == b.kind && a.bits == b.bits;
    return a.kind == Kind::individual && b.kind == Kind::individual ? a.bits == b.bits : to_int(a) == to_int(b);
  }

  // The look-up table is a hash of positions. For a thread that has the whole world, each bucket is a two-way chain
  // with the last spawned first, so that individuals can move. In a world that threads share nobody moves, and the
  // threads must fill the table together. There it holds just the last spawned at each position, by open addressing, in
  // twice as many buckets, which take over the chains' columns.

  BIOTA_INLINE i32 bucket_count(bool is_shared) const { return (is_shared ? 2 : 1) << bucket_bits_; }
  BIOTA_INLINE i32& bucket_at(i32 place, bool is_shared) const {
    return at(is_shared ? columns_ - 2 : columns_, place);
  }

  /// In a shared world, whose buckets have been cleared.
  BIOTA_INLINE void enter(i32 slot) const {
    const i32 x = at(x_property, slot);
    const i32 y = at(y_property, slot);
    for (i32 place = place_of(x, y, true);; place = (place + 1) & (bucket_count(true) - 1)) {
      u32* const entry = reinterpret_cast<u32*>(&bucket_at(place, true));
      const u32 other = compare_and_swap(entry, 0, slot);
      if (other == 0) return;
      if (stands_at(i32(other), x, y)) return atomic_max(entry, u32(slot));
    }
  }

  BIOTA_INLINE i32 find(i32 x, i32 y, bool is_shared) const {
    if (is_shared) {
      for (i32 place = place_of(x, y, true);; place = (place + 1) & (bucket_count(true) - 1)) {
        const i32 slot = bucket_at(place, true);
        if (slot == 0 || stands_at(slot, x, y)) return slot;
      }
    }
    i32 slot = bucket(x, y);
    while (slot != 0 && !stands_at(slot, x, y)) slot = earlier(slot);
    return slot;
  }
  BIOTA_INLINE void link(i32 slot) const {
    i32 above = 0;
    i32* place = &bucket(at(x_property, slot), at(y_property, slot));
    for (; *place > slot; place = &earlier(above)) above = *place;
    earlier(slot) = *place;
    later(slot) = above;
    if (*place != 0) later(*place) = slot;
    *place = slot;
  }
  /// Sets x or y and keeps the table true.
  BIOTA_INLINE void move(i32 column, i32 slot, i32 to) const {
    if (slot <= count) {
      (later(slot) != 0 ? earlier(later(slot)) : bucket(at(x_property, slot), at(y_property, slot))) = earlier(slot);
      if (earlier(slot) != 0) later(earlier(slot)) = later(slot);
    }
    at(column, slot) = to;
    if (slot <= count) link(slot);
  }

  /// `subject[index]`, where the subject may be of any kind.
  BIOTA_INLINE Value index(Value subject, i32 index, i32 width, i32 height, bool is_shared) const {
    if (subject.kind == Kind::environment) return {i32(wrap(index, width)) + 1, Kind::column};
    if (subject.kind == Kind::column)
      return box(find(subject.bits - 1, i32(wrap(index, height)), is_shared), Kind::individual);
    return lists.item(only(subject, Kind::list), index);
  }

  /// A printed line is the number of its values, the values, and then the items of its lists level by level.
  /// A list stands as its length, or as -1 if it is left out.
  BIOTA_INLINE void print(Value value) {
    if (printed == output_size_) return lists.fail(Trouble::output);
    output_[printed++] = value;
  }
  BIOTA_BULKY void print_lists(i32 line_start) {
    i32 spare = max_printed_items;
    i32 level_end = printed;
    i32 depth = 0;
    for (i32 i = line_start; i < printed; ++i) {
      if (i == level_end) {
        ++depth;
        level_end = printed;
      }
      if (output_[i].kind != Kind::list) continue;
      const i32 list = output_[i].bits;
      const i32 shown = depth < max_printed_depth && lists.length(list) <= spare ? lists.length(list) : -1;
      output_[i].bits = shown;
      spare -= max(shown, 0);
      for (i32 item = 0; item < shown; ++item) print(lists.item(list, item));
    }
  }

  Arena lists;
  i32 count;
  i32 printed;

 private:
  BIOTA_INLINE i32& earlier(i32 slot) const { return at(columns_ - 2, slot); }
  BIOTA_INLINE i32& later(i32 slot) const { return at(columns_ - 1, slot); }
  BIOTA_INLINE bool stands_at(i32 slot, i32 x, i32 y) const {
    return at(x_property, slot) == x && at(y_property, slot) == y;
  }
  BIOTA_INLINE i32 place_of(i32 x, i32 y, bool is_shared) const {
    const u32 mixed = u32(x) * 0x9E3779B1 + u32(y) * 0x85EBCA6B;
    return i32((mixed ^ mixed >> 15) * 0xC2B2AE35 >> ((is_shared ? 31 : 32) - bucket_bits_));
  }
  BIOTA_INLINE i32& bucket(i32 x, i32 y) const { return bucket_at(place_of(x, y, false), false); }

  WorldArray<i32> words_;
  Value* output_;
  i64 stride_;
  i32 capacity_;
  i32 columns_;
  i32 bucket_bits_;
  i32 output_size_;
  i32 waiting_ = 0;
};

}  // namespace biota::kernels::simulanka
