#include "host/model/language.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::model {

namespace {

/// A constant is first given its value as `name = value`, `name: value` or `constant name value`.
std::optional<std::string_view> declared_value(const Source& source, const std::string& name) {
  for (int number = 1; number <= source.line_count(); ++number) {
    std::string_view line = source.text(source.line(number));
    line = line.substr(0, std::min(line.find("//"), line.find('#')));
    for (std::size_t at = line.find(name); at != std::string_view::npos; at = line.find(name, at + 1)) {
      const bool starts_word = at == 0 || (!is_letter(line[at - 1]) && !is_digit(line[at - 1]));
      const std::string_view rest = trim(line.substr(at + name.size()));
      if (starts_word && (rest.starts_with('=') || rest.starts_with(':')))
        return trim(rest.substr(1, rest.find_first_of(",;}") - 1));
      if (trim(line.substr(0, at)) == "constant" && line.substr(at + name.size()).starts_with(' ')) return rest;
    }
  }
  return std::nullopt;
}

}  // namespace

Source Request::read(const std::filesystem::path& path, u64 limit) const {
  if (on_reading) on_reading(path);
  const auto draft = drafts.find(input_name(path));
  Source source = draft != drafts.end() ? *draft->second : Source::read(path, limit);
  if (on_read) on_read(source);
  return source;
}

void Request::add_option(const OptionSpec& spec, std::string value) {
  // Empty values hold the places of the owners that have been given none.
  while (!spec.belongs_to.empty() && options.count(spec.name) + 1 < options.count(spec.belongs_to))
    options.emplace(spec.name, "");
  options.emplace(spec.name, std::move(value));
}

std::optional<std::string> Request::option(std::string_view name) const {
  const auto [first, end] = options.equal_range(name);
  return first == end ? std::nullopt : std::optional(first->second);
}

std::vector<std::string> Request::values(std::string_view name) const {
  std::vector<std::string> all;
  for (auto [each, end] = options.equal_range(name); each != end; ++each) all.push_back(each->second);
  return all;
}

std::vector<std::string> Request::values_for_each(std::string_view owner, std::string_view name) const {
  const std::size_t count = options.count(owner);
  std::vector<std::string> all = values(name);
  // There are too many if all the owners came first, and then they pair off in order.
  while (all.size() > count && all[0].empty()) all.erase(all.begin());
  if (count > 0 && all.size() > count) {
    warn_of(fmt::format("--{} is given more often than --{}, so the last, {}, replaces {}", name, owner, all.back(),
                        all[count - 1]));
    all[count - 1] = all.back();
  }
  all.resize(count);
  return all;
}

std::optional<u64> Request::count_option(std::string_view name) const {
  const std::optional<std::string> text = option(name);
  if (!text) return std::nullopt;
  if (const auto count = parse_number<u64>(*text)) return count;
  throw UsageError("--{}: '{}' is not a whole number from 0 up", name, *text);
}

std::optional<std::pair<i32, i32>> Request::size_option(std::string_view name) const {
  const std::optional<std::string> text = option(name);
  return text ? std::optional(read_size(name, *text)) : std::nullopt;
}

int Request::choice_option(std::string_view name, const std::vector<std::string>& choices) const {
  return read_choice(name, option(name).value_or(choices.front()), choices);
}

void Request::reject_for_checkpoint(std::initializer_list<std::string_view> names, std::string_view what) const {
  for (const std::string_view name : names) {
    if (option(name))
      throw UsageError("--{} does not apply to a checkpoint, which goes on from its saved {}", name, what);
  }
}

std::pair<i32, i32> read_size(std::string_view option, std::string_view text) {
  const std::string lowered = lower_case(text);
  const std::vector<std::string_view> sides = split(lowered, 'x');
  const std::optional<i32> width = parse_number<i32>(trim(sides.front()));
  const std::optional<i32> height = parse_number<i32>(trim(sides.back()));
  if (sides.size() != 2 || !width || !height)
    throw UsageError("--{}: '{}' is not two whole numbers, as in 200x280", option, text);
  return {*width, *height};
}

