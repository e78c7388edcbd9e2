#include "host/lenia/inspector.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "host/lenia/stamp.hpp"
#include "host/model/inspector.hpp"

namespace biota::host::lenia {
namespace {

using model::Arguments;
using model::Json;

/// A heading's code is ">" and its depth.
int level_of(const Entry& heading) {
  constexpr int deepest = 8;
  const std::optional<int> level = heading.code.starts_with('>') ? parse_number<int>(heading.code.substr(1)) : 1;
  return std::clamp(level.value_or(1), 1, deepest);
}

class CatalogueInspector final : public model::Inspector {
 public:
  CatalogueInspector(automata::Automaton& world, std::unique_ptr<Inspector> cells,
                     std::shared_ptr<const Catalogue> catalogue, std::size_t creature)
      : world_(world), cells_(std::move(cells)), catalogue_(std::move(catalogue)), creature_(creature) {}

  f64 usual_rate() const override { return cells_->usual_rate(); }
  model::Canvas canvas() const override { return cells_->canvas(); }
  bool draw(const kernels::Viewport& viewport, const Arguments& look, const model::Surface& surface) override {
    return cells_->draw(viewport, look, surface);
  }

  Json ask(std::string_view topic, const Arguments& arguments) override {
    if (topic != "catalogue") {
      Json answer = cells_->ask(topic, arguments);
      if (topic == "about") answer["creature"] = creature_;
      return answer;
    }
    Json entries = Json::array();
    for (const Entry& entry : catalogue_->entries())
      entries.push_back({{"code", entry.code}, {"name", entry.name}, {"level", entry.rule ? 0 : level_of(entry)}});
    return {{"entries", std::move(entries)}};
  }

  Json edit(std::string_view name, const Arguments& arguments) override {
    if (name != "stamp") return cells_->edit(name, arguments);
    constexpr i64 farthest = i64{1} << 40;
    const std::size_t place = arguments.has("creature") ? catalogue_->find(arguments.text("creature"), {}) : creature_;
    const auto& constants = world_.origin().constants;
    const f64 radius = std::ranges::find(constants, "R", &dsl::cell::Field::name)->initial.as_int();
    const Pose pose{arguments.integer("x", -farthest, farthest), arguments.integer("y", -farthest, farthest),
                    radius / catalogue_->rule(place).radius, arguments.real("degrees", -360, 360, 0)};
    world_.paint(strokes_of(catalogue_->body(place), pose, world_.shape()));
    return {};
  }

 private:
  automata::Automaton& world_;
  std::unique_ptr<Inspector> cells_;
  std::shared_ptr<const Catalogue> catalogue_;
  std::size_t creature_;
};

}  // namespace

automata::InspectorWrapper with_catalogue(std::shared_ptr<const Catalogue> catalogue, std::size_t creature) {
  return [catalogue = std::move(catalogue), creature](automata::Automaton& world,
                                                      std::unique_ptr<model::Inspector> cells) {
    return std::make_unique<CatalogueInspector>(world, std::move(cells), catalogue, creature);
  };
}

}  // namespace biota::host::lenia
