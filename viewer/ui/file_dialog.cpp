#include "viewer/ui/file_dialog.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "host/system/process.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

namespace fs = std::filesystem;

void FileDialog::ask_to_open(std::string title, Take take) {
  ask_to_save(std::move(title), "", "", std::move(take));
  saving_ = false;
}

void FileDialog::ask_to_save(std::string title, std::string hint, std::string name, Take take) {
  open_ = saving_ = wants_focus_ = true;
  title_ = std::move(title);
  hint_ = std::move(hint);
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
  folder_ = fs::canonical(folder, error);
}

void FileDialog::accept() {
  const std::string home = host::system::environment_variable("HOME").value_or("~");
  const fs::path path = folder_ / (name_.starts_with("~/") ? home + name_.substr(1) : name_);
  std::error_code ignored;
  wants_focus_ = true;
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

void FileDialog::show_entries() {
  ImGui::PushStyleColor(ImGuiCol_ChildBg, colours::panel);
  const ImVec2 size(scaled(560), std::min(scaled(340), ImGui::GetIO().DisplaySize.y / 2.5F));
#if IMGUI_VERSION_NUM < 19000
  ImGui::BeginChild("entries", size, false, ImGuiWindowFlags_AlwaysUseWindowPadding);
#else
  ImGui::BeginChild("entries", size, ImGuiChildFlags_AlwaysUseWindowPadding);
#endif
  std::optional<Entry> clicked;
  ImGuiListClipper clipper;
  for (clipper.Begin(static_cast<int>(entries_.size())); clipper.Step();) {
    for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
      const Entry& entry = entries_[i];
      const float left = ImGui::GetCursorPosX();
      ImGui::PushID(i);
      if (ImGui::Selectable("", entry.name == name_,
                            ImGuiSelectableFlags_AllowDoubleClick | ImGuiSelectableFlags_DontClosePopups))
        clicked = entry;
      ImGui::PopID();
      ImGui::SameLine(left);
      label(entry.is_file ? entry.name : entry.name + "/", Font::body, entry.is_file ? colours::text : colours::accent);
    }
  }
  ImGui::EndChild();
  ImGui::PopStyleColor();
  if (!clicked) return;
  if (!clicked->is_file) {
    if (!ImGui::IsMouseDoubleClicked(0)) enter(folder_ / clicked->name);
  } else if (std::exchange(name_, clicked->name) == clicked->name && ImGui::IsMouseDoubleClicked(0)) {
    accept();
  }
}

void FileDialog::show() {
  if (!begin_dialog("files", open_)) return;
  label(title_, Font::heading);
  label(folder_.string(), Font::small, colours::dim);
  show_entries();
  if (std::exchange(wants_focus_, false)) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(scaled(560 - 2 * 88));
  const bool entered = text_box("File name", name_);
  ImGui::SameLine();
  if (button(saving_ ? "Save file" : "Open file", scaled(80), true) || entered) accept();
  ImGui::SameLine();
  if (button("Cancel", scaled(80))) open_ = false;
  if (!problem_.empty() || !hint_.empty())
    label(problem_.empty() ? hint_ : problem_, Font::small, problem_.empty() ? colours::dim : colours::notice);
  ImGui::EndPopup();
}

}  // namespace biota::viewer
