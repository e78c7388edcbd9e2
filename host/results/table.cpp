#include "host/results/table.hpp"

#include <algorithm>
#include <fstream>
#include <set>

#include "base/diagnostics.hpp"
#include "base/text.hpp"
#include "host/results/command.hpp"
#include "host/run/runner.hpp"
#include "host/sweep/parameters.hpp"
#include "host/sweep/swept_options.hpp"

namespace biota::host::results {

bool is_table(const std::filesystem::path& path) {
  std::error_code ignored;
  if (io::extension_of(path) != ".csv" || !is_regular_file(path, ignored)) return false;
  std::string start(1 << 14, '\0');
  start.resize(std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
  const Source source(path.string(), start);
  const std::vector<std::string_view> names = words_of(source.text(source.line(1)), ",;\t\"");
  return std::ranges::count(names, "hash") > 0;
}

u64 Run::steps_for(const model::Simulation& opened) const {
  if (last_step) return *last_step - std::min(*last_step, opened.step());
  return steps.value_or(run::usual_steps(opened));
}

Table::Table(const Source& source, const std::optional<live::Recipe>& model)
    : name_(source.name()), rows_(io::read_csv(source)) {
  if (!rows_.empty()) columns_ = std::move(rows_[0].cells);
  const bool is_search = column("score") && column("hash") && column("command") == columns_.size() - 1;
  if (!is_search && !(column("seed") && column("step") && column("hash")))
    throw Error("{} is not the table of a search or of a sweep, which has a column 'hash' and one 'command' or 'seed'",
                name_);
  rows_.erase(rows_.begin());
  if (rows_.empty()) throw Error("{} has no runs in it", name_);
  const std::size_t settings = column(is_search ? "score" : "seed").value();
  for (std::size_t place = 0; place < settings; ++place) {
    // A sweep gives an underscore to a name that one of its own columns has.
    const std::string& name = columns_[place];
    const std::string_view bare = std::string_view(name).substr(0, name.size() - 1);
    settings_.emplace_back(name.ends_with('_') && column(bare) ? bare : name, false);
  }
  find_what_varies(is_search ? settings : settings + 1);
  for (std::size_t row = 0; is_search && row < rows_.size(); ++row) {
    try {
      read_command(rows_[row].cells.back(), {});
    } catch (const Error& error) {
      throw SourceError(describe(source, {.span = rows_[row].span, .message = error.what()}));
    }
  }
  if (is_search) return;

  if (!model)
    throw Error(
        "{} is a sweep's table, which does not name its model. Open the model first, or give it with the table as "
        "--results",
        name_);
  model_ = model;
  // A swept `rule` or `soup` stands in for a file, as the option does.
  live::Recipe first = *model;
  for (std::size_t place = 0; place < settings; ++place)
    first.request.options.emplace(settings_[place].first, cell(0, place));
  const languages::ModelFile file = first.model_file();
  const std::vector<model::OptionSpec> options = file.language().options();
  for (auto& [name, is_option] : settings_) {
    is_option =
        (model->file.empty() && std::ranges::count(options, name, &model::OptionSpec::name) > 0) ||
        (!file.is_checkpoint() && sweep::stands_for_option(name, file.language(), file.source(), model->request));
  }
}

void Table::find_what_varies(std::size_t settings) {
  std::vector<sweep::Parameter> parameters;
  for (std::size_t place = 0; place < settings; ++place) {
    std::set<std::string> values;
    for (const io::CsvRow& row : rows_) values.insert(row.cells[place]);
    if (values.size() > 1) varied_columns_.push_back(place);
    if (place < settings_.size()) parameters.push_back({settings_[place].first, {values.begin(), values.end()}});
  }
  variations_ = variations_of(parameters);
}

std::optional<std::size_t> Table::column(std::string_view name) const {
  const auto found = std::ranges::find(columns_, name);
  return found == columns_.end() ? std::nullopt : std::optional<std::size_t>(found - columns_.begin());
}

Run Table::run(std::size_t row) const {
  Run made =
      model_ ? swept_run(row) : read_command(rows_[row].cells.back(), std::filesystem::path(name_).parent_path());
  made.hash = cell(row, column("hash").value());
  return made;
}

Run Table::swept_run(std::size_t row) const {
  if (const std::optional<std::size_t> error = column("error"); error && cell(row, column("hash").value()).empty())
    throw Error("this run failed: {}", cell(row, *error));
  const auto count_in = [&](std::string_view name) {
    const std::string& text = cell(row, column(name).value());
    if (const std::optional<u64> count = parse_number<u64>(trim(text))) return *count;
    throw Error("{}: run {} has '{}' for its {}, which must be a whole number", name_, row, text, name);
  };
  Run made{model_.value(), std::nullopt, std::min(count_in("step"), model::most_plain_steps)};
  model::Request& request = made.recipe.request;
  request.seed = count_in("seed");
  for (std::size_t place = 0; place < settings_.size(); ++place) {
    const auto& [name, is_option] = settings_[place];
    is_option ? sweep::set_option(request, name, cell(row, place)) : void(request.settings[name] = cell(row, place));
  }
  return made;
}

}  // namespace biota::host::results
