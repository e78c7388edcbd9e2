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
    members.emplace_back(statistic.name,
                         real != nullptr && statistic.digits.empty() ? host::io::json_float(*real) : statistic.text());
  }
  return members;
}

Members statistics_of(host::model::Simulation& simulation) {
  Members members = members_of(simulation.statistics());
  for (auto& [name, value] : members) value = simulation.has_statistics() ? value : "null";
  return members;
}

std::string json_of(const host::tuning::Decision& decision) {
  Members choices = decision.choices;
  for (auto& [knob, value] : choices) value = host::io::json_text(value);
  return host::io::json_object({{"choices", host::io::json_object(choices)},
                                {"basis", host::io::json_text(decision.basis)},
                                {"trials", std::to_string(decision.trials)},
                                {"seconds", host::io::json_float(decision.seconds)}});
}

std::string line_of(const host::tuning::Decision& decision) {
  if (decision.choices.empty()) return "";
  std::vector<std::string> choices;
  for (const auto& [knob, value] : decision.choices) choices.push_back(fmt::format("{} {}", knob, value));
  const std::string cost =
      fmt::format(", in {} that cost {:.2f} s", count_of(decision.trials, "trial"), decision.seconds);
  return fmt::format("chosen: {} ({}{})\n", list_words(choices), decision.basis, decision.trials > 0 ? cost : "");
}

}  // namespace

std::string json_summary(host::model::Simulation& simulation, double seconds, double setup_seconds) {
  return host::io::json_object(
             members_of(simulation.outcome(), {{"kind", host::io::json_text(simulation.kind())},
                                               {"backend", host::io::json_text(simulation.backend())},
                                               {"seed", std::to_string(simulation.seed())},
                                               {"step", simulation.full_step().text()},
                                               {"hash", host::io::json_text(host::model::hash_text(simulation.hash()))},
                                               {"updates", std::to_string(simulation.updates())},
                                               {"seconds", host::io::json_float(seconds)},
                                               {"setup_seconds", host::io::json_float(setup_seconds)},
                                               {"peak_memory", std::to_string(host::system::peak_memory())},
                                               {"description", host::io::json_text(simulation.description())},
                                               {"tuning", json_of(simulation.decision())},
                                               {"counters", host::io::json_object(members_of(simulation.counters()))},
                                               {"stats", host::io::json_object(statistics_of(simulation))}})) +
         '\n';
}

std::string plain_summary(host::model::Simulation& simulation, double seconds, double setup_seconds) {
  const double rate = seconds > 0 ? static_cast<double>(simulation.updates()) / seconds : 0;
  std::string text =
      fmt::format("{} on {}: {}\nstep {}, seed {}, hash {}\n{:.3g} s at {} updates/s, after {:.2f} s of set-up\n",
                  simulation.kind(), simulation.backend(), simulation.description(), simulation.full_step().text(),
                  simulation.seed(), host::model::hash_text(simulation.hash()), seconds, format_count(rate),
                  setup_seconds) +
      line_of(simulation.decision());
  for (const host::model::Statistic& statistic : simulation.statistics())
    text += fmt::format("  {} = {}\n", statistic.name, simulation.has_statistics() ? statistic.text() : "none yet");
  if (const auto& until = simulation.until()) {
    text += fmt::format("{} {} at step {}.\n", trim(until->condition.text()),
                        simulation.has_met_condition() ? "holds" : "does not hold yet", simulation.full_step().text());
  }
  return text + simulation.findings();
}

}  // namespace biota::cli
