#include "cli/summary.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "host/io/json.hpp"
#include "host/system/memory.hpp"

namespace biota::cli {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

Members members_of(const std::vector<host::model::Statistic>& statistics, Members members = {}) {
  for (const host::model::Statistic& statistic : statistics) {
    const f64* real = std::get_if<f64>(&statistic.value);
    members.emplace_back(statistic.name, real != nullptr ? host::io::json_float(*real) : statistic.text());
  }
  return members;
}

Members statistics_of(host::model::Simulation& simulation) {
  Members members = members_of(simulation.statistics());
  for (auto& [name, value] : members) value = simulation.has_statistics() ? value : "null";
  return members;
}

}  // namespace

std::string json_summary(host::model::Simulation& simulation, std::string_view backend, double seconds,
                         double setup_seconds) {
  return host::io::json_object(
             members_of(simulation.outcome(), {{"kind", host::io::json_text(simulation.kind())},
                                               {"backend", host::io::json_text(backend)},
                                               {"seed", std::to_string(simulation.seed())},
                                               {"step", std::to_string(simulation.step())},
                                               {"hash", host::io::json_text(host::model::hash_text(simulation.hash()))},
                                               {"updates", std::to_string(simulation.updates())},
                                               {"seconds", host::io::json_float(seconds)},
                                               {"setup_seconds", host::io::json_float(setup_seconds)},
                                               {"peak_memory", std::to_string(host::system::peak_memory())},
                                               {"description", host::io::json_text(simulation.description())},
                                               {"counters", host::io::json_object(members_of(simulation.counters()))},
                                               {"stats", host::io::json_object(statistics_of(simulation))}})) +
         '\n';
}

std::string plain_summary(host::model::Simulation& simulation, std::string_view backend, double seconds,
                          double setup_seconds) {
  const double rate = seconds > 0 ? static_cast<double>(simulation.updates()) / seconds : 0;
  std::string text =
      fmt::format("{} on {}: {}\nstep {}, seed {}, hash {}\n{:.3g} s at {} updates/s, after {:.2f} s of set-up\n",
                  simulation.kind(), backend, simulation.description(), simulation.step(), simulation.seed(),
                  host::model::hash_text(simulation.hash()), seconds, format_count(rate), setup_seconds);
  for (const host::model::Statistic& statistic : simulation.statistics())
    text += fmt::format("  {} = {}\n", statistic.name, simulation.has_statistics() ? statistic.text() : "none yet");
  return text + simulation.findings();
}

}  // namespace biota::cli
