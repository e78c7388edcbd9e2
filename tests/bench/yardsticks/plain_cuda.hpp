// Yardsticks for a GPU: life.hip and heat.hip as one would first write them, a thread to a cell and a generation to
// a launch. The size must be a power of two.
#include "kernels/arithmetic.hpp"

namespace biota::kernels {

template <class Cell>
struct Plain {
  const Cell* from;
  Cell* to;
  i64 size;

  BIOTA_INLINE i32 x_of(u64 index) const { return u32(index) & u32(size - 1); }
  BIOTA_INLINE i32 y_of(u64 index) const { return u32(index) >> count_ones(u32(size - 1)); }
  BIOTA_INLINE Cell at(u64 index, i32 dx, i32 dy) const {
    const u32 mask = size - 1;
    return from[((y_of(index) + dy) & mask) * u32(size) + ((x_of(index) + dx) & mask)];
  }
};

BIOTA_INLINE void start_life(const Plain<u8>& grid, u64 i) {
  i32 h = add(multiply(grid.x_of(i), 374761393), multiply(grid.y_of(i), 668265263));
  h = multiply(add(h, h / 8192), 1274126177);
  grid.to[i] = multiply(add(h, h / 65536), 461845907) < 0;
}

BIOTA_INLINE void step_life(const Plain<u8>& grid, u64 i) {
  const i32 around = grid.at(i, -1, -1) + grid.at(i, 0, -1) + grid.at(i, 1, -1) + grid.at(i, -1, 0) + grid.at(i, 1, 0) +
                     grid.at(i, -1, 1) + grid.at(i, 0, 1) + grid.at(i, 1, 1);
  grid.to[i] = (around | grid.from[i]) == 3;
}

BIOTA_INLINE void start_heat(const Plain<f64>& grid, u64 i) {
  grid.to[i] = (grid.x_of(i) * 7 + grid.y_of(i) * 13) % 101 / 100.0;
}

BIOTA_INLINE void step_heat(const Plain<f64>& grid, u64 i) {
  const f64 own = grid.from[i];
  grid.to[i] = own + 0.2 * (grid.at(i, 0, 1) + grid.at(i, 1, 0) + grid.at(i, 0, -1) + grid.at(i, -1, 0) - 4.0 * own);
}

BIOTA_KERNEL(life_start, Plain<u8>, 256, start_life)
BIOTA_KERNEL(life_step, Plain<u8>, 256, step_life)
BIOTA_KERNEL(heat_start, Plain<f64>, 256, start_heat)
BIOTA_KERNEL(heat_step, Plain<f64>, 256, step_heat)

}  // namespace biota::kernels
