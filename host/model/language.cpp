#include "host/model/language.hpp"

#include <algorithm>

#include "dsl/common/error.hpp"
#include "dsl/common/text.hpp"

namespace biota::host::model {

dsl::Source Request::read(const std::filesystem::path& path, u64 limit) const {
  if (on_reading) on_reading(path);
  return dsl::Source::read(path, limit);
}

std::optional<std::string> Request::option(std::string_view name) const {
  const auto found = options.find(name);
  return found == options.end() ? std::nullopt : std::optional(found->second);
}

std::optional<u64> Request::count_option(std::string_view name) const {
  const std::optional<std::string> text = option(name);
  if (!text) return std::nullopt;
  if (const auto count = dsl::parse_number<u64>(*text)) return count;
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
  const std::string lowered = dsl::lower_case(text);
  const std::vector<std::string_view> sides = dsl::split(lowered, 'x');
  const std::optional<i32> width = dsl::parse_number<i32>(dsl::trim(sides.front()));
  const std::optional<i32> height = dsl::parse_number<i32>(dsl::trim(sides.back()));
  if (sides.size() != 2 || !width || !height)
    throw UsageError("--{}: '{}' is not two whole numbers, as in 200x280", option, text);
  return {*width, *height};
}

int read_choice(std::string_view option, std::string_view text, const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), text);
  if (found == choices.end()) throw UsageError("--{}: '{}' is not one of {}", option, text, dsl::list_words(choices));
  return static_cast<int>(found - choices.begin());
}

void reject_foreign_options(const Request& request, const Language& language) {
  const std::vector<OptionSpec> own = language.options();
  for (const auto& given : request.options) {
    if (std::none_of(own.begin(), own.end(), [&](const OptionSpec& option) { return option.name == given.first; })) {
      throw UsageError("--{} does not apply to a {} model", given.first, language.name());
    }
  }
}

void write_saved_program(io::CheckpointWriter& checkpoint, const dsl::Source& source, const dsl::Settings& settings) {
  checkpoint.put_text(std::filesystem::path(source.name()).filename().string());
  checkpoint.put_text(source.text());
  checkpoint.put_settings(settings);
}

std::pair<dsl::Source, dsl::Settings> read_saved_program(io::CheckpointReader& checkpoint) {
  const std::string name = checkpoint.get_text();
  dsl::Source source(name, checkpoint.get_text());
  return {std::move(source), checkpoint.get_settings()};
}

std::vector<dsl::Source> sources_of(std::span<const kernels::EmbeddedFile> files) {
  std::vector<dsl::Source> sources;
  for (const kernels::EmbeddedFile& file : files)
    sources.emplace_back(std::filesystem::path(file.path).filename().string(), file.text);
  return sources;
}

}  // namespace biota::host::model
