// Draws the hex map. A hex is one unit from top to bottom, with flat sides up, and the map's corner is the origin.
#pragma once

#include "kernels/atomic.hpp"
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

/// Species are a golden angle apart on the colour wheel.
BIOTA_INLINE f64 species_turn(u32 species) { return 0.55 + 0.381966 * species; }

/// Near its species' hue, and lighter or darker, as random `bits` decide.
BIOTA_INLINE u32 lineage_colour(u32 species, u64 bits) {
  const u32 pure = hue(species_turn(species) + 0.16 * (f64(bits >> 48) / 65536.0 - 0.5));
  return blend(pure, (bits & 1) != 0 ? 0xFFFFFF : 0x101828, 0.1 + f64(bits >> 40 & 255) / 500.0);
}

BIOTA_INLINE u32 critter_colour(const Sight& sight, const Laws& laws, Colouring colouring) {
  const f64 chance = f64(sight.genome >> 48) / 65536.0;
  if (colouring == Colouring::genome) return hue(chance);
  if (colouring == Colouring::energy)
    return blend(0xD7263D, 0xFFF3B0, f64(sight.hex.energy) / (f64(sight.hex.size()) * laws.energy_per_size));
  // Each genome is a shade of its species.
  return blend(hue(species_turn(sight.species) + 0.1 * (chance - 0.5)), 0xFFFFFF,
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

struct Point {
  f64 x;
  f64 y;
};

BIOTA_INLINE Point centre_of(Spot spot) {
  return {hex_radius + spot.column * column_spacing, 0.5 + spot.row - 0.5 * spot.column};
}

/// A point as the hex that holds it, which may be off the map, and its distances from that hex's centre.
struct Located {
  Spot spot;
  f64 dx;
  f64 dy;
};

BIOTA_INLINE Located locate(Point point) {
  const f64 x = point.x - hex_radius;
  const f64 y = point.y - 0.5;
  // The nearest centre is in one of the two columns on either side.
  Located best{};
  for (i32 side = 0; side < 2; ++side) {
    const i32 column = add(floor(x / column_spacing), side);
    const i32 row = round(y + 0.5 * column);
    const f64 dx = x - column * column_spacing;
    const f64 dy = y - (row - 0.5 * column);
    if (side == 1 && dx * dx + dy * dy >= best.dx * best.dx + best.dy * best.dy) break;
    best = {{column, row}, dx, dy};
  }
  return best;
}

/// `sight_at(spot)` tells of a hex of the map.
template <class SightAt>
BIOTA_INLINE u32 shade_map(const Viewport& view, const Map& map, const Laws& laws, Colouring colouring, u64 index,
                           const SightAt& sight_at) {
  const u32 pixel_row = u32(index) / u32(view.width);
  const Located at = locate({view.left + (u32(index) % u32(view.width) + 0.5) * view.units_per_pixel,
                             view.top - (pixel_row + 0.5) * view.units_per_pixel});
  if (!map.holds(at.spot.column, at.spot.row)) return opaque | background_colour;
  return opaque | shade_hex(sight_at(at.spot), laws, colouring, at.dx, at.dy, view.units_per_pixel);
}

/// The pixel at a hex's centre, or -1.
BIOTA_INLINE i64 pixel_of(const Viewport& view, Spot spot) {
  const i32 column = floor((centre_of(spot).x - view.left) / view.units_per_pixel);
  const i32 row = floor((view.top - centre_of(spot).y) / view.units_per_pixel);
  return u32(column) < u32(view.width) && u32(row) < u32(view.height) ? i64(row) * view.width + column : -1;
}

/// Whether a picture is so far out that it could miss critters, and they are few enough to be drawn one by one.
BIOTA_INLINE bool needs_dots(const Viewport& view, u64 population) {
  return view.units_per_pixel > 0.8 && 16 * population < u64(view.width) * u64(view.height);
}

struct Picture {
  World world;
  Viewport viewport;
  Colouring colouring;
  u32* pixels;
};

BIOTA_INLINE Sight sight_at_slot(const World& world, u32 slot) {
  const Hex hex = world.hexes[slot];
  if (!hex.has_critter()) return {hex, 0, 0};
  const Critter& critter = world.critters[hex.index()];
  const Attributes& own = critter.attributes;
  return {hex, critter.species,
          genome_digest(world.programs[critter.program].digest, own.memsize, own.defense, own.offense)};
}

BIOTA_INLINE void draw_pixel(const Picture& picture, u64 index) {
  const World& world = picture.world;
  picture.pixels[index] = shade_map(picture.viewport, world.map, world.laws, picture.colouring, index,
                                    [&](Spot spot) { return sight_at_slot(world, world.map.slot(spot)); });
}

/// Critter `index` as one pixel. Of several on a pixel, any may show.
BIOTA_INLINE void draw_dot(const Picture& picture, u64 index) {
  const World& world = picture.world;
  const u32 slot = world.critters[index].slot;
  const i64 pixel = pixel_of(picture.viewport, world.map.spot(slot));
  if (pixel >= 0 && world.is_alive(u32(index)))
    store_alike(picture.pixels + pixel,
                opaque | critter_colour(sight_at_slot(world, slot), world.laws, picture.colouring));
}

}  // namespace biota::kernels::critters
