// The table that a search or a sweep wrote, read back as runs that can be made again.
#pragma once

#include "host/io/csv.hpp"
#include "host/live/recipe.hpp"

namespace biota::host::results {

/// Whether the file starts with the heading of such a table.
bool is_table(const std::filesystem::path& path);

/// One row's.
struct Run {
  live::Recipe recipe;
  /// How many it took, or else the step at which it ended. With neither, it took as many as `biota run` does.
  std::optional<u64> steps;
  std::optional<u64> last_step;
  /// At its end.
  std::string hash;

  u64 steps_for(const model::Simulation& opened) const;
};

class Table {
 public:
  /// A search's table has a command for each run. A sweep's does not say what was swept, so it needs that `model`, with
  /// the options that the sweep had. Throws an Error that names the place of a fault.
  Table(const Source& source, const std::optional<live::Recipe>& model);

  const std::string& name() const { return name_; }
  /// Whether it is a search's.
  bool has_commands() const { return !model_; }
  std::size_t size() const { return rows_.size(); }
  const std::vector<std::string>& columns() const { return columns_; }
  std::optional<std::size_t> column(std::string_view name) const;
  const std::string& cell(std::size_t row, std::size_t column) const { return rows_[row].cells[column]; }
  /// The columns that tell the runs apart: those of the settings and of the seed that have more than one value.
  const std::vector<std::size_t>& varied_columns() const { return varied_columns_; }
  /// The same settings, as a request names them, so that one kernel serves every run.
  const Variations& variations() const { return variations_; }

  /// Throws an Error for a run that failed, or whose row is faulty.
  Run run(std::size_t row) const;

 private:
  void find_what_varies(std::size_t settings);
  Run swept_run(std::size_t row) const;

  std::string name_;
  std::vector<std::string> columns_;
  std::vector<io::CsvRow> rows_;
  std::vector<std::size_t> varied_columns_;
  Variations variations_;
  /// Of a sweep: the model, and for each column of a setting, its name and whether that is an option's.
  std::optional<live::Recipe> model_;
  std::vector<std::pair<std::string, bool>> settings_;
};

}  // namespace biota::host::results
