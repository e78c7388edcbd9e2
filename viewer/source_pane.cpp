#include "viewer/source_pane.hpp"

#include <GLFW/glfw3.h>

#include "base/text.hpp"
#include "viewer/messages.hpp"

namespace biota::viewer {
namespace {

std::string short_name(const std::string& name) { return std::filesystem::path(name).filename(); }

}  // namespace

/// A text that differs from what was running is the user's work in hand, and stays.
void SourcePane::take_sources() {
  // Another program may have written a file, and the model may have refused it.
  if (since_asked_.seconds() > 1) {
    since_asked_ = {};
    question_.renew();
  }
  const Json& sources = question_.follow(channel_, command::Sources{}, channel_.status().model);
  if (sources.is_null() || sources == sources_) return;
  sources_ = sources;
  names_.clear();
  for (const Json& source : sources) {
    Draft& draft = drafts_[names_.emplace_back(source.at("name"))];
    const std::string applied = source.at("text");
    if (draft.text == draft.applied && draft.text != applied) {
      draft.text = applied;
      editor_.reload();
    }
    draft.applied = applied;
    draft.saved = source.at("is_file") ? std::optional(source.value("on_disk", applied)) : std::nullopt;
  }
  if (std::ranges::count(names_, name_) > 0) return;
  name_ = names_.empty() ? "" : names_[0];
  editor_.reload();
}

bool SourcePane::is_checking() const {
  const auto draft = drafts_.find(name_);
  return channel_.link().is_local() && draft != drafts_.end() && draft->second.checked != draft->second.text;
}

std::vector<std::string> SourcePane::unsaved() const {
  std::vector<std::string> names;
  for (const auto& [name, draft] : drafts_) {
    if (draft.was_typed_in && draft.saved != draft.text) names.push_back(short_name(name));
  }
  return names;
}

void SourcePane::revise(Action action, const std::optional<std::filesystem::path>& save_to) {
  const command::Revise revision{name_, drafts_[name_].text, action, save_to};
  ++unanswered_;
  const auto fail = [this, revision](const std::string& error) {
    --unanswered_;
    drafts_[revision.name].checked = revision.text;
    if (revision.action != Action::check && error != channel_.status().error) channel_.notify(error, true);
  };
  channel_.send(
      revision, [this, revision](const Json& answer) { take_answer(revision, answer); }, fail);
}

void SourcePane::take_answer(const command::Revise& sent, const Json& answer) {
  --unanswered_;
  Draft& draft = drafts_[sent.name];
  draft.checked = sent.text;
  draft.messages.clear();
  for (const Json& each : answer.at("messages"))
    draft.messages.push_back({each.at("file"), each.at("line"), each.at("column"), each.at("width"),
                              each.at("severity"), in_own_words(each.at("message").get<std::string>()),
                              in_own_words(each.at("advice").get<std::string>())});
  if (sent.action == Action::check) return;
  question_.renew();
  if (sent.save_to) draft.was_typed_in = draft.text != sent.text;
  const std::string saved = sent.save_to ? fmt::format("Saved {}. ", sent.save_to->filename().string()) : "";
  const std::string obstacle = answer.value("why_restarted", "");
  if (!answer.at("is_applied")) return channel_.notify(saved + "The program has errors, so it is not applied", true);
  if (!obstacle.empty()) return channel_.notify(fmt::format("{}Started again, since {}", saved, obstacle));
  channel_.notify(saved + (sent.action == Action::restart ? "Started again" : "Applied"));
}

void SourcePane::save(bool under_new_name) {
  if (!under_new_name && drafts_[name_].saved) return revise(Action::apply, name_);
  const std::string extension = std::filesystem::path(name_).extension();
  files_.ask_to_save("Save the program",
                     extension.empty() ? std::vector<FileFilter>() : std::vector<FileFilter>{{"Program", {extension}}},
                     short_name(name_), [this](const std::filesystem::path& path) { revise(Action::apply, path); });
}

void SourcePane::take_keys(const std::vector<Keystroke>& keystrokes) {
  constexpr int control = GLFW_MOD_CONTROL;
  for (const Keystroke keystroke : keystrokes) {
    const bool has_shift = (keystroke.modifiers & GLFW_MOD_SHIFT) != 0;
    if ((keystroke.modifiers & control) == 0) continue;
    if (keystroke.key == GLFW_KEY_S) save(has_shift);
    if (keystroke.key != GLFW_KEY_ENTER) continue;
    revise(has_shift ? Action::restart : Action::apply);
    // Dear ImGui leaves a text box at that key.
    editor_.focus();
  }
}

bool SourcePane::show_heading() {
  const float close_at = ImGui::GetWindowWidth() - scaled(46);
  std::vector<std::string> names;
  for (const std::string& name : names_) {
    const Draft& draft = drafts_[name];
    names.push_back(short_name(name) + (draft.saved && draft.saved != draft.text ? ", not saved" : ""));
  }
  auto chosen = static_cast<int>(std::ranges::find(names_, name_) - names_.begin());
  ImGui::AlignTextToFramePadding();
  ImGui::SetNextItemWidth(close_at - scaled(20));
  if (names.size() < 2) {
    label(names.empty() ? "Source" : names[0], Font::strong);
  } else if (drop_down("Source file", names, chosen)) {
    name_ = names_[chosen];
    editor_.reload();
  }
  ImGui::SameLine(close_at);
  return !icon_button(Icon::close, "Close the source  E");
}

void SourcePane::show_buttons() {
  Draft& draft = drafts_[name_];
  const DisabledIf unless_local(!channel_.link().is_local());
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {scaled(4), scaled(6)});
  const float width = share_of_row(4);
  const auto action = [&](const char* name, bool is_lit, const char* hint) {
    const bool pressed = button(name, width, is_lit);
    if (ImGui::IsItemHovered()) tip(hint);
    return pressed;
  };
  if (action("Apply", draft.text != draft.applied, "Go on from the present state under this program  Ctrl+Enter"))
    revise(Action::apply);
  ImGui::SameLine();
  if (action("Restart", false, "Start again under this program  Ctrl+Shift+Enter")) revise(Action::restart);
  ImGui::SameLine();
  if (action("Save text", false, "Save and apply  Ctrl+S. Under another name  Ctrl+Shift+S"))
    save(ImGui::GetIO().KeyShift);
  ImGui::SameLine();
  const std::string& original = draft.saved && draft.saved != draft.text ? *draft.saved : draft.applied;
  const DisabledIf if_unchanged(original == draft.text);
  if (action("Revert", false, &original == &draft.applied ? "Show what is running" : "Show what the file holds")) {
    draft.text = original;
    editor_.reload();
  }
  ImGui::PopStyleVar();
}

