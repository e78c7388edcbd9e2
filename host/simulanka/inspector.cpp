#include "host/simulanka/inspector.hpp"

namespace biota::host::simulanka {
namespace {

using model::Arguments;
using model::Json;

class EvolutionInspector final : public model::Inspector {
 public:
  explicit EvolutionInspector(Evolution& evolution) : evolution_(evolution) {}

  f64 usual_rate() const override { return 10; }
  model::Canvas canvas() const override { return evolution_.canvas(); }

  bool draw(const kernels::Viewport& viewport, const Arguments& look, const model::Surface& surface) override {
    const Portrait& portrait = chosen(look);
    const i32 steps = evolution_.program().steps;
    const auto moment =
        static_cast<i32>(portrait.origin ? std::min<i64>(look.integer("moment", 0, 1 << 30, steps), steps) : steps);
    if (shown_ != std::pair(portrait.generation, moment)) {
      shown_.reset();
      shapes_ = moment == steps ? evolution_.shapes_of(portrait.world, portrait.generation)
                                : evolution_.shapes_at(*portrait.origin, moment);
      shown_ = {portrait.generation, moment};
    }
    surface.put(paint(shapes_, viewport, true));
    return true;
  }

  Json ask(std::string_view topic, const Arguments& arguments) override {
    if (topic == "about") {
      return {{"steps", evolution_.program().steps},
              {"instances", evolution_.program().instances},
              {"constants", model::describe_constants(evolution_.program().constants)}};
    }
    if (topic != "generation") throw model::no_such_topic(topic);
    const Portrait& portrait = chosen(arguments);
    const auto score = [](const Portrait& of, auto value) { return of.generation == 0 ? Json() : Json(value); };
    return {{"generation", portrait.generation},
            {"average", score(portrait, portrait.average)},
            {"best", score(portrait, portrait.world.fitness)},
            {"individuals", portrait.world.count},
            {"replayable", portrait.origin.has_value()},
            {"oldest", evolution_.album().portraits().front().generation},
            {"newest", evolution_.step()},
            {"global_best", score(evolution_.champion(), evolution_.champion().world.fitness)},
            {"global_best_generation", evolution_.champion().generation}};
  }

 private:
  /// The champion, or the nearest that is kept to the generation asked for, or the newest.
  const Portrait& chosen(const Arguments& look) const {
    if (look.flag("champion")) return evolution_.champion();
    const std::deque<Portrait>& kept = evolution_.album().portraits();
    if (!look.has("generation")) return kept.back();
    return kept[std::clamp(look.count("generation"), kept.front().generation, kept.back().generation) -
                kept.front().generation];
  }

  Evolution& evolution_;
  std::optional<std::pair<u64, i32>> shown_;
  std::vector<Shape> shapes_;
};

}  // namespace

std::unique_ptr<model::Inspector> make_inspector(Evolution& evolution) {
  return std::make_unique<EvolutionInspector>(evolution);
}

}  // namespace biota::host::simulanka
