#include "host/model/simulation.hpp"

#include "dsl/common/error.hpp"

namespace biota::host::model {

std::string Statistic::text() const {
  return std::visit([](auto number) { return fmt::format("{}", number); }, value);
}

Inspector& Simulation::inspector() { throw Error("a {} model cannot be watched", kind()); }

void save_checkpoint(Simulation& simulation, const std::filesystem::path& path) {
  io::CheckpointWriter checkpoint(path);
  checkpoint.put_text(simulation.kind());
  simulation.save(checkpoint);
  checkpoint.finish();
}

}  // namespace biota::host::model
