#include "host/run/recorder.hpp"

#include <optional>

namespace biota::host::run {
namespace {

class CheckpointRecorder final : public Recorder {
 public:
  CheckpointRecorder(std::filesystem::path path, u64 period) : path_(std::move(path)), period_(period) {}

  u64 next_after(u64 step) const override { return next_multiple(step, period_); }
  void observe(model::Simulation& simulation) override {
    if (std::exchange(started_, true)) save(simulation);
  }
  void finish(model::Simulation& simulation) override {
    if (saved_ != simulation.full_step()) save(simulation);
  }

 private:
  void save(model::Simulation& simulation) {
    save_checkpoint(simulation, path_);
    saved_ = simulation.full_step();
  }

  std::filesystem::path path_;
  u64 period_;
  bool started_ = false;
  std::optional<BigInt> saved_;
};

void export_to(const std::filesystem::path& path, const model::Exporter& exporter) {
  io::OutputFile file(path);
  exporter(file);
  file.publish();
}

class ExportRecorder final : public Recorder {
 public:
  ExportRecorder(std::filesystem::path path, model::Exporter exporter)
      : path_(std::move(path)), exporter_(std::move(exporter)) {}

  void finish(model::Simulation& /*simulation*/) override { export_to(path_, exporter_); }

 private:
  std::filesystem::path path_;
  model::Exporter exporter_;
};

class FileSeriesRecorder final : public PeriodicRecorder {
 public:
  FileSeriesRecorder(SeriesName name, model::Exporter exporter, u64 period)
      : PeriodicRecorder(period), name_(std::move(name)), exporter_(std::move(exporter)) {}

 private:
  void look(model::Simulation& simulation) override { export_to(name_.at(simulation.full_step()), exporter_); }

  SeriesName name_;
  model::Exporter exporter_;
};

class SpaceTimeRecorder final : public PeriodicRecorder {
 public:
  SpaceTimeRecorder(std::filesystem::path path, model::SpaceTime rows, u64 period)
      : PeriodicRecorder(period), path_(std::move(path)), rows_(std::move(rows)) {}

  void finish(model::Simulation& simulation) override {
    PeriodicRecorder::finish(simulation);
    export_to(path_, rows_.write);
  }

 private:
  void look(model::Simulation& /*simulation*/) override { rows_.add_row(); }

  std::filesystem::path path_;
  model::SpaceTime rows_;
};

}  // namespace

std::unique_ptr<Recorder> checkpoint_recorder(std::filesystem::path path, u64 period) {
  return std::make_unique<CheckpointRecorder>(std::move(path), period);
}

std::unique_ptr<Recorder> export_recorder(std::filesystem::path path, model::Exporter exporter) {
  return std::make_unique<ExportRecorder>(std::move(path), std::move(exporter));
}

std::unique_ptr<Recorder> series_recorder(SeriesName name, model::Exporter exporter, u64 period) {
  return std::make_unique<FileSeriesRecorder>(std::move(name), std::move(exporter), period);
}

std::unique_ptr<Recorder> space_time_recorder(model::Simulation& simulation, const std::filesystem::path& path,
                                              u64 steps, u64 period) {
  // The first and the last step may fall between the multiples of the period.
  return std::make_unique<SpaceTimeRecorder>(path, simulation.space_time(path, steps / period + 3), period);
}

void save_or_dump(model::Simulation& simulation, const std::filesystem::path& path) {
  if (io::extension_of(path) == ".biota") return save_checkpoint(simulation, path);
  export_to(path, simulation.exporter("dump", path));
}

}  // namespace biota::host::run
