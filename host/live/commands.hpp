// All that a watcher can ask of a session. Each command is declared once, here, with its name and who may give it.
#pragma once

#include <filesystem>
#include <variant>

#include "base/settings.hpp"
#include "host/live/recipe.hpp"
#include "host/model/arguments.hpp"

namespace biota::host::live {

/// Each includes those before it. `local` is for commands that name a file, which no request to a server may do.
enum class Level { read, write, admin, local };

struct Signature {
  std::string_view name;
  Level level;
};

namespace command {

/// A question for the model's inspector. Each language defines its own topics and their members.
struct Ask {
  static constexpr Signature signature{"ask", Level::read};
  std::string topic;
  model::Json members;
};

/// With the member "continues", it is undone together with the edit before.
struct Edit {
  static constexpr Signature signature{"edit", Level::write};
  std::string edit;
  model::Json members;
};

/// The statistics so far.
struct History {
  static constexpr Signature signature{"history", Level::read};
};

/// What the program has printed, and its warnings.
struct Log {
  static constexpr Signature signature{"log", Level::read};
};

struct Hash {
  static constexpr Signature signature{"hash", Level::read};
};

/// What is left out stays as it is.
struct Run {
  static constexpr Signature signature{"run", Level::write};
  std::optional<f64> rate;
  std::optional<bool> running;
  /// Whether the rate doubles by itself. To give a rate ends that.
  std::optional<bool> doubling;
};

/// It does not wait for the steps to be taken.
struct Step {
  static constexpr Signature signature{"step", Level::write};
  u64 count = 1;
};

struct Stop {
  static constexpr Signature signature{"stop", Level::write};
};

/// Clears the status's error and its warning.
struct Dismiss {
  static constexpr Signature signature{"dismiss", Level::write};
};

/// To the options that a model was opened with. They last until another is opened.
struct Changes {
  std::optional<u64> seed;
  std::optional<std::string> init;
  std::optional<Settings> settings;
  /// Of a catalogue. It brings its own constants, so earlier settings are dropped.
  std::optional<std::string> creature;
};

/// Starts again from step 0.
struct Reset {
  static constexpr Signature signature{"reset", Level::admin};
  Changes changes;
};

/// Goes on from the present state under other constants.
struct Set {
  static constexpr Signature signature{"set", Level::admin};
  Changes changes;
  /// It is undone together with the one before.
  bool continues = false;
  /// More values are about to follow, so kernels take them as data if they can, and are not compiled for each.
  bool is_passing = false;
};

/// Pauses, and goes to a step that this run has had. If the way is long, it answers first, and the status has the goal.
struct Rewind {
  static constexpr Signature signature{"rewind", Level::admin};
  BigInt step;
};

/// Likewise to just before the latest changes: edits, constants, programs, and fresh starts.
struct Undo {
  static constexpr Signature signature{"undo", Level::admin};
  i64 count = 1;
};

struct Redo {
  static constexpr Signature signature{"redo", Level::admin};
  i64 count = 1;
};

/// As Timeline::to_json.
struct ListChanges {
  static constexpr Signature signature{"changes", Level::read};
};

/// The texts that the model runs from: a list of {"name", "text"}. One that is a file has "is_file", and "on_disk" if
/// that now holds another text.
struct Sources {
  static constexpr Signature signature{"sources", Level::admin};
};

/// Gives a source another text. It answers with the "messages" about it, whether it "is_applied", and if the model
/// could not go on from where it was, "why_restarted".
struct Revise {
  enum class Action { check, apply, restart };

  static constexpr Signature signature{"revise", Level::local};
  std::string name;
  std::string text;
  Action action = Action::check;
  /// The text is written there first, whatever its faults.
  std::optional<std::filesystem::path> save_to;
};

/// The "title", "file", "language", "options" and "settings" of the model that last failed to open, or else of the
/// present one.
struct Options {
  static constexpr Signature signature{"options", Level::local};
};

/// Starts that one with these instead.
struct Reopen {
  static constexpr Signature signature{"reopen", Level::local};
  std::string language;
  decltype(model::Request::options) options;
};

struct Open {
  static constexpr Signature signature{"open", Level::local};
  Recipe recipe;
  /// If there is one, the model runs as many steps as it says, in a few seconds if it can, and pauses.
  std::function<u64(const model::Simulation&)> steps;
};

/// A checkpoint or a dump, by the extension.
struct Save {
  static constexpr Signature signature{"save", Level::local};
  std::filesystem::path path;
};

}  // namespace command

using Command = std::variant<command::Log, command::Ask, command::Edit, command::History, command::Hash, command::Run,
                             command::Step, command::Stop, command::Dismiss, command::Reset, command::Set,
                             command::Rewind, command::Undo, command::Redo, command::ListChanges, command::Sources,
                             command::Revise, command::Options, command::Reopen, command::Open, command::Save>;

inline Signature signature_of(const Command& command) {
  return std::visit([](const auto& each) { return each.signature; }, command);
}

}  // namespace biota::host::live
