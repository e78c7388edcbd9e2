#include "host/sparse/tree_picture.hpp"

#include <bit>
#include <cmath>

#include "host/sparse/tree_survey.hpp"
#include "kernels/automata/render.hpp"

namespace biota::host::sparse {
namespace {

/// It keeps the leaves of the rows that it was lately asked about.
class CellFinder {
 public:
  explicit CellFinder(const Tree& tree) : tree_(tree.near_part()), format_(tree.forest->format()) {}

  u8 state_at(i64 x, i64 y) {
    y += lattice_rise;
    const PlacedSquare wanted{x >> format_.level, y >> format_.level, 0};
    PlacedSquare& kept = recent_[static_cast<u64>(8 * wanted.x + wanted.y) % recent_size];
    if (kept.id == unknown || kept.x != wanted.x || kept.y != wanted.y)
      kept = {wanted.x, wanted.y, tree_.square_at(format_.level, wanted.x, wanted.y)};
    const int mask = format_.side() - 1;
    return kept.id == 0
               ? 0
               : format_.get(tree_.forest->cells(kept.id), static_cast<int>(x & mask), static_cast<int>(y & mask));
  }

 private:
  static constexpr u64 recent_size = 1 << 14;

  Tree tree_;
  SquareFormat format_;
  std::vector<PlacedSquare> recent_ = std::vector<PlacedSquare>(recent_size, {0, 0, unknown});
};

/// A dot is about a pixel across. From near by it is rather less, so that thin lines stay apart.
int dot_level_for(f64 units_per_pixel) {
  constexpr f64 near_by = 8;
  const f64 level = std::log2(std::max(units_per_pixel, 1.0));
  return static_cast<int>(units_per_pixel < near_by ? std::floor(level) : std::ceil(level));
}

/// It draws *dots*, which are squares of the lattice.
class DotPainter {
 public:
  DotPainter(const Forest& forest, const kernels::Viewport& view, std::span<const u32> palette, io::Image& image)
      : forest_(forest),
        format_(forest.format()),
        view_(view),
        palette_(palette),
        image_(image),
        dot_level_(dot_level_for(view.units_per_pixel)),
        dot_side_(std::ldexp(1.0, dot_level_)) {}

  /// (x, y) is the square's bottom left corner, in the model.
  void draw(Id id, int level, f64 x, f64 y, f64 side) {
    if (id == 0 || x + side <= view_.left || x >= view_.left + view_.width * view_.units_per_pixel || y >= view_.top ||
        y + side <= view_.top - view_.height * view_.units_per_pixel)
      return;
    if (level <= dot_level_) {
      // A tree may be smaller than a dot.
      const auto population = static_cast<f64>(small_population(forest_, id, level));
      return put_dot(x, y, some_state(id, level), population == Node::countless ? 1 : population / side / side);
    }
    if (level == format_.level) return draw_leaf(forest_.cells(id), x, y);
    for (int i = 0; i < 4; ++i) {
      const f64 half = side / 2;
      draw(forest_.node(id).quarters[i], level - 1, i % 2 == 0 ? x : x + half, i < 2 ? y : y + half, half);
    }
  }

 private:
  void draw_leaf(const u32* leaf, f64 x, f64 y) {
    const int side = 1 << dot_level_;
    const u32 mask = (1U << side) - 1;
    std::array<u32, kernels::plane_square_side> marks{};
    for (int bottom = 0; bottom < format_.side(); bottom += side) {
      u32 any = 0;
      for (int row = bottom; row < bottom + side; ++row) any |= marks[row] = format_.marks(leaf, row);
      while (any != 0) {
        const int column = std::countr_zero(any);
        const int left = column / side * side;
        int count = 0;
        int live_row = bottom;
        for (int row = bottom; row < bottom + side; ++row) {
          count += std::popcount(marks[row] >> left & mask);
          live_row = (marks[row] >> column & 1) != 0 ? row : live_row;
        }
        put_dot(x + left, y + bottom, format_.get(leaf, column, live_row), count / dot_side_ / dot_side_);
        any &= ~(mask << left);
      }
    }
  }

