// Pictures of a Tree.
#pragma once

#include "host/io/image.hpp"
#include "host/sparse/tree.hpp"
#include "kernels/automata/geometry.hpp"

namespace biota::host::sparse {

/// As Renderer::render: the very pixels that a dense grid of those cells gives.
io::Image sampled_picture(const Tree& tree, const kernels::Viewport& viewport, const kernels::Backdrop& backdrop,
                          std::span<const u32> palette);

/// Draws the live cells over the image, at any distance and at a cost that goes by the pixels. A square of cells that
/// takes one pixel shows if any of them lives, and is the brighter the more do.
void draw_cells(const Tree& tree, const kernels::Viewport& viewport, std::span<const u32> palette, io::Image& image);

}  // namespace biota::host::sparse
