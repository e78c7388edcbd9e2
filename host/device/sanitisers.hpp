// In a build with a sanitiser, CPU kernels have it too.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/device/device.hpp"

namespace biota::host::device {

/// For g++. Its code calls the run-time library that this program has, whether that is GCC's or Clang's.
std::vector<std::string> sanitiser_flags();

/// Zero-filled pages. ASan does not know where those end, so for it they are fenced on both sides.
Buffer allocate_host_buffer(u64 bytes);

/// TSan cannot see TBB hand work over, and would take all of it for races. So its builds share each launch by this,
/// however small, in equal ranges of indices.
void share_among_plain_threads(int threads, u64 indices, const std::function<void(u64 first, u64 end)>& run);

}  // namespace biota::host::device
