// The pane in which the model's program is read and edited. What is typed is checked as it stands, and applied or saved
// on request.
#pragma once

#include "viewer/panels/panel.hpp"
#include "viewer/ui/code_editor.hpp"

namespace biota::viewer {

class SourcePane {  // NOLINT(bugprone-exception-escape): a null Json cannot throw.
 public:
  SourcePane(Channel& channel, FileDialog& files) : channel_(channel), files_(files) {}

  /// It takes its own keys while it is being typed in. False if the user closes it.
  bool show(const Area& area, const std::vector<Keystroke>& keystrokes);
  /// Whether a check is yet to be asked for or answered.
  bool is_checking() const;
  /// The names of the texts that have been typed in, and differ from their files.
  std::vector<std::string> unsaved() const;

 private:
  using Action = command::Revise::Action;

  /// It outlives its model, so that opening another loses nothing that was typed.
  struct Draft {
    std::string text;
    /// What the model runs, and what the file holds, if there is one.
    std::string applied;
    std::optional<std::string> saved;
    bool was_typed_in = false;
    /// The text that the messages are about.
    std::optional<std::string> checked;
    std::vector<PlacedMessage> messages;
  };

  void take_sources();
  void revise(Action action, const std::optional<std::filesystem::path>& save_to = std::nullopt);
  void take_answer(const command::Revise& sent, const Json& answer);
  void save(bool under_new_name);
  bool show_heading();
  void show_buttons();
  void show_messages();
  void take_keys(const std::vector<Keystroke>& keystrokes);

  Channel& channel_;
  FileDialog& files_;
  Question question_;
  Json sources_;
  /// Those of the present model, and the one that is shown.
  std::vector<std::string> names_;
  std::string name_;
  std::map<std::string, Draft> drafts_;
  CodeEditor editor_;
  host::system::Stopwatch since_typed_;
  host::system::Stopwatch since_asked_;
  int unanswered_ = 0;
};

}  // namespace biota::viewer
