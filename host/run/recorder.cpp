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
    if (saved_ != simulation.step()) save(simulation);
  }

 private:
  void save(model::Simulation& simulation) {
    save_checkpoint(simulation, path_);
    saved_ = simulation.step();
  }

  std::filesystem::path path_;
  u64 period_;
  bool started_ = false;
  u64 saved_ = never;
};

class ExportRecorder final : public Recorder {
 public:
  ExportRecorder(std::filesystem::path path, model::Exporter exporter)
      : path_(std::move(path)), exporter_(std::move(exporter)) {}

  void finish(model::Simulation& /*simulation*/) override {
    io::OutputFile file(path_);
    exporter_(file);
    file.publish();
  }

 private:
  std::filesystem::path path_;
  model::Exporter exporter_;
};

}  // namespace

std::unique_ptr<Recorder> checkpoint_recorder(std::filesystem::path path, u64 period) {
  return std::make_unique<CheckpointRecorder>(std::move(path), period);
}

std::unique_ptr<Recorder> export_recorder(std::filesystem::path path, model::Exporter exporter) {
  return std::make_unique<ExportRecorder>(std::move(path), std::move(exporter));
}

void save_or_dump(model::Simulation& simulation, const std::filesystem::path& path) {
  if (io::extension_of(path) == ".biota") return save_checkpoint(simulation, path);
  export_recorder(path, simulation.exporter("dump", path))->finish(simulation);
}

}  // namespace biota::host::run
