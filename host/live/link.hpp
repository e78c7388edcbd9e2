// A watcher's way to a session, which may be in another thread or on another machine. Nothing here blocks.
#pragma once

#include <future>

#include "host/live/commands.hpp"
#include "host/live/status.hpp"
#include "host/model/surface.hpp"

namespace biota::host::live {

/// Which state a picture is of.
struct Drawn {
  u64 version = 0;
  u64 step = 0;
  /// As Inspector::draw.
  bool settled = true;
};

class Link {
 public:
  virtual ~Link() = default;

  virtual std::shared_ptr<const Status> status() const = 0;

  /// As Session::call. Calls take effect in order, between steps.
  virtual std::future<Json> call(Command command) = 0;
  /// The surface must stay until the future is ready.
  virtual std::future<Drawn> draw(const kernels::Viewport& viewport, Json look, model::Surface surface) = 0;

  /// The device that draws, if a surface may be in its memory. It changes when the model moves.
  virtual device::Device* device() const { return nullptr; }
  /// The highest that its commands may have.
  virtual Level level() const { return Level::local; }
  /// Whether the session sees this machine's files.
  bool is_local() const { return level() == Level::local; }
};

}  // namespace biota::host::live
