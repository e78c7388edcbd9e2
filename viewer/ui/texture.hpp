// A picture that Dear ImGui can draw.
#pragma once

#include <imgui.h>

#include <bit>
#include <utility>

#include "host/io/image.hpp"

namespace biota::viewer {

class Texture {
 public:
  Texture() = default;
  /// Enlarged, one that `is_sharp` has square pixels.
  Texture(const host::io::Image& image, bool is_sharp);
  Texture(Texture&& other) noexcept : name_(std::exchange(other.name_, 0)), size_(other.size_) {}
  Texture& operator=(Texture&& other) noexcept {
    std::swap(name_, other.name_);
    size_ = other.size_;
    return *this;
  }
  ~Texture();

  explicit operator bool() const { return name_ != 0; }
  ImTextureID id() const { return std::bit_cast<ImTextureID>(u64{name_}); }
  ImVec2 size() const { return size_; }

 private:
  u32 name_ = 0;
  ImVec2 size_;
};

}  // namespace biota::viewer