int read_choice(std::string_view option, std::string_view text, const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), text);
  if (found == choices.end()) throw UsageError("--{}: '{}' is not one of {}", option, text, list_words(choices));
  return static_cast<int>(found - choices.begin());
}

decltype(Request::options) lasting_options(const Request& request, const Language& language) {
  decltype(Request::options) lasting;
  for (const OptionSpec& spec : language.options()) {
    const auto [first, end] = request.options.equal_range(spec.name);
    if (spec.is_lasting) lasting.insert(first, end);
  }
  return lasting;
}

std::vector<std::string> foreign_options(const Request& request, const Language& language) {
  const std::vector<OptionSpec> own = language.options();
  std::vector<std::string> names;
  for (const auto& given : request.options) {
    const auto is_it = [&](const OptionSpec& option) { return option.name == given.first; };
    if (std::none_of(own.begin(), own.end(), is_it) && (names.empty() || names.back() != given.first))
      names.push_back(given.first);
  }
  return names;
}

void reject_foreign_options(const Request& request, const Language& language) {
  if (const std::vector<std::string> names = foreign_options(request, language); !names.empty())
    throw UsageError("--{} does not apply to a {} model", names[0], language.name());
}

void write_progress(io::CheckpointWriter& checkpoint, const Simulation& simulation) {
  checkpoint.put_number(simulation.seed());
  checkpoint.put_number(simulation.step());
}

Progress read_progress(io::CheckpointReader& checkpoint, std::optional<u64> new_seed) {
  return {new_seed.value_or(checkpoint.get_number()), checkpoint.get_count(u64{1} << 63)};
}

void write_saved_program(io::CheckpointWriter& checkpoint, const Source& source, const Settings& settings) {
  checkpoint.put_text(std::filesystem::path(source.name()).filename().string());
  checkpoint.put_text(source.text());
  checkpoint.put_settings(settings);
}

std::pair<Source, Settings> read_saved_program(io::CheckpointReader& checkpoint) {
  const std::string name = checkpoint.get_text();
  Source source(name, checkpoint.get_text());
  return {std::move(source), checkpoint.get_settings()};
}

void add_saved_settings(Request& request, const Settings& saved) {
  for (const auto& [name, value] : saved) {
    if (!name.starts_with(saved_option_prefix)) {
      request.settings.emplace(name, value);
    } else if (const std::string option = name.substr(saved_option_prefix.size()); !request.option(option)) {
      request.options.emplace(option, value);
    }
  }
}

std::pair<Source, Settings> resumed_program(const Source& source, Settings saved, const Request& request) {
  if (request.program) drop_redeclared(saved, source, *request.program);
  for (const auto& [name, value] : request.settings) saved[name] = value;
  return {request.program ? *request.program : source, std::move(saved)};
}

void drop_redeclared(Settings& settings, const Source& earlier, const Source& later) {
  std::erase_if(settings, [&](const auto& setting) {
    return declared_value(earlier, setting.first) != declared_value(later, setting.first);
  });
}

std::optional<std::string> difference_from_saved_program(io::CheckpointReader& checkpoint, const Source* source,
                                                         const Settings& settings) {
  const auto [program, saved] = read_saved_program(checkpoint);
  if (source != nullptr && source->text() != program.text())
    return fmt::format("the program that it holds, {}, is not what {} now says", program.name(), source->name());
  return difference_in_settings(saved, settings);
}

std::optional<std::string> difference_in_settings(const Settings& saved, const Settings& asked) {
  for (const auto& [name, value] : asked) {
    const auto found = saved.find(name);
    if (found == saved.end())
      return fmt::format("it was saved without {}{}={}", name.starts_with("--") ? "" : "--set ", name, value);
    const std::optional<f64> number = parse_number<f64>(value);
    if (found->second != value && (!number || number != parse_number<f64>(found->second)))
      return fmt::format("it has {}={}, where {} is asked for", name, found->second, value);
  }
  return std::nullopt;
}

std::vector<Source> sources_of(std::span<const kernels::EmbeddedFile> files) {
  std::vector<Source> sources;
  for (const kernels::EmbeddedFile& file : files)
    sources.emplace_back(std::filesystem::path(file.path).filename().string(), file.text);
  return sources;
}

}  // namespace biota::host::model
