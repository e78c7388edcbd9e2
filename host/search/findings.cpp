#include "host/search/findings.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "host/io/csv.hpp"
#include "host/io/json.hpp"

namespace biota::host::search {
namespace {

std::string for_shell(std::string_view word) {
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || has_only({&c, 1}, "+,-./:=@%"); };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string_view("'\\''") : std::string_view(&c, 1);
  return quoted + '\'';
}

/// An option that belongs to another comes after the value that it belongs to.
void add_options(const model::Request& request, const model::Language& language, std::vector<std::string>& words) {
  const std::vector<model::OptionSpec> specs = language.options();
  for (const model::OptionSpec& spec : specs) {
    const std::vector<std::string> values =
        spec.belongs_to.empty() ? request.values(spec.name) : std::vector<std::string>();
    for (std::size_t i = 0; i < values.size(); ++i) {
      words.push_back(fmt::format("--{}", spec.name));
      if (spec.kind != model::OptionSpec::Kind::flag) words.push_back(values[i]);
      for (const model::OptionSpec& other : specs) {
        const std::string own = other.belongs_to == spec.name ? request.values_for_each(spec.name, other.name)[i] : "";
        if (!own.empty()) words.push_back(fmt::format("--{}={}", other.name, own));
      }
    }
  }
}

}  // namespace

std::string replay_command(const Problem& problem, const Trial& trial) {
  const sweep::SweepPlan& plan = problem.model().plan();
  model::Request request = problem.sweep_of({trial.values}).request_for(0);
  std::vector<std::string> words{"biota", "run"};
  if (!plan.file.empty() || plan.text) {
    words.push_back(plan.text ? plan.text->name() : plan.file.string());
  } else {
    // Without a file, it takes an option to say what kind of model is meant.
    for (auto& [name, value] : std::exchange(request.settings, {})) {
      const std::vector<model::OptionSpec> specs = problem.model().language().options();
      const bool is_option = std::ranges::count(specs, name, &model::OptionSpec::name) > 0;
      if (is_option) request.options.erase(name);
      is_option ? void(request.options.emplace(name, value)) : void(request.settings.emplace(name, value));
    }
  }
  if (plan.language) words.insert(words.end(), {"--lang", *plan.language});
  add_options(request, problem.model().language(), words);
  for (const auto& [name, value] : request.settings)
    words.insert(words.end(), {"--set", fmt::format("{}={}", name, value)});
  words.insert(words.end(), {"--seed", std::to_string(*request.seed)});
  if (plan.steps) words.insert(words.end(), {"--steps", std::to_string(*plan.steps)});
  if (const auto& until = plan.request.until)
    words.insert(words.end(), {"--until=" + until->condition.text(), "--every", std::to_string(until->every)});
  std::ranges::transform(words, words.begin(), for_shell);
  return fmt::format("{}", fmt::join(words, " "));
}

Findings findings_of(const Search& search) {
  const Problem& problem = search.problem();
  const std::vector<std::string> own{"score", "hash", "command"};
  Findings findings;
  const auto add_column = [&](std::string name) {
    while (std::ranges::count(findings.names, name) + std::ranges::count(own, name) > 0) name += '_';
    findings.names.push_back(std::move(name));
  };
  for (const Dimension& dimension : problem.space().dimensions) add_column(dimension.name());
  findings.names.push_back(own[0]);
  for (const Axis& axis : problem.axes()) add_column(axis.expression.text());
  for (std::size_t i = 0; i < problem.axes().size(); ++i) add_column(i == 0 ? "bin_x" : "bin_y");
  findings.names.insert(findings.names.end(), own.begin() + 1, own.end());

  for (const Trial* trial : search.archive().best_first()) {
    std::vector<std::string>& row = findings.rows.emplace_back(trial->values);
    row.push_back(fmt::format("{}", trial->score));
    for (const f64 place : trial->place) row.push_back(fmt::format("{}", place));
    for (std::size_t i = 0; i < trial->place.size(); ++i)
      row.push_back(std::to_string(problem.axes()[i].bin_of(trial->place[i])));
    row.insert(row.end(), {trial->hash, replay_command(problem, *trial)});
  }
  return findings;
}

void write_findings(const Search& search, io::OutputFile& file) {
  const auto write = [&](std::vector<std::string> cells) {
    for (std::string& cell : cells) cell = parse_number<f64>(cell) ? cell : io::csv_text(cell);
    file.write(io::csv_line(cells));
  };
  Findings findings = findings_of(search);
  write(std::move(findings.names));
  for (std::vector<std::string>& row : findings.rows) write(std::move(row));
}

std::vector<std::pair<std::string, std::string>> summary_of(const Search& search) {
  std::string best = "null";
  if (const Trial* trial = search.archive().best()) {
    std::vector<std::pair<std::string, std::string>> settings;
    for (const Dimension& dimension : search.problem().space().dimensions) {
      const std::string& value = trial->values[settings.size()];
      settings.emplace_back(dimension.name(), dimension.is_rule() ? io::json_text(value) : value);
    }
    best = io::json_object({{"settings", io::json_object(settings)},
                            {"score", io::json_float(trial->score)},
                            {"command", io::json_text(replay_command(search.problem(), *trial))}});
  }
  return {{"best", best},
          {"evaluations", std::to_string(search.evaluations())},
          {"filled", std::to_string(search.archive().filled())},
          {"failed", std::to_string(search.failed_runs())},
          {"hash", io::json_text(model::hash_text(search.hash()))}};
}

}  // namespace biota::host::search
