// One world as the code of a block sees it: properties, look-ups by position, coercions and printing.
#pragma once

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
      : lists(store.arenas + index * store.arena_size(), store.half_arena, header),
        count(header.count),
        printed(header.printed),
        words_(store.words + index * store.world_words),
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

  BIOTA_INLINE void land() {
    lists.land_lists();
    lists.land_writes(words_, stride_);
  }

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

  /// The look-up table is a hash of positions. Each bucket is a two-way chain with the last spawned first.
  BIOTA_INLINE void index_positions() const {
    for (i32 i = 0; i < 1 << bucket_bits_; ++i) at(columns_, i) = 0;
    for (i32 slot = 1; slot <= count; ++slot) link(slot);
  }
  BIOTA_INLINE i32 find(i32 x, i32 y) const {
    i32 slot = bucket(x, y);
    while (slot != 0 && (at(x_property, slot) != x || at(y_property, slot) != y)) slot = earlier(slot);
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
  BIOTA_INLINE Value index(Value subject, i32 index, i32 width, i32 height) const {
    if (subject.kind == Kind::environment) return {i32(wrap(index, width)) + 1, Kind::column};
    if (subject.kind == Kind::column) return box(find(subject.bits - 1, i32(wrap(index, height))), Kind::individual);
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
  BIOTA_INLINE i32& bucket(i32 x, i32 y) const {
    const u32 mixed = u32(x) * 0x9E3779B1 + u32(y) * 0x85EBCA6B;
    return at(columns_, (mixed ^ mixed >> 15) * 0xC2B2AE35 >> (32 - bucket_bits_));
  }

  i32* words_;
  Value* output_;
  i64 stride_;
  i32 capacity_;
  i32 columns_;
  i32 bucket_bits_;
  i32 output_size_;
  i32 waiting_ = 0;
};

}  // namespace biota::kernels::simulanka
