#include "viewer/ui/file_dialog.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "host/io/output_file.hpp"
#include "host/system/process.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

namespace fs = std::filesystem;

void FileDialog::ask_to_open(std::string title, std::vector<FileFilter> filters, Take take) {
  ask_to_save(std::move(title), std::move(filters), "", std::move(take));
  saving_ = false;
}

void FileDialog::ask_to_save(std::string title, std::vector<FileFilter> filters, std::string name, Take take) {
  open_ = saving_ = wants_focus_ = true;
  title_ = std::move(title);
  filters_ = std::move(filters);
  filters_.push_back({"All files"});
  filter_ = 0;
  name_ = std::move(name);
  take_ = std::move(take);
  doomed_.clear();
  enter(folder_.empty() ? "." : folder_);
}

void FileDialog::enter(const fs::path& folder) {
  std::error_code error;
  std::vector<Entry> entries{{false, ".."}};
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    std::error_code ignored;
    const std::string name = entry->path().filename();
    if (!name.starts_with('.')) entries.push_back({!entry->is_directory(ignored), name});
  }
  problem_ = error ? "Cannot read that folder: " + error.message() : "";
  if (error) return;
  std::sort(entries.begin() + 1, entries.end(), [](const Entry& a, const Entry& b) {
    return std::pair(a.is_file, lower_case(a.name)) < std::pair(b.is_file, lower_case(b.name));
  });
  entries_ = std::move(entries);
  typed_.clear();
  folder_ = fs::canonical(folder, error);
}

void FileDialog::accept() {
  const std::string home = host::system::environment_variable("HOME").value_or("~");
  fs::path path = folder_ / (name_.starts_with("~/") ? home + name_.substr(1) : name_);
  std::error_code ignored;
  wants_focus_ = true;
  const std::vector<std::string>& extensions = filters_[filter_].extensions;
  if (saving_ && !extensions.empty() && !path.has_extension() && !fs::is_directory(path, ignored))
    path += extensions[0];
  if (fs::is_directory(path, ignored)) {
    name_.clear();
    enter(path);
  } else if (!saving_ && !fs::exists(path, ignored)) {
    problem_ = "There is no such file.";
  } else if (saving_ && fs::exists(path, ignored) && std::exchange(doomed_, path) != path) {
    problem_ = "That file exists. Save again to replace it.";
  } else {
    open_ = false;
    take_(path);
  }
}

std::vector<const FileDialog::Entry*> FileDialog::matches() const {
  const std::vector<std::string>& extensions = filters_[filter_].extensions;
  const std::string typed = saving_ || typed_.find('/') != std::string::npos ? "" : lower_case(typed_);
  std::vector<const Entry*> found;
  for (const Entry& entry : entries_) {
    const bool passes =
        !entry.is_file || extensions.empty() || std::ranges::count(extensions, host::io::extension_of(entry.name)) > 0;
    if (passes && (typed.empty() || lower_case(entry.name).find(typed) != std::string::npos)) found.push_back(&entry);
  }
  return found;
}

void FileDialog::show_entries() {
  ImGui::PushStyleColor(ImGuiCol_ChildBg, colours::panel);
  const float height = std::clamp(ImGui::GetIO().DisplaySize.y - scaled(206), scaled(70), scaled(340));
  begin_region("entries", {dialog_width(560), height}, true);
  std::optional<Entry> clicked;
  const std::vector<const Entry*> shown = matches();
  ImGuiListClipper clipper;
  for (clipper.Begin(static_cast<int>(shown.size())); clipper.Step();) {
    for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
      const Entry& entry = *shown[i];
      ImGui::PushID(i);
      if (list_entry(entry.is_file ? entry.name : entry.name + "/", entry.name == name_,
                     entry.is_file ? colours::text : colours::accent,
                     ImGuiSelectableFlags_AllowDoubleClick | ImGuiSelectableFlags_DontClosePopups))
        clicked = entry;
      ImGui::PopID();
    }
  }
  ImGui::EndChild();
  ImGui::PopStyleColor();
  if (!clicked) return;
  if (!clicked->is_file) {
    if (ImGui::IsMouseDoubleClicked(0)) return;
    if (!saving_) name_.clear();
    enter(folder_ / clicked->name);
  } else if (std::exchange(name_, clicked->name) == clicked->name && ImGui::IsMouseDoubleClicked(0)) {
    accept();
  }
}

void FileDialog::show_filters() {
  constexpr std::size_t most_listed = 4;
  std::vector<std::string> names;
  for (const auto& [name, extensions] : filters_) {
    const bool is_listed = !extensions.empty() && extensions.size() <= most_listed;
    names.push_back(is_listed ? fmt::format("{} ({})", name, list_words(extensions)) : name);
  }
  if (!drop_down("File type", names, filter_)) return;
  wants_focus_ = true;
  if (const std::vector<std::string>& endings = filters_[filter_].extensions;
      saving_ && !endings.empty() && !name_.empty())
    name_ = fs::path(name_).replace_extension(endings[0]);
}

void FileDialog::show() {
  if (!begin_dialog("files", open_)) return;
  const float width = dialog_width(560);
  ImGui::PushTextWrapPos(ImGui::GetCursorPosX() + width);
  label(title_, Font::heading);
  label(problem_.empty() ? folder_.string() : problem_, Font::small, problem_.empty() ? colours::dim : colours::notice);
  ImGui::PopTextWrapPos();
  show_entries();
  if (std::exchange(wants_focus_, false)) focus_next_box();
  ImGui::SetNextItemWidth(width);
  const bool entered = text_box("File name", name_);
  if (ImGui::IsItemEdited()) typed_ = name_;
  ImGui::SetNextItemWidth(width - scaled(2 * 88));
  show_filters();
  ImGui::SameLine();
  if (button(saving_ ? "Save file" : "Open file", scaled(80), true) || entered) accept();
  ImGui::SameLine();
  if (button("Cancel", scaled(80))) open_ = false;
  ImGui::EndPopup();
}

}  // namespace biota::viewer
