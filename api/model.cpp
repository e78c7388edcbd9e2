#include "api/options.hpp"
#include "host/languages/languages.hpp"
#include "host/run/camera.hpp"
#include "host/run/pace.hpp"

namespace biota {

using host::languages::ModelFile;

std::string version() { return BIOTA_VERSION; }

struct Model::State {
  State(ModelFile file, const Options& options)
      : backend(host::device::open_backend(backend_options_of(options), options.warn)) {
    const host::model::Request request = request_of(options);
    reject_foreign_options(request, file.language());
    simulation = file.open(request, backend);
    pace = host::run::Pace(simulation->stride(), 0.1);
  }

  host::device::Backend backend;
  std::unique_ptr<host::model::Simulation> simulation;
  host::run::Pace pace{1, 1};
};

Model::Model(std::unique_ptr<State> state) : state_(std::move(state)) {}
Model::Model(Model&&) noexcept = default;
Model& Model::operator=(Model&&) noexcept = default;
Model::~Model() = default;

Model Model::open(const std::filesystem::path& file, const Options& options) {
  return Model(std::make_unique<State>(
      file.empty() ? ModelFile(request_of(options)) : ModelFile(file, options.language), options));
}

Model Model::from_text(const std::string& text, const Options& options, const std::string& name) {
  return Model(std::make_unique<State>(ModelFile(Source(name, text), options.language), options));
}

void Model::advance(std::uint64_t steps, const std::function<bool()>& carry_on) {
  leap(std::to_string(steps), carry_on);
}

void Model::leap(const std::string& steps, const std::function<bool()>& carry_on) {
  const std::optional<BigInt> count = parse_count(steps);
  if (!count)
    throw UsageError("the steps must be a whole number from 0 to 2^{}, not {}", largest_count_exponent, steps);
  if (count->bit_width() > 64 && !simulation().can_leap()) simulation().leap(*count, 0);
  simulation().tuner().expect(count->low_bits(64));
  for (BigInt left = *count; left > 0 && !has_reached_goal();) {
    left -= state_->pace.advance_some(simulation(), left).steps;
    if (left > 0 && carry_on && !carry_on()) return;
  }
}

host::model::Simulation& Model::simulation() const { return *state_->simulation; }
std::string Model::kind() const { return std::string(simulation().kind()); }
std::string Model::backend() const { return std::string(simulation().backend()); }
std::string Model::description() const { return simulation().description(); }
std::uint64_t Model::seed() const { return simulation().seed(); }
std::uint64_t Model::step() const { return simulation().capped_step(); }
std::string Model::step_digits() const { return simulation().full_step().text(); }
bool Model::has_reached_goal() const {
  // It may have been edited since it met its condition.
  if (simulation().has_met_condition()) simulation().test_condition();
  return simulation().has_finished();
}

std::string Model::hash() { return host::model::hash_text(state_->simulation->hash()); }

std::vector<std::pair<std::string, Number>> Model::statistics() {
  std::vector<std::pair<std::string, Number>> all;
  for (const host::model::Statistic& statistic : state_->simulation->statistics_and_outcome()) {
    const i64* whole = std::get_if<i64>(&statistic.value);
    all.emplace_back(statistic.name, whole != nullptr ? Number(std::int64_t{*whole}) : Number(statistic.number()));
  }
  return all;
}

std::vector<std::pair<std::string, std::string>> Model::large_statistics() {
  std::vector<std::pair<std::string, std::string>> large;
  for (const host::model::Statistic& statistic : simulation().statistics()) {
    if (!statistic.digits.empty()) large.emplace_back(statistic.name, statistic.digits);
  }
  return large;
}

std::string Model::png(int scale, int longest_side) {
  if (scale < 0 || scale > 256 || longest_side < 1 || longest_side > 32768)
    throw UsageError("a picture's scale must be from 0 to 256, and its longest side from 1 to 32768");
  host::run::Camera camera(simulation().canvas(), {scale > 0 ? std::optional(scale) : std::nullopt, longest_side});
  if (camera.is_timeline()) camera.expose_row(*state_->simulation, 1);
  return host::io::encode_png(camera.picture(simulation()), false);
}

void Model::save(const std::filesystem::path& file) { host::run::save_or_dump(*state_->simulation, file); }

}  // namespace biota
