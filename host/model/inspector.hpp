// What lets people look into a running model and change it. The viewer and the server know a model only by this
// and Simulation. docs/server.md lists each kind's topics and edits.
#pragma once

#include "host/model/arguments.hpp"
#include "host/model/simulation.hpp"
#include "host/model/surface.hpp"

namespace biota::host::model {

class Inspector {
 public:
  virtual ~Inspector() = default;

  /// Steps a second at which there is something to see.
  virtual f64 usual_rate() const = 0;
  /// Whether the statistics of the present step mean anything.
  virtual bool has_statistics() const { return true; }
  /// All that `draw` can show, which may include the past.
  virtual Canvas canvas() const = 0;

  /// At a cost that goes by the pixels. `look` holds a watcher's own choices, such as the colouring.
  /// False if drawing the same again would add detail.
  virtual bool draw(const kernels::Viewport& viewport, const Arguments& look, const Surface& surface) = 0;

  /// It changes nothing. Every kind has the topic "about".
  virtual Json ask(std::string_view topic, const Arguments& arguments) = 0;
  /// An edit that throws has changed nothing.
  virtual Json edit(std::string_view name, const Arguments& /*arguments*/) {
    throw NotFound("this kind of model has no edit '{}'", name);
  }
};

inline NotFound no_such_topic(std::string_view topic) {
  return NotFound("this kind of model has no topic '{}'", topic);
}

}  // namespace biota::host::model
