#include "host/languages/languages.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace biota::host::languages {
namespace {

template <class Test>
const model::Language* first_that(Test test) {
  const std::vector<const model::Language*> languages = all();
  const auto found = std::find_if(languages.begin(), languages.end(), test);
  return found == languages.end() ? nullptr : *found;
}

std::string list_names() {
  std::vector<std::string> names;
  for (const model::Language* language : all()) names.emplace_back(language->name());
  return list_words(names);
}

const model::Language* by_extension(const std::filesystem::path& path) {
  return first_that([&](const model::Language* language) {
    const std::vector<std::string_view> extensions = language->extensions();
    return std::count(extensions.begin(), extensions.end(), io::extension_of(path)) > 0;
  });
}

/// `chosen` may be null.
Source read_source(const std::filesystem::path& path, const model::Language* chosen) {
  const std::vector<const model::Language*> candidates = chosen != nullptr ? std::vector{chosen} : all();
  const model::Language* likely = chosen != nullptr ? chosen : by_extension(path);
  u64 limit = likely != nullptr ? likely->largest_source() : Source::max_bytes;
  for (const model::Language* language : candidates) {
    if (std::optional<Source> source = language->source_called(path)) return std::move(*source);
    if (is_standard_input(path)) limit = std::max(limit, language->largest_source());
  }

  const std::string name = input_name(path);
  std::string bytes = gunzipped(name, read_bytes(path, limit), limit);
  if (io::starts_as_checkpoint(bytes))
    throw Error("{} holds a checkpoint, which can only be read from a plain file, and not from a pipe or gzip", name);
  const bool is_binary = std::any_of(candidates.begin(), candidates.end(), [&](const model::Language* language) {
    return language->recognises_binary(bytes);
  });
  return is_binary ? Source::of_binary(name, std::move(bytes)) : Source::of_text(name, bytes);
}

const model::Language& language_of(const Source& source) {
  if (source.is_binary())
    return *first_that([&](const model::Language* language) { return language->recognises_binary(source.text()); });
  // A file that would pass for two languages is of the one that its name says.
  const model::Language* found = by_extension(source.name());
  if (found != nullptr && found->recognises(source)) return *found;
  if (const model::Language* other =
          first_that([&](const model::Language* language) { return language->recognises(source); }))
    return *other;
  if (found != nullptr) return *found;
  if (trim(source.text()).empty()) throw Error("{} is empty", source.name());
  throw Error("cannot tell what language {} is in. Name it with --lang: {}", source.name(), list_names());
}

}  // namespace

const model::Language& named(std::string_view name) {
  const model::Language* found = first_that([&](const model::Language* language) { return language->name() == name; });
  if (found == nullptr) throw UsageError("--lang {}: the languages are {}", name, list_names());
  return *found;
}

ModelFile::ModelFile(const std::filesystem::path& path, const std::optional<std::string>& language) {
  if (language) language_ = &named(*language);
  if (!io::is_checkpoint(path) && io::extension_of(path) != ".biota") {
    source_ = read_source(path, language_);
    if (!language) language_ = &language_of(*source_);
    return;
  }
  *this = ModelFile(io::CheckpointReader(path));
}

ModelFile::ModelFile(io::CheckpointReader checkpoint) : checkpoint_(std::move(checkpoint)) {
  const std::string kind = checkpoint_->get_text();
  language_ = first_that([&](const model::Language* candidate) { return candidate->name() == kind; });
  if (language_ == nullptr)
    throw Error("{} holds a kind of model that this Biota lacks. Use a newer Biota", checkpoint_->path().string());
}

ModelFile::ModelFile(Source source, const std::optional<std::string>& language)
    : language_(language ? &named(*language) : &language_of(source)), source_(std::move(source)) {}

ModelFile::ModelFile(const model::Request& request) : source_(Source("", "")) {
  language_ = first_that([&](const model::Language* language) {
    const std::vector<model::OptionSpec> options = language->options();
    return std::any_of(options.begin(), options.end(),
                       [&](const model::OptionSpec& spec) { return spec.replaces_file && request.option(spec.name); });
  });
  if (language_ == nullptr) throw UsageError("FILE is required\nSee 'biota run --help'.");
}

const Source& ModelFile::source() const {
  if (!source_) throw Error("{} is a checkpoint, not a program", checkpoint_->path().string());
  return *source_;
}

std::optional<std::pair<Source, Settings>> ModelFile::saved_program() {
  if (!checkpoint_ || !language_->keeps_program()) return std::nullopt;
  return model::read_saved_program(*checkpoint_);
}

std::optional<std::string> ModelFile::difference_from(const Source* source, const model::Request& request) {
  if (!checkpoint_) throw Error("{} is a program, not a checkpoint", this->source().name());
  return language_->difference_from(*checkpoint_, source, request);
}

std::unique_ptr<model::Simulation> ModelFile::open(const model::Request& request, const device::Backend& backend) {
  std::unique_ptr<model::Simulation> simulation =
      checkpoint_ ? language_->resume(*checkpoint_, request, backend)
                  : language_->start(std::exchange(source_, std::nullopt).value(), request, backend);
  if (request.until) simulation->stop_when(*request.until);
  return simulation;
}

}  // namespace biota::host::languages
