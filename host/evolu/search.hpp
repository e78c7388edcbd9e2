// The search for a program that passes a task. A step of the simulation is a generation.
#pragma once

#include "host/evolu/engine.hpp"
#include "host/model/evolving.hpp"

namespace biota::host::evolu {

class Search final : public model::Evolving {
 public:
  /// Follow it with `found` or `restore`.
  Search(dsl::Source source, dsl::Settings settings, const model::Request& request, const device::Backend& backend);

  void found();
  /// Reads what `save` writes after the source and the settings.
  void restore(io::CheckpointReader& checkpoint, std::optional<u64> new_seed);

  std::string_view kind() const override { return "evolu"; }
  std::string description() const override;
  std::optional<u64> own_step_count() const override { return task_.generations; }
  bool has_reached_goal() const override { return is_solved() || Evolving::has_reached_goal(); }
  std::string findings() override;

  std::vector<model::Statistic> statistics() override;
  u64 hash() override;

  model::Canvas canvas() const override;
  /// A row for each of the first genomes, and a colour for each command.
  io::Image render(const kernels::Viewport& viewport) override;

  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  void save(io::CheckpointWriter& checkpoint) override;

 private:
  void run_generation() override;
  void rank();
  bool is_solved() const { return global_best() == k::perfect_score; }
  kernels::RandomKey key(u64 generation) const;
  const std::vector<dsl::evolu::Rule>& winner();
  /// A piece at a time, with the index of each piece's first.
  void for_genomes(const std::function<void(u64, const std::vector<Genome>&)>& take);
  void write_json(io::OutputFile& file, bool with_population);

  dsl::Source source_;
  dsl::Settings settings_;
  Task task_;
  std::unique_ptr<Engine> engine_;
  Genome champion_;
  std::optional<std::vector<dsl::evolu::Rule>> winner_;
};

}  // namespace biota::host::evolu
