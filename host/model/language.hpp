// What a language gives the engine. host/languages lists them all.
#pragma once

#include <map>
#include <optional>

#include "base/diagnostics.hpp"
#include "host/device/backend.hpp"
#include "host/model/batch.hpp"
#include "kernels/embedded.hpp"

namespace biota::host::model {

/// A command-line option that belongs to a language.
struct OptionSpec {
  /// An `output` names a file for `Simulation::exporter`.
  enum class Kind { flag, value, repeated, output };

  /// Without the dashes.
  std::string_view name;
  Kind kind = Kind::value;
  std::string_view value_name;
  std::string_view help;
  /// With it, `biota run` needs no file, and the language is given a source without a name.
  bool replaces_file = false;
  /// For a repeated option that says more about each value of another: that one's name.
  std::string_view belongs_to;
  /// It says how the model runs or looks, and a checkpoint does not hold it, so whoever resumes one gives it again.
  bool is_lasting = false;

  OptionSpec lasting() const {
    OptionSpec spec = *this;
    spec.is_lasting = true;
    return spec;
  }
};

/// Receives what a program prints, in whole lines.
using PrintSink = std::function<void(std::string_view)>;

/// What the user asked of a model, apart from its file.
struct Request {
  static constexpr u64 default_seed = 1;

  Settings settings;
  std::optional<u64> seed;
  /// By OptionSpec name. A flag has an empty value.
  std::multimap<std::string, std::string, std::less<>> options;
  WarningSink warn;
  PrintSink print;
  /// Told of each further file before the model looks for it or reads it. It may throw an Error to forbid that.
  std::function<void(const std::filesystem::path&)> on_reading;
  /// Told of each text that `read` gives.
  std::function<void(const Source&)> on_read;
  /// Texts that have been edited and may not be saved. By their names, they stand for the files that `read` gives.
  std::map<std::string, std::shared_ptr<const Source>> drafts;
  /// It stands for the program in a checkpoint: see `Language::keeps_program`.
  std::shared_ptr<const Source> program;
  /// For a model that a server was sent: the most places, such as cells or hexes, that it may have.
  u64 most_places = ~u64{0};
  /// It is no business of a language. Whoever opens the model passes it on to `Simulation::stop_when`.
  std::optional<Until> until;
  /// These change no result. The second is about how many steps the runs of one setting take between them.
  Variations varied;
  f64 steps_of_setting = 0;

  /// Whether a setting has so much work, on that many cells, that kernels of its own save more than they cost.
  bool deserves_own_kernels(f64 cells) const {
    constexpr f64 updates_worth_compiling = 0x1p36;
    return cells * steps_of_setting > updates_worth_compiling;
  }

  /// A further file.
  Source read(const std::filesystem::path& path, u64 limit = Source::max_bytes) const;

  /// Options are added in the order in which they were given, so that one that belongs to another can follow it.
  void add_option(const OptionSpec& spec, std::string value);

  std::optional<std::string> option(std::string_view name) const;
  /// Of a repeated option, in order.
  std::vector<std::string> values(std::string_view name) const;
  /// For each value of `owner`, the value of `name` that belongs to it, or an empty one.
  std::vector<std::string> values_for_each(std::string_view owner, std::string_view name) const;
  void warn_of(std::string_view message) const { biota::warn_of(warn, message); }
  // These throw a UsageError for a value of another form.
  std::optional<u64> count_option(std::string_view name) const;
  /// "WxH".
  std::optional<std::pair<i32, i32>> size_option(std::string_view name) const;
  /// The value's place among `choices`. The first is the default.
  int choice_option(std::string_view name, const std::vector<std::string>& choices) const;
  /// Throws a UsageError if it has any of these, which make the first state. `what` is that state, in a word.
  void reject_for_checkpoint(std::initializer_list<std::string_view> names, std::string_view what) const;
};

// As `size_option` and `choice_option`, for an option that is no language's.
std::pair<i32, i32> read_size(std::string_view option, std::string_view text);
int read_choice(std::string_view option, std::string_view text, const std::vector<std::string>& choices);

/// Each function throws an Error for bad input.
class Language {
 public:
  virtual ~Language() = default;

