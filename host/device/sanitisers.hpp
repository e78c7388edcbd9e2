// In a build with a sanitiser, CPU kernels have it too. In any other build, nothing here costs anything.
#pragma once

#include <string>
#include <vector>

#include "host/device/device.hpp"

namespace biota::host::device {

/// For g++. Its code calls the run-time library that this program has, whether that is GCC's or Clang's.
std::vector<std::string> sanitiser_flags();

/// Zero-filled pages. ASan does not know where those end, so for it they are fenced on both sides.
Buffer allocate_host_buffer(u64 bytes);

/// TSan cannot see TBB hand work over. These tell it that what came before a `send` comes before a later `receive`.
class Handover {
 public:
  void send();
  void receive();
};

}  // namespace biota::host::device
