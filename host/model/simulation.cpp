#include "host/model/simulation.hpp"

#include "base/error.hpp"
#include "host/model/inspector.hpp"
#include "host/model/population.hpp"

namespace biota::host::model {

std::string Statistic::text() const {
  return std::visit([](auto number) { return fmt::format("{}", number); }, value);
}

Simulation::Simulation() = default;
Simulation::~Simulation() = default;

std::string_view Simulation::backend() {
  return tunable() != nullptr ? tunable()->placement().device->name() : "reference";
}

SpaceTime Simulation::space_time(const std::filesystem::path& /*path*/, u64 /*rows*/) {
  throw UsageError(
      "--space-time is for an automaton of one dimension. For a file at each step, put %d in the name of a --dump");
}

std::unique_ptr<Population> Simulation::population() { return nullptr; }

Inspector& Simulation::inspector() {
  if (!inspector_) inspector_ = new_inspector();
  return *inspector_;
}

std::unique_ptr<Inspector> Simulation::new_inspector() { return std::make_unique<PlainInspector>(*this); }

std::string hash_text(u64 hash) { return fmt::format("{:016x}", hash); }

void save_checkpoint(Simulation& simulation, const std::filesystem::path& path) {
  io::CheckpointWriter checkpoint(path);
  checkpoint.put_text(simulation.kind());
  simulation.save(checkpoint);
  checkpoint.finish();
}

}  // namespace biota::host::model