  /// As `--lang` and a simulation's `kind` spell it.
  virtual std::string_view name() const = 0;
  virtual std::vector<std::string_view> extensions() const = 0;
  /// In bytes, for a file with one of those extensions.
  virtual u64 largest_source() const { return Source::max_bytes; }
  virtual std::vector<OptionSpec> options() const = 0;
  /// Whether the text is meant as this language, however faulty.
  virtual bool recognises(const Source& source) const = 0;
  /// Whether the bytes are in a binary format that it reads. It is then given a binary source.
  virtual bool recognises_binary(std::string_view /*bytes*/) const { return false; }
  /// What a name that is no file stands for, if it is one of the language's own.
  virtual std::optional<Source> source_called(const std::filesystem::path& /*name*/) const { return std::nullopt; }

  virtual void check(const Source& source, const Request& request) const = 0;

  /// The kernel source that a run on `target` would compile. `host` may be null, as in a Backend.
  virtual std::string emit(const Source& source, const Request& request, const Target& target,
                           device::Device* host) const = 0;
  /// The intermediate forms on the way to that source, for people to read.
  virtual std::string explain(const Source& source, const Request& request, const Target& target,
                              device::Device* host) const = 0;

  virtual std::unique_ptr<Simulation> start(const Source& source, const Request& request,
                                            const device::Backend& backend) const = 0;
  virtual std::unique_ptr<Simulation> resume(io::CheckpointReader& checkpoint, const Request& request,
                                             const device::Backend& backend) const = 0;

  /// How the checkpoint's program or constants differ from those that are asked for, as a clause for a message. Nothing
  /// if they agree. `source` is null if any program will do.
  virtual std::optional<std::string> difference_from(io::CheckpointReader& /*checkpoint*/, const Source* /*source*/,
                                                     const Request& /*request*/) const {
    return std::nullopt;
  }

  /// Whether its checkpoints start with their program. Then `resume` goes on under the request's `program` instead, if
  /// there is one, or throws an Error if the state does not suit that.
  virtual bool keeps_program() const { return false; }
  /// Throws an Error for settings that a server's client may not give, such as one that would name a file.
  virtual void check_remote_settings(const Settings& /*settings*/) const {}

  /// Whether `start` and `resume` take a back end with a group of ranks.
  virtual bool can_be_split() const { return false; }
  /// For many runs of one program, on a back end with a device. Null if runs like this are better done one by one.
  virtual std::unique_ptr<Batch> batch(const Source& /*source*/, const Request& /*request*/,
                                       const device::Backend& /*backend*/) const {
    return nullptr;
  }

  /// Small programs that between them use every kind of kernel, for `biota doctor`. The first is the quickest.
  virtual std::vector<Source> self_tests() const = 0;
};

/// Those of the request's options that the language marks as lasting.
decltype(Request::options) lasting_options(const Request& request, const Language& language);

/// The names of the request's options that are not the language's.
std::vector<std::string> foreign_options(const Request& request, const Language& language);
/// Throws a UsageError if there are any.
void reject_foreign_options(const Request& request, const Language& language);

/// How far a run has got. In a checkpoint it follows the program, and the model's state follows it.
struct Progress {
  u64 seed = Request::default_seed;
  u64 step = 0;
};

void write_progress(io::CheckpointWriter& checkpoint, const Simulation& simulation);
/// A resumed run goes on with `new_seed`, if there is one.
Progress read_progress(io::CheckpointReader& checkpoint, std::optional<u64> new_seed);

/// A program in a checkpoint. Its name is kept without its folders, which are no business of whoever gets the file.
void write_saved_program(io::CheckpointWriter& checkpoint, const Source& source, const Settings& settings);
std::pair<Source, Settings> read_saved_program(io::CheckpointReader& checkpoint);
/// A checkpoint keeps options among its settings, under names that start so, as no constant's can.
constexpr std::string_view saved_option_prefix = "--";
/// What the request has of its own comes first.
void add_saved_settings(Request& request, const Settings& saved);
/// The program and the settings with which a request goes on from those that were saved.
std::pair<Source, Settings> resumed_program(const Source& source, Settings saved, const Request& request);
/// Drops the settings of constants that the later text declares otherwise, since whoever edited it meant that value.
void drop_redeclared(Settings& settings, const Source& earlier, const Source& later);
/// Language::difference_from, for a checkpoint that starts with its program.
std::optional<std::string> difference_from_saved_program(io::CheckpointReader& checkpoint, const Source* source,
                                                         const Settings& settings);
/// Likewise, for the first of the `asked` settings that was not saved with that value.
std::optional<std::string> difference_in_settings(const Settings& saved, const Settings& asked);

/// Named without their folders.
std::vector<Source> sources_of(std::span<const kernels::EmbeddedFile> files);

}  // namespace biota::host::model
