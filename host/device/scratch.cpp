#include "host/device/scratch.hpp"

#include <algorithm>

#include "host/device/device.hpp"

namespace biota::host::device {

struct Scratch::Block {
  Buffer buffer;
  bool is_lent = false;
};

Scratch::Scratch(Device& device) : device_(device) {}
Scratch::~Scratch() = default;

char* Scratch::allocate(std::ptrdiff_t wanted) {
  const auto bytes = static_cast<u64>(wanted);
  auto block = std::ranges::find(blocks_, false, &Block::is_lent);
  if (block == blocks_.end()) block = blocks_.emplace(block);
  if (block->buffer.bytes() <= bytes) {
    block->buffer = {};
    block->buffer = device_.allocate(bytes + bytes / 8 + 1);
  }
  block->is_lent = true;
  return block->buffer.as<char>();
}

void Scratch::deallocate(const char* address, std::size_t /*bytes*/) {
  for (Block& block : blocks_) {
    if (block.buffer.as<char>() == address) block.is_lent = false;
  }
}

}  // namespace biota::host::device
