// Pictures and videos of a run.
#pragma once

#include "host/run/camera.hpp"

namespace biota::host::run {

/// The last step as a PNG. For a timeline it is the whole run of `steps`, thinned evenly if it is too long to fit.
std::unique_ptr<Recorder> image_recorder(std::filesystem::path path, Camera camera, u64 steps);
/// The same picture, for something other than a file.
std::unique_ptr<Recorder> image_recorder(std::function<void(const io::Image&)> take, Camera camera, u64 steps);

/// A frame for the first step, each multiple of `period`, and the last. A timeline scrolls.
std::unique_ptr<Recorder> video_recorder(const std::filesystem::path& path, Camera camera, u64 steps, u64 period,
                                         int frames_per_second);

}  // namespace biota::host::run
