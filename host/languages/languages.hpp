// Every language that the engine knows, and how a file finds its own.
#pragma once

#include "host/model/language.hpp"

namespace biota::host::languages {

/// The build defines it, from cmake/languages.cmake.
std::vector<const model::Language*> all();

/// Throws a UsageError that lists the names.
const model::Language& named(std::string_view name);

/// A program or a checkpoint, opened far enough to know its language.
class ModelFile {
 public:
  /// Content decides the language, then the file's extension. `language` overrides both.
  explicit ModelFile(const std::filesystem::path& path, const std::optional<std::string>& language = std::nullopt);

  ModelFile(Source source, const std::optional<std::string>& language);

  explicit ModelFile(io::CheckpointReader checkpoint);
  /// No file: one of the options stands in for it. Throws a UsageError if none does.
  explicit ModelFile(const model::Request& request);

  const model::Language& language() const { return *language_; }
  bool is_checkpoint() const { return checkpoint_.has_value(); }
  /// Throws an Error for a checkpoint.
  const Source& source() const;

  /// For a checkpoint, in place of `open`: the program that it holds and its settings, if its language keeps them.
  std::optional<std::pair<Source, Settings>> saved_program();
  /// For a checkpoint, in place of `open`: as Language::difference_from.
  std::optional<std::string> difference_from(const Source* source, const model::Request& request);
  /// Starts the program or resumes the checkpoint. It can be called once, and lets go of the text.
  std::unique_ptr<model::Simulation> open(const model::Request& request, const device::Backend& backend);

 private:
  const model::Language* language_ = nullptr;
  std::optional<Source> source_;
  std::optional<io::CheckpointReader> checkpoint_;
};

}  // namespace biota::host::languages