void SourcePane::show_messages() {
  Draft& draft = drafts_[name_];
  begin_region("messages", {0, 0}, false);
  for (const PlacedMessage& each : draft.messages) {
    const std::string place = each.file == name_  ? fmt::format("line {}: ", each.line)
                              : each.file.empty() ? ""
                                                  : fmt::format("{}, line {}: ", short_name(each.file), each.line);
    paragraph(place + each.message + (each.advice.empty() ? "" : "; " + each.advice), Font::small,
              each.severity == "error"     ? colours::trouble
              : each.severity == "warning" ? colours::notice
                                           : colours::dim);
    if (!ImGui::IsItemClicked() || std::ranges::count(names_, each.file) == 0) continue;
    if (std::exchange(name_, each.file) != each.file) editor_.reload();
    editor_.go_to(drafts_[name_].text, each.line, each.column);
  }
  ImGui::EndChild();
}

bool SourcePane::show(const Area& area, const std::vector<Keystroke>& keystrokes) {
  // A check waits for a pause in the typing that is this long.
  constexpr double pause_seconds = 0.3;
  take_sources();
  begin_pane("source", area, {12, 6}, ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  const bool stays_open = show_heading();
  if (name_.empty()) {
    if (!sources_.is_null()) paragraph("This model has no text of its own that is short enough to edit here.");
    ImGui::End();
    return stays_open;
  }
  Draft& draft = drafts_[name_];
  std::vector<PlacedMessage> marks = draft.messages;
  std::erase_if(marks, [&](const PlacedMessage& each) { return each.file != name_; });
  const float room = ImGui::GetContentRegionAvail().y - ImGui::GetFrameHeightWithSpacing() - scaled(4);
  const float below = std::min(scaled(draft.messages.empty() ? 0 : draft.messages.size() == 1 ? 44 : 84), room / 3);
  const bool was_in_use = editor_.is_in_use();
  if (editor_.show(draft.text, marks, {share_of_row(1), room - below}, !channel_.link().is_local())) {
    draft.was_typed_in = true;
    since_typed_ = {};
  }
  if (was_in_use) take_keys(keystrokes);
  if (is_checking() && unanswered_ == 0 && since_typed_.seconds() > pause_seconds) revise(Action::check);
  show_buttons();
  if (below > 0) show_messages();
  ImGui::End();
  return stays_open;
}

}  // namespace biota::viewer
