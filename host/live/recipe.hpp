// How to open a model again, and whether its files have changed since.
#pragma once

#include "host/languages/languages.hpp"

namespace biota::host::live {

struct Recipe {
  /// Empty if there is only `text`, or an option stands in for it.
  std::filesystem::path file;
  std::optional<std::string> language;
  model::Request request;
  /// In place of what the file holds.
  std::optional<Source> text;

  languages::ModelFile model_file() const;
  std::string title() const;
};

class FileWatch {
 public:
  void add(const std::filesystem::path& path) { files_.emplace(path, stamp_of(path)); }

  /// True once for each change, at the first call that finds the file as the call before did. An editor may save in
  /// several steps, between which the file is missing or short.
  bool has_settled_after_change();
  /// Takes the files as they are now for unchanged.
  void renew();

 private:
  using Stamp = std::optional<std::pair<std::filesystem::file_time_type, std::uintmax_t>>;
  static Stamp stamp_of(const std::filesystem::path& path);

  std::map<std::filesystem::path, Stamp> files_;
  bool changed_ = false;
};

/// All that a running model was made from.
struct Setup {
  /// As it was opened, and with what has been chosen since.
  Recipe original;
  Recipe recipe;
  /// The texts that it read and that are short enough to edit. Its own program comes first, if it is one of them.
  std::vector<std::shared_ptr<const Source>> sources;
  bool has_program = false;
  FileWatch watch;
  /// Those that a checkpoint's program was saved with.
  Settings saved_settings;
};

}  // namespace biota::host::live
