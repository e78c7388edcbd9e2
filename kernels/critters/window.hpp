// A set of hexes near a critter, as a word of bits for each column. Smell is a search over such sets.
//
// A *lane* holds a column, and a *part* is the lanes that one instruction works on: a SIMD register on the CPU, a whole
// warp on a GPU, or a single word for a GPU thread that is alone. The searches are written once for all three.
#pragma once

#include "kernels/critters/ground_planes.hpp"
#include "kernels/vectors.hpp"
#include "kernels/warp.hpp"

namespace biota::kernels::critters {

/// The narrowest word that holds that many rows.
template <i32 rows, bool is_narrow = rows <= 32>
struct WordFor {
  using Type = u32;
};
template <i32 rows>
struct WordFor<rows, false> {
  using Type = u64;
};

template <class Word>
struct OneLane {
  using Bits = Word;
  using Part = Word;
  static constexpr i32 count = 1;

  static BIOTA_INLINE Part load(const u32* words) { return *words; }
  /// Each lane gets what the lane `by` further on has, where `beyond` is the adjacent part on that side.
  template <i32 by>
  static BIOTA_INLINE Part moved(Part /*own*/, Part beyond) {
    return beyond;
  }
  static BIOTA_INLINE bool any(Part part) { return part != 0; }
  static BIOTA_INLINE Bits in_lane(Part part, i32 /*lane*/) { return part; }
  /// Gives `change(lane, bits)` for each lane.
  template <class Change>
  static BIOTA_INLINE Part map(Part part, const Change& change) {
    return change(0, part);
  }
};

/// Every lane of the warp must make every call.
template <class Word>
struct WarpLanes {
  using Bits = Word;
  using Part = Word;
  static constexpr i32 count = warp_lanes;

  i32 lane;

  BIOTA_INLINE Part load(const u32* words) const { return words[lane]; }
  template <i32 by>
  BIOTA_INLINE Part moved(Part own, Part beyond) const {
    return from_lane(lane == (by > 0 ? 0 : count - 1) ? beyond : own, (lane + by + count) % count);
  }
  static BIOTA_INLINE bool any(Part part) { return lanes_where(part != 0) != 0; }
  static BIOTA_INLINE Bits in_lane(Part part, i32 which) { return from_lane(part, which); }
  template <class Change>
  BIOTA_INLINE Part map(Part part, const Change& change) const {
    return change(lane, part);
  }
};

#ifdef __CUDACC_RTC__

template <class Word>
using ThreadLanes = OneLane<Word>;

#else

template <class Word>
struct ThreadLanes {
  using Bits = Word;
  static constexpr i32 count = BIOTA_VECTOR_BITS / 8 / sizeof(Word);
  // GCC drops the attribute from an alias of a dependent type.
  typedef Word Part __attribute__((vector_size(count * sizeof(Word))));  // NOLINT(modernize-use-using)
  typedef u32 Stored __attribute__((vector_size(count * sizeof(u32))));  // NOLINT(modernize-use-using)

  static BIOTA_INLINE Part load(const u32* words) {
    Stored stored;
    __builtin_memcpy(&stored, words, sizeof stored);
    return __builtin_convertvector(stored, Part);
  }

  template <i32 by, i32... lanes>
  static BIOTA_INLINE Part moved(Part own, Part beyond) {
    if constexpr (sizeof...(lanes) < count) {
      return moved<by, lanes..., sizeof...(lanes)>(own, beyond);
    } else if constexpr (by > 0) {
      return shuffled<(lanes + 1)...>(own, beyond);
    } else {
      return shuffled<(lanes + count - 1)...>(beyond, own);
    }
  }

  static BIOTA_INLINE bool any(Part part) {
    u64 words[sizeof part / sizeof(u64)];
    __builtin_memcpy(words, &part, sizeof part);
    u64 all = 0;
    for (const u64 word : words) all |= word;
    return all != 0;
  }

  static BIOTA_INLINE Bits in_lane(Part part, i32 lane) { return part[lane]; }

