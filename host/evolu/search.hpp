// The search for a program that passes a task. A step of the simulation is a generation.
#pragma once

#include "host/evolu/engine.hpp"
#include "host/model/evolving.hpp"

namespace biota::host::evolu {

constexpr u32 command_colours[k::op_count] = {0xF0F0F0, 0x56B4E9, 0xF0E442, 0xCC79A7, 0x009E73, 0xD55E00};

class Search final : public model::Evolving {
 public:
  /// Follow it with `found` or `restore`.
  Search(Source text, Settings given, const model::Request& request, const device::Backend& backend);

  ~Search() override;

  void found();
  /// Reads what `save` writes after the source and the settings.
  void restore(io::CheckpointReader& checkpoint, std::optional<u64> new_seed);

  std::string_view kind() const override { return "evolu"; }
  std::string description() const override;
  std::optional<u64> own_step_count() const override { return task_.generations; }
  bool has_reached_goal() const override { return is_solved() || Evolving::has_reached_goal(); }
  bool has_goal() const override { return true; }
  std::string findings() override;
  tuning::Tunable* tunable() override { return mover_.get(); }

  std::vector<model::Statistic> statistics() override;
  u64 hash() override;

  model::Canvas canvas() const override;
  /// A row for each of the first genomes, and a colour for each command.
  io::Image render(const kernels::Viewport& viewport) override;

  model::Exporter exporter(std::string_view option, const std::filesystem::path& path) override;
  void save(io::CheckpointWriter& checkpoint) override;
  std::unique_ptr<model::Population> population() override;

  /// A piece at a time, with the index of each piece's first.
  void for_genomes(const std::function<void(u64, const std::vector<Genome>&)>& take);
  std::vector<i64> scores() { return engine_->scores(0, task_.breeding.population); }
  /// Throws a UsageError unless they suit the task's population and max_length.
  void replace_genomes(const std::vector<Genome>& genomes);

  const Task& task() const { return task_; }
  const Genome& champion() const { return champion_; }
  /// The champion, simplified.
  const std::vector<dsl::evolu::Rule>& winner();

 private:
  class Mover;

  std::unique_ptr<model::Inspector> new_inspector() override;
  void run_generation() override;
  void rank();
  bool is_solved() const { return global_best() == k::perfect_score; }
  kernels::RandomKey key(u64 generation) const;

  void write_json(io::OutputFile& file, bool with_population);

  Task task_;
  /// Null on the reference.
  std::unique_ptr<tuning::Tunable> mover_;
  std::unique_ptr<GenomeEngine> engine_;
  Genome champion_;
  std::optional<std::vector<dsl::evolu::Rule>> winner_;
};

}  // namespace biota::host::evolu
