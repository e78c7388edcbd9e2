// Food that falls. The hexes are cut into as many runs as there are drops, starting from a random one, and a drop
// falls somewhere in each. So every hex is as likely as any other, and no two drops meet.
#pragma once

#include "kernels/critters/state.hpp"

namespace biota::kernels::critters {

/// Fractions of a drop are carried from step to step.
BIOTA_INLINE u64 manna_drops(const Laws& laws, const Map& map, u64 step) {
  const u64 thousandths = laws.compatible ? 0 : u64(map.hex_count()) * laws.manna_count;
  return (step % 1000 + 1) * thousandths / 1000 - step % 1000 * thousandths / 1000;
}

BIOTA_INLINE Spot manna_spot(const Map& map, RandomKey key, u64 drop, u64 drops) {
  const u64 hexes = map.hex_count();
  const u64 first = drop * hexes / drops;
  const i32 length = i32((drop + 1) * hexes / drops - first);
  return map.numbered(u32((Draws(key, drops).below(i32(hexes)) + first + Draws(key, drop).below(length)) % hexes));
}

struct MannaFall {
  World world;
  u64 drops;
};

BIOTA_INLINE void drop_manna(const MannaFall& fall, u64 drop) {
  const World& world = fall.world;
  Hex& hex = world.hexes[world.map.slot(manna_spot(world.map, world.keys.manna, drop, fall.drops))];
  if (hex.who == 0) hex.add_food(world.laws.manna_amount);
}

}  // namespace biota::kernels::critters