  u8 some_state(Id id, int level) const {
    if (palette_.size() == 2) return 1;
    for (; level > format_.level; --level) id = std::ranges::max(forest_.node(id).quarters);
    int row = 0;
    while (format_.marks(forest_.cells(id), row) == 0) ++row;
    return format_.get(forest_.cells(id), std::countr_zero(format_.marks(forest_.cells(id), row)), row);
  }

  void put_dot(f64 x, f64 y, u8 state, f64 density) {
    // A lone cell must be plain to see, and a quarter of the cells is a crowd.
    constexpr f64 faintest = 0.5;
    const auto share = static_cast<u32>(256 * (faintest + (1 - faintest) * std::min(2 * std::sqrt(density), 1.0)));
    const auto blend = [&](u32 channels) {
      return ((palette_[state] & channels) * share + (palette_[0] & channels) * (256 - share)) >> 8 & channels;
    };
    const u32 colour = kernels::opaque | blend(0xFF00FF) | blend(0xFF00);
    // The pixels whose middles it covers, or else the one that its own middle is in.
    const auto pixels = [&](f64 distance, int size) {
      const f64 scale = view_.units_per_pixel;
      const bool is_small = dot_side_ < scale;
      const f64 first = std::floor(is_small ? (distance + dot_side_ / 2) / scale : distance / scale + 0.5);
      const f64 end = is_small ? first + 1 : std::floor((distance + dot_side_) / scale + 0.5);
      return std::pair(static_cast<i64>(std::clamp<f64>(first, 0, size)),
                       static_cast<i64>(std::clamp<f64>(end, 0, size)));
    };
    const auto [left, right] = pixels(x - view_.left, view_.width);
    const auto [top, bottom] = pixels(view_.top - y - dot_side_, view_.height);
    for (i64 row = top; row < bottom; ++row)
      std::fill_n(&image_.pixels[row * view_.width] + left, right - left, colour);
  }

  const Forest& forest_;
  SquareFormat format_;
  const kernels::Viewport& view_;
  std::span<const u32> palette_;
  io::Image& image_;
  int dot_level_;
  f64 dot_side_;
};

}  // namespace

io::Image sampled_picture(const Tree& tree, const kernels::Viewport& viewport, const kernels::Backdrop& backdrop,
                          std::span<const u32> palette) {
  CellFinder cells(tree);
  const auto colour_at = [&](i32 x, i32 y) {
    return palette[cells.state_at(x - backdrop.corner_x, y - backdrop.corner_y)];
  };
  io::Image image = io::Image::filled(viewport.width, viewport.height, 0);
  for (std::size_t i = 0; i < image.pixels.size(); ++i)
    image.pixels[i] = kernels::sample_pixel(viewport, backdrop.width, backdrop.height, i, colour_at).mean();
  return image;
}

void draw_cells(const Tree& tree, const kernels::Viewport& viewport, std::span<const u32> palette, io::Image& image) {
  // A double cannot hold a place near the origin as a sum of places that are far from it. So it starts from the least
  // square round the origin that covers the picture.
  const f64 farthest = std::max(std::abs(viewport.left), std::abs(viewport.top)) +
                       std::max(viewport.width, viewport.height) * viewport.units_per_pixel + 2;
  Tree shown = tree.trimmed();
  while (shown.level > Tree::least_level && std::ldexp(1.0, shown.level - 2) > farthest) shown = shown.middle();
  const f64 side = std::ldexp(1.0, shown.level);
  DotPainter(*tree.forest, viewport, palette, image)
      .draw(shown.root, shown.level, -side / 2, -side / 2 - lattice_rise, side);
}

}  // namespace biota::host::sparse
