// What lets people look into a running model and change it. The viewer and the server know a model only by this
// and Simulation. docs/server.md lists each kind's topics and edits.
#pragma once

#include "base/settings.hpp"
#include "host/model/arguments.hpp"
#include "host/model/simulation.hpp"
#include "host/model/surface.hpp"

namespace biota::host::model {

class Inspector {
 public:
  virtual ~Inspector() = default;

  /// Steps a second at which there is something to see.
  virtual f64 usual_rate() const = 0;
  /// How many of the latest steps `draw` shows at once, if the model has been watched through them.
  virtual u64 steps_shown() const { return 0; }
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

/// For the member "constants" of the topic "about".
Json describe_constants(const std::vector<Settable>& constants);

inline NotFound no_such_topic(std::string_view topic) {
  return NotFound("this kind of model has no topic '{}'", topic);
}

/// All that a model needs to be watched and served: the picture that it renders, and no edits.
class PlainInspector : public Inspector {
 public:
  explicit PlainInspector(Simulation& simulation) : simulation_(simulation) {}

  f64 usual_rate() const override { return 20; }
  Canvas canvas() const override { return simulation_.canvas(); }

  bool draw(const kernels::Viewport& viewport, const Arguments& /*look*/, const Surface& surface) override {
    surface.put(simulation_.render(viewport));
    return true;
  }

  Json ask(std::string_view topic, const Arguments& /*arguments*/) override {
    if (topic != "about") throw no_such_topic(topic);
    return Json::object();
  }

 private:
  Simulation& simulation_;
};

}  // namespace biota::host::model
