#include "host/run/statistics_recorder.hpp"

#include <fstream>
#include <optional>

#include "base/text.hpp"
#include "host/io/csv.hpp"

namespace biota::host::run {
namespace {

class StatisticsRecorder final : public PeriodicRecorder {
 public:
  StatisticsRecorder(std::filesystem::path path, u64 period) : PeriodicRecorder(period), file_(std::move(path)) {}

 private:
  void look(model::Simulation& simulation) override {
    const std::vector<model::Statistic> statistics = simulation.statistics();
    if (!std::exchange(started_, true)) start(statistics, simulation.full_step());
    std::vector<std::string> cells{simulation.full_step().text()};
    for (const model::Statistic& statistic : statistics) cells.push_back(statistic.text());
    if (simulation.has_statistics()) file_.write(io::csv_line(cells));
    file_.publish();
  }

  void start(const std::vector<model::Statistic>& statistics, const BigInt& step) {
    std::vector<std::string> names{"step"};
    for (const model::Statistic& statistic : statistics) names.push_back(io::csv_text(statistic.name));
    const std::string heading = io::csv_line(names);
    file_.write(heading);

    std::error_code ignored;
    if (step == 0 || !std::filesystem::is_regular_file(file_.target(), ignored)) return;
    std::ifstream earlier(file_.target());
    std::string line;
    if (!std::getline(earlier, line) || trim(line) != trim(heading)) return;
    while (std::getline(earlier, line) && !earlier.eof()) {
      if (parse_count(trim(line.substr(0, line.find(',')))).value_or(step) < step) file_.write(line + '\n');
    }
  }

  io::OutputFile file_;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Recorder> statistics_recorder(std::filesystem::path path, u64 period) {
  return std::make_unique<StatisticsRecorder>(std::move(path), period);
}

}  // namespace biota::host::run
