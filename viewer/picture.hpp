// The model's picture, from its kernels to the window.
//
// Kernels write a GL pixel buffer: through CUDA interop where that works, and otherwise through its mapping in host
// memory. The window's thread maps the buffer, the session's thread fills it, and the window's thread unmaps it and
// copies it to a texture. Meanwhile the window shows the picture before.
#pragma once

#include "viewer/channel.hpp"
#include "viewer/view.hpp"

namespace biota::viewer {

class Picture {
 public:
  explicit Picture(host::live::Link& link);
  Picture(const Picture&) = delete;
  Picture& operator=(const Picture&) = delete;
  ~Picture();

  /// Takes in a picture that is ready, and asks for another if that is out of date. True if it took one in.
  bool update(const kernels::Viewport& viewport, const host::live::Json& look, const host::live::Status& status);
  void show(const View& view, const host::model::Canvas& canvas, const Window& window, bool with_grid) const;

  bool exists() const { return shown_.has_value(); }
  /// Whether what is shown is all that was last asked for.
  bool is_current() const { return !coming_.valid(); }
  bool has_update() const { return is_ready(coming_); }
  /// Has it drawn again, though nothing has changed.
  void renew() { drawn_.settled = false; }
  u64 step() const { return drawn_.step; }
  bool uses_interop() const { return shared_ != nullptr; }
  /// Why the latest could not be drawn.
  const std::string& error() const { return error_; }

 private:
  bool take_in();
  host::model::Surface map_buffer(u64 bytes);
  void unmap_buffer();
  /// For a picture of the very view that is shown. `corner` is where its top left goes, from the bottom of the window.
  void copy_to_window(glm::ivec2 corner, glm::dvec4 bounds) const;

  host::live::Link& link_;
  u32 program_;
  u32 vertex_array_ = 0;
  u32 texture_ = 0;
  u32 framebuffer_ = 0;
  u32 buffer_ = 0;
  u64 buffer_bytes_ = 0;
  std::unique_ptr<host::device::SharedBuffer> shared_;
  /// That `shared_` was asked of.
  host::device::Device* device_ = nullptr;
  bool may_share_ = true;

  std::future<host::live::Drawn> coming_;
  kernels::Viewport asked_{};
  host::live::Json asked_look_;
  std::optional<kernels::Viewport> shown_;
  host::live::Drawn drawn_;
  std::string error_;
};

}  // namespace biota::viewer
