#include "host/lenia/lenia_language.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "dsl/hipster/limits.hpp"
#include "host/automata/hipster_language.hpp"
#include "host/lenia/inspector.hpp"
#include "host/lenia/program.hpp"
#include "host/lenia/stamp.hpp"

namespace biota::host::lenia {
namespace {

using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/lenia/self_tests.inc"
};

/// The creature grows with the radius. A setting that is no radius is left for Hipster to refuse.
f64 scale_for(const Rule& rule, const Request& request) {
  const auto setting = request.settings.find("R");
  const std::optional<i32> radius =
      setting != request.settings.end() ? parse_number<i32>(trim(setting->second)) : std::nullopt;
  return std::clamp(radius.value_or(rule.radius), 1, dsl::hipster::limits::reach) / static_cast<f64>(rule.radius);
}

/// Room to move, without feeling itself across the torus.
std::pair<i32, i32> size_for(const Rule& rule, const Body& body, f64 scale, const Request& request) {
  if (const auto given = request.size_option("size")) {
    if (std::min(given->first, given->second) < 1) throw UsageError("--size: each side must be at least 1");
    return *given;
  }
  constexpr i64 least = 128;
  const i64 wanted = kernels::ceil(scale * static_cast<f64>(std::max(body.width, body.height) + i64{4} * rule.radius));
  const auto side =
      static_cast<i32>(std::clamp(kernels::round_up(wanted, least / 2), least, dsl::hipster::limits::axis_size));
  return {side, side};
}

class Lenia final : public automata::HipsterLanguage {
 public:
  std::string_view name() const override { return "lenia"; }
  /// Its files end in .json, as patterns' may, so they are known by what is in them.
  std::vector<std::string_view> extensions() const override { return {}; }
  bool recognises(const Source& source) const override { return looks_like_catalogue(source); }

  std::vector<model::OptionSpec> options() const override {
    using Kind = model::OptionSpec::Kind;
    return {{"creature", Kind::value, "CODE|NAME", "The creature of a catalogue to run (default: the first)"},
            {"size", Kind::value, "WxH", "A torus of that size"},
            precision_option(),
            automata::stability_option(),
            model::measure_option()};
  }

  void check(const Source& source, const Request& request) const override {
    HipsterLanguage::check(source, request);
    if (request.option("creature")) return;
    const Catalogue catalogue(source, {});
    for (std::size_t place = 0; place < catalogue.entries().size(); ++place) catalogue.body(place);
  }

  std::vector<Source> self_tests() const override { return model::sources_of(self_test_files); }

 private:
  automata::Translation translate(const Source& source, const Request& request) const override {
    const auto catalogue = std::make_shared<const Catalogue>(source, request.warn);
    const std::size_t creature = catalogue->find(request.option("creature"), request.warn);
    const Rule& rule = catalogue->rule(creature);
    Body body = catalogue->body(creature);
    const f64 scale = scale_for(rule, request);
    const auto [width, height] = size_for(rule, body, scale, request);
    const auto place = [body = std::move(body), scale](automata::Grid& grid) {
      const dsl::cell::Shape& shape = grid.shape();
      for (const automata::Stroke& cell : strokes_of(body, {shape.x.size / 2, shape.y.size / 2, scale}, shape))
        grid.set(cell.field, cell.x0, cell.y, cell.value);
    };
    return {Source(source.name() + ", as Hipster", hipster_program(rule, width, height)),
            {{"creature", fmt::format("#{}", creature)}, {"size", fmt::format("{}x{}", width, height)}},
            place,
            with_catalogue(catalogue, creature)};
  }
};

}  // namespace

const model::Language& lenia_language() {
  static const Lenia language;
  return language;
}

}  // namespace biota::host::lenia
