// Where the rocks and the food are, as planes with a bit for each hex. Smell reads these, and never the hexes.
//
// A word holds 32 rows of one column, and a *strip* is the words of those rows for every column. So the hexes around a
// critter are a few runs of adjacent words, which a SIMD register or a warp loads at once.
//
// Rows slant, and a wide map has far more of them than any one column has hexes. So the strips form a ring that is a
// little taller than a column, and the rest of the ring reads as rock. Rows that wrap round it lie beyond that rock,
// where no search gets. Empty columns on both sides let a search overhang the map.
#pragma once

#include "kernels/critters/map.hpp"

namespace biota::kernels::critters {

struct PlaneLayout {
  /// More than the widest search overhangs, with its lanes rounded up to whole registers.
  static constexpr i32 margin = 96;

  u32 pitch;
  /// A power of two.
  u32 strips;

  static BIOTA_INLINE PlaneLayout of(const Map& map) {
    PlaneLayout layout{u32(map.columns + 2 * margin), 1};
    while (32 * i64(layout.strips) < map.levels / 2 + 4) layout.strips *= 2;
    return layout;
  }

  BIOTA_INLINE u64 words() const { return u64(pitch) * strips; }
  BIOTA_INLINE u32 word_of(Spot spot) const {
    return (u32(spot.row >> 5) & (strips - 1)) * pitch + margin + spot.column;
  }
  static BIOTA_INLINE u32 bit_of(Spot spot) { return 1U << (spot.row & 31); }
};

struct GroundPlanes {
  PlaneLayout layout;
  /// The hexes of the map that are not rock.
  u32* open;
  u32* food;
};

}  // namespace biota::kernels::critters