  template <class Change>
  static BIOTA_INLINE Part map(Part part, const Change& change) {
    BIOTA_UNROLL
    for (i32 lane = 0; lane < count; ++lane) part[lane] = change(lane, part[lane]);
    return part;
  }
};

#endif

/// The hexes within `half_width` columns and `half_height` rows of a centre, and any more that its parts have room for.
template <class Lanes, i32 half_width, i32 half_height>
struct Window {
  using Bits = typename Lanes::Bits;
  using Part = typename Lanes::Part;
  static constexpr i32 parts = 2 * half_width / Lanes::count + 1;

  Part part[parts];

  /// Calls `visit(number)` for each part. A window of few parts can then be kept in registers.
  template <class Visit>
  static BIOTA_INLINE void for_each_part(const Visit& visit) {
    if constexpr (parts <= 6) {
      BIOTA_UNROLL
      for (i32 number = 0; number < parts; ++number) visit(number);
    } else {
      BIOTA_NO_UNROLL
      for (i32 number = 0; number < parts; ++number) visit(number);
    }
  }

  /// The hex of a part's first lane and lowest bit.
  static BIOTA_INLINE Spot corner(Spot centre, i32 number) {
    return {centre.column - half_width + number * Lanes::count, centre.row - half_height};
  }

  /// The part of a plane that has that corner.
  static BIOTA_INLINE Part read(const Lanes& lanes, const PlaneLayout& layout, const u32* plane, Spot from) {
    const auto strip = [&](i32 above) BIOTA_INLINE_LAMBDA {
      return lanes.load(plane + layout.word_of({from.column, from.row + 32 * above}));
    };
    const i32 skipped = from.row & 31;
    Part bits = strip(0) >> skipped | strip(1) << 1 << (31 - skipped);
    if constexpr (sizeof(Bits) > sizeof(u32)) bits |= strip(2) << 1 << (63 - skipped);
    return bits;
  }

  /// The hexes of a part from which a step in `direction` leads into the set.
  template <i32 direction>
  BIOTA_INLINE Part behind(const Lanes& lanes, i32 number) const {
    constexpr i32 across = column_step(direction);
    Part bits = part[number];
    if constexpr (across != 0) {
      const i32 next = number + across;
      bits = lanes.template moved<across>(bits, next >= 0 && next < parts ? part[clamp(next, 0, parts - 1)] : Part{});
    }
    return row_step(direction) > 0 ? bits >> 1 : row_step(direction) < 0 ? bits << 1 : bits;
  }

  /// The bits of the column that is `across` from the centre's.
  BIOTA_INLINE Bits column(const Lanes& lanes, i32 across) const {
    return lanes.in_lane(part[(half_width + across) / Lanes::count], (half_width + across) % Lanes::count);
  }
  BIOTA_INLINE bool has_centre(const Lanes& lanes) const { return (column(lanes, 0) >> half_height & 1) != 0; }
  template <i32 direction>
  BIOTA_INLINE bool has_neighbour(const Lanes& lanes) const {
    return (column(lanes, column_step(direction)) >> (half_height + row_step(direction)) & 1) != 0;
  }
};

/// Calls `visit(bit, slot)` for each hex of the map among the bits of a column, which count up from a hex.
template <class Visit>
BIOTA_INLINE void for_each_hex_in(const Map& map, Spot from, u64 bits, const Visit& visit) {
  BIOTA_NO_UNROLL
  for (; bits != 0; bits &= bits - 1) {
    const i32 bit = u32(bits) != 0 ? lowest_bit(u32(bits)) : 32 + lowest_bit(u32(bits >> 32));
    if (map.holds(from.column, from.row + bit)) visit(bit, map.slot({from.column, from.row + bit}));
  }
}

/// Where a search finds the food: in its plane, as it stands.
struct PresentFood {
  template <class Set, class Lanes>
  static BIOTA_INLINE auto read(const Lanes& lanes, const GroundPlanes& planes, Spot corner) {
    return Set::read(lanes, planes.layout, planes.food, corner);
  }
};

}  // namespace biota::kernels::critters
