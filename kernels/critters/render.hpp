// Draws the hex map. A hex is one unit from top to bottom, with flat sides up, and the map's corner is the origin.
#pragma once

#include "kernels/critters/state.hpp"
#include "kernels/viewport.hpp"

namespace biota::kernels::critters {

constexpr f64 hex_radius = 0.5773502691896258;
constexpr f64 column_spacing = 1.5 * hex_radius;

enum class Colouring : i32 { species, genome, energy };

/// All that a picture shows of a hex.
struct Sight {
  Hex hex;
  u32 species;
  u64 genome;
};

/// `share` of `b`, and the rest of `a`.
BIOTA_INLINE u32 blend(u32 a, u32 b, f64 share) {
  const u32 parts = u32(clamp(share, 0.0, 1.0) * 256.0);
  const auto channels = [&](u32 mask) { return ((a & mask) * (256 - parts) + (b & mask) * parts) >> 8 & mask; };
  return channels(0xFF00FF) | channels(0x00FF00);
}

/// A bright colour at `turn` of the way round the colour wheel.
BIOTA_INLINE u32 hue(f64 turn) {
  const auto channel = [&](f64 offset) {
    const f64 place = turn + offset - floor(turn + offset);
    return round(80.0 + 170.0 * clamp(fabs(6.0 * place - 3.0) - 1.0, 0.0, 1.0));
  };
  return rgb(channel(0.0), channel(2.0 / 3), channel(1.0 / 3));
}

BIOTA_INLINE u32 critter_colour(const Sight& sight, const Laws& laws, Colouring colouring) {
  const f64 chance = f64(sight.genome >> 48) / 65536.0;
  if (colouring == Colouring::genome) return hue(chance);
  if (colouring == Colouring::energy)
    return blend(0xD7263D, 0xFFF3B0, f64(sight.hex.energy) / (f64(sight.hex.size()) * laws.energy_per_size));
  // Species are a golden angle apart. Each genome is a shade of its species.
  return blend(hue(0.55 + 0.381966 * sight.species + 0.1 * (chance - 0.5)), 0xFFFFFF,
               f64(sight.genome >> 40 & 255) / 900.0);
}

/// The colour at (x, y) from a hex's centre. `edge` is the width of a pixel, over which outlines are softened.
BIOTA_INLINE u32 shade_hex(const Sight& sight, const Laws& laws, Colouring colouring, f64 x, f64 y, f64 edge) {
  const Hex& hex = sight.hex;
  const auto inside = [&](f64 depth) { return 0.5 + depth / edge; };
  const auto disc = [&](f64 centre_x, f64 centre_y, f64 radius) {
    return inside(radius - sqrt((x - centre_x) * (x - centre_x) + (y - centre_y) * (y - centre_y)));
  };
  const f64 plenty = f64(hex.food) / (hex.food + 150.0);
  if (edge > 0.3) {
    if (hex.has_critter()) return critter_colour(sight, laws, colouring);
    return hex.who == Hex::rock ? 0x59606E : blend(0x1E252E, 0x4F9E4A, hex.food > 0 ? 0.25 + plenty : 0.0);
  }

  const f64 from_rim = 0.5 - max(fabs(y), 0.5 * fabs(y) + column_spacing * fabs(x));
  u32 colour = blend(background_colour, hex.who == Hex::rock ? blend(0x4A505C, 0x6B7382, 0.5 + y - 0.4 * x) : 0x1E252E,
                     inside(from_rim - 0.03));
  if (hex.food > 0) colour = blend(colour, blend(0x35683A, 0x6FC25B, plenty), disc(0, 0, 0.1 + 0.24 * plenty));
  if (!hex.has_critter()) return colour;

  const i32 facing = hex.direction();
  const f64 radius = 0.46 - 0.36 / (hex.size() + 1.0);
  const f64 ahead_x = column_spacing * column_step(facing);
  const f64 ahead_y = row_step(facing) - 0.5 * column_step(facing);
  const f64 along = x * ahead_x + y * ahead_y;
  const f64 snout = inside(min(along - 0.17, 0.55 * (0.5 - along) - 0.835 * fabs(x * ahead_y - y * ahead_x)));
  colour = blend(colour, critter_colour(sight, laws, colouring), max(snout, disc(0, 0, radius)));
  return blend(colour, background_colour, disc(0.18 * ahead_x, 0.18 * ahead_y, 0.08));
}

/// `sight_at(spot)` tells of a hex of the map.
template <class SightAt>
BIOTA_INLINE u32 shade_map(const Viewport& view, const Map& map, const Laws& laws, Colouring colouring, u64 index,
                           const SightAt& sight_at) {
  const u32 pixel_row = u32(index) / u32(view.width);
  const f64 x = view.left + (u32(index) % u32(view.width) + 0.5) * view.units_per_pixel - hex_radius;
  const f64 y = view.top - (pixel_row + 0.5) * view.units_per_pixel - 0.5;
  // The nearest centre is in one of the two columns on either side.
  Spot spot{};
  f64 dx = 0;
  f64 dy = 0;
  for (i32 side = 0; side < 2; ++side) {
    const i32 column = add(floor(x / column_spacing), side);
    const i32 row = round(y + 0.5 * column);
    const f64 off_x = x - column * column_spacing;
    const f64 off_y = y - (row - 0.5 * column);
    if (side == 1 && off_x * off_x + off_y * off_y >= dx * dx + dy * dy) break;
    spot = {column, row};
    dx = off_x;
    dy = off_y;
  }
  if (!map.holds(spot.column, spot.row)) return opaque | background_colour;
  return opaque | shade_hex(sight_at(spot), laws, colouring, dx, dy, view.units_per_pixel);
}

struct Picture {
  World world;
  Viewport viewport;
  Colouring colouring;
  u32* pixels;
};

BIOTA_INLINE void draw_pixel(const Picture& picture, u64 index) {
  const World& world = picture.world;
  picture.pixels[index] = shade_map(picture.viewport, world.map, world.laws, picture.colouring, index, [&](Spot spot) {
    const Hex hex = world.hexes[world.map.slot(spot)];
    if (!hex.has_critter()) return Sight{hex, 0, 0};
    const Critter& critter = world.critters[hex.index()];
    const Attributes& own = critter.attributes;
    return Sight{hex, critter.species,
                 genome_digest(world.programs[critter.program].digest, own.memsize, own.defense, own.offense)};
  });
}

}  // namespace biota::kernels::critters
