// Working memory for Thrust, in the form of an allocator that it accepts.
#pragma once

#include <cstddef>
#include <vector>

namespace biota::host::device {

class Device;

/// Left to itself Thrust allocates and frees in every call, and on CUDA each free waits for the whole device. Here a
/// block is lent again at once, which is safe because a device does its work in order.
class Scratch {
 public:
  using value_type = char;

  explicit Scratch(Device& device);
  ~Scratch();

  char* allocate(std::ptrdiff_t wanted);
  void deallocate(const char* address, std::size_t bytes);

 private:
  struct Block;

  Device& device_;
  std::vector<Block> blocks_;
};

}  // namespace biota::host::device
