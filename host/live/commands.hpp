// All that a watcher can ask of a session. Each command is declared once, here, with its name and who may give it.
#pragma once

#include <filesystem>
#include <variant>

#include "base/settings.hpp"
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

/// Clears the status's error.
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
};

struct Open {
  static constexpr Signature signature{"open", Level::local};
  std::filesystem::path path;
};

/// A checkpoint or a dump, by the extension.
struct Save {
  static constexpr Signature signature{"save", Level::local};
  std::filesystem::path path;
};

}  // namespace command

using Command = std::variant<command::Log, command::Ask, command::Edit, command::History, command::Hash, command::Run,
                             command::Step, command::Stop, command::Dismiss, command::Reset, command::Set,
                             command::Open, command::Save>;

inline Signature signature_of(const Command& command) {
  return std::visit([](const auto& each) { return each.signature; }, command);
}

}  // namespace biota::host::live
