// How to open a model again, and whether its files have changed since.
#pragma once

#include "host/languages/languages.hpp"

namespace biota::host::live {

struct Recipe {
  /// Empty if `text` is the program, or an option stands in for it.
  std::filesystem::path file;
  std::optional<std::string> language;
  model::Request request;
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

 private:
  using Stamp = std::optional<std::pair<std::filesystem::file_time_type, std::uintmax_t>>;
  static Stamp stamp_of(const std::filesystem::path& path);

  std::map<std::filesystem::path, Stamp> files_;
  bool changed_ = false;
};

}  // namespace biota::host::live
