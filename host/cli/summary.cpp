#include "host/cli/summary.hpp"

#include <fmt/format.h>

#include "dsl/common/text.hpp"
#include "host/io/json.hpp"
#include "host/system/memory.hpp"

namespace biota::host::cli {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

Members members_of(const std::vector<model::Statistic>& statistics, Members members = {}) {
  for (const model::Statistic& statistic : statistics) {
    const f64* real = std::get_if<f64>(&statistic.value);
    members.emplace_back(statistic.name, real != nullptr ? io::json_float(*real) : statistic.text());
  }
  return members;
}

Members statistics_of(model::Simulation& simulation) {
  Members members = members_of(simulation.statistics());
  for (auto& [name, value] : members) value = simulation.has_statistics() ? value : "null";
  return members;
}

}  // namespace

std::string json_summary(model::Simulation& simulation, std::string_view backend, double seconds,
                         double setup_seconds) {
  return io::json_object(
             members_of(simulation.outcome(), {{"kind", io::json_text(simulation.kind())},
                                               {"backend", io::json_text(backend)},
                                               {"seed", std::to_string(simulation.seed())},
                                               {"step", std::to_string(simulation.step())},
                                               {"hash", io::json_text(model::hash_text(simulation.hash()))},
                                               {"updates", std::to_string(simulation.updates())},
                                               {"seconds", io::json_float(seconds)},
                                               {"setup_seconds", io::json_float(setup_seconds)},
                                               {"peak_memory", std::to_string(system::peak_memory())},
                                               {"description", io::json_text(simulation.description())},
                                               {"counters", io::json_object(members_of(simulation.counters()))},
                                               {"stats", io::json_object(statistics_of(simulation))}})) +
         '\n';
}

std::string plain_summary(model::Simulation& simulation, std::string_view backend, double seconds,
                          double setup_seconds) {
  const double rate = seconds > 0 ? static_cast<double>(simulation.updates()) / seconds : 0;
  std::string text =
      fmt::format("{} on {}: {}\nstep {}, seed {}, hash {}\n{:.3g} s at {} updates/s, after {:.2f} s of set-up\n",
                  simulation.kind(), backend, simulation.description(), simulation.step(), simulation.seed(),
                  model::hash_text(simulation.hash()), seconds, dsl::format_count(rate), setup_seconds);
  for (const model::Statistic& statistic : simulation.statistics())
    text += fmt::format("  {} = {}\n", statistic.name, simulation.has_statistics() ? statistic.text() : "none yet");
  return text + simulation.findings();
}

}  // namespace biota::host::cli
