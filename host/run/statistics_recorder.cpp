#include "host/run/statistics_recorder.hpp"

#include <fstream>
#include <optional>

#include "dsl/common/text.hpp"
#include "host/io/csv.hpp"

namespace biota::host::run {
namespace {

class StatisticsRecorder final : public Recorder {
 public:
  StatisticsRecorder(std::filesystem::path path, u64 period) : file_(std::move(path)), period_(period) {}

  u64 next_after(u64 step) const override { return next_multiple(step, period_); }

  void observe(model::Simulation& simulation) override {
    const std::vector<model::Statistic> statistics = simulation.statistics();
    if (last_step_ == never) start(statistics, simulation.step());
    last_step_ = simulation.step();
    std::vector<std::string> cells{std::to_string(last_step_)};
    for (const model::Statistic& statistic : statistics) cells.push_back(statistic.text());
    file_.write(io::csv_line(cells));
    file_.publish();
  }

  void finish(model::Simulation& simulation) override {
    if (last_step_ != simulation.step()) observe(simulation);
  }

 private:
  void start(const std::vector<model::Statistic>& statistics, u64 step) {
    std::vector<std::string> names{"step"};
    for (const model::Statistic& statistic : statistics) names.push_back(io::csv_text(statistic.name));
    const std::string heading = io::csv_line(names);
    file_.write(heading);

    std::error_code ignored;
    if (step == 0 || !std::filesystem::is_regular_file(file_.target(), ignored)) return;
    std::ifstream earlier(file_.target());
    std::string line;
    if (!std::getline(earlier, line) || dsl::trim(line) != dsl::trim(heading)) return;
    while (std::getline(earlier, line) && !earlier.eof()) {
      if (dsl::parse_number<u64>(dsl::trim(line.substr(0, line.find(',')))).value_or(never) < step)
        file_.write(line + '\n');
    }
  }

  io::OutputFile file_;
  u64 period_;
  u64 last_step_ = never;
};

}  // namespace

std::unique_ptr<Recorder> statistics_recorder(std::filesystem::path path, u64 period) {
  return std::make_unique<StatisticsRecorder>(std::move(path), period);
}

}  // namespace biota::host::run
