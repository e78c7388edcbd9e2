// Chooses a file to open, or a name to save under.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace biota::viewer {

class FileDialog {
 public:
  using Take = std::function<void(const std::filesystem::path&)>;

  void ask_to_open(std::string title, Take take);
  /// It asks before giving the name of a file that exists.
  void ask_to_save(std::string title, std::string hint, std::string name, Take take);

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
  void show_entries();

  bool open_ = false;
  bool saving_ = false;
  bool wants_focus_ = false;
  std::string title_;
  std::string hint_;
  std::string name_;
  std::string problem_;
  /// The file that the user has been warned of.
  std::filesystem::path doomed_;
  std::filesystem::path folder_;
  std::vector<Entry> entries_;
  Take take_;
};

}  // namespace biota::viewer
