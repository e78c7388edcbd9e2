// Animated GIF files. A frame with at most 256 colours keeps them exactly.
#pragma once

#include "host/io/video.hpp"

namespace biota::host::io {

std::unique_ptr<VideoWriter> open_gif(const std::filesystem::path& path, int frames_per_second);

}  // namespace biota::host::io
