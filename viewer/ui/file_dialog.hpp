// Chooses a file to open, or a name to save under.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace biota::viewer {

struct FileFilter {
  std::string name;
  /// In lower case, with their dots. With none, any file passes.
  std::vector<std::string> extensions;
};

class FileDialog {
 public:
  using Take = std::function<void(const std::filesystem::path&)>;

  /// The first filter is chosen, and one for all files is added.
  void ask_to_open(std::string title, std::vector<FileFilter> filters, Take take);
  /// A name without an ending gets the chosen filter's. It asks before giving the name of a file that exists.
  void ask_to_save(std::string title, std::vector<FileFilter> filters, std::string name, Take take);

  bool is_open() const { return open_; }
  /// Once a frame.
  void show();

 private:
  struct Entry {
    bool is_file;
    std::string name;
  };

  void enter(const std::filesystem::path& folder);
  void accept();
  /// Those that pass the filter, and have in their names what has been typed.
  std::vector<const Entry*> matches() const;
  void show_entries();
  void show_filters();

  bool open_ = false;
  bool saving_ = false;
  bool wants_focus_ = false;
  std::string title_;
  std::vector<FileFilter> filters_;
  int filter_ = 0;
  /// What the user has typed, as opposed to a name that was offered or clicked.
  std::string typed_;
  std::string name_;
  std::string problem_;
  /// The file that the user has been warned of.
  std::filesystem::path doomed_;
  std::filesystem::path folder_;
  std::vector<Entry> entries_;
  Take take_;
};

}  // namespace biota::viewer
