// What a language gives the engine. host/languages lists them all.
#pragma once

#include <map>
#include <optional>

#include "dsl/common/diagnostics.hpp"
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
};

/// Receives what a program prints, in whole lines.
using PrintSink = std::function<void(std::string_view)>;

/// What the user asked of a model, apart from its file.
struct Request {
  static constexpr u64 default_seed = 1;

  dsl::Settings settings;
  std::optional<u64> seed;
  /// By OptionSpec name. A flag has an empty value.
  std::multimap<std::string, std::string, std::less<>> options;
  dsl::WarningSink warn;
  PrintSink print;
  /// Told of each further file before the model looks for it or reads it. It may throw an Error to forbid that.
  std::function<void(const std::filesystem::path&)> on_reading;
  /// A limit on a critter world that comes from a stranger.
  u64 most_hexes = ~u64{0};

  /// A further file.
  dsl::Source read(const std::filesystem::path& path, u64 limit = dsl::Source::max_bytes) const;

  std::optional<std::string> option(std::string_view name) const;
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
  virtual u64 largest_source() const { return dsl::Source::max_bytes; }
  virtual std::vector<OptionSpec> options() const = 0;
  /// Whether the text is meant as this language, however faulty.
  virtual bool recognises(const dsl::Source& source) const = 0;

  virtual void check(const dsl::Source& source, const Request& request) const = 0;

  /// The kernel source that a run on `target` would compile. `host` may be null, as in a Backend.
  virtual std::string emit(const dsl::Source& source, const Request& request, const dsl::Target& target,
                           device::Device* host) const = 0;
  /// The intermediate forms on the way to that source, for people to read.
  virtual std::string explain(const dsl::Source& source, const Request& request, const dsl::Target& target,
                              device::Device* host) const = 0;

  virtual std::unique_ptr<Simulation> start(const dsl::Source& source, const Request& request,
                                            const device::Backend& backend) const = 0;
  virtual std::unique_ptr<Simulation> resume(io::CheckpointReader& checkpoint, const Request& request,
                                             const device::Backend& backend) const = 0;

  /// Whether `start` and `resume` take a back end with a crew.
  virtual bool can_be_split() const { return false; }
  /// For many seeds of one program, on a back end with a device. Null if they are better run one by one.
  virtual std::unique_ptr<Batch> batch(const dsl::Source& /*source*/, const Request& /*request*/,
                                       const device::Backend& /*backend*/) const {
    return nullptr;
  }

  /// Small programs that between them use every kind of kernel, for `biota doctor`. The first is the quickest.
  virtual std::vector<dsl::Source> self_tests() const = 0;
};

/// Throws a UsageError if the request has an option that is not the language's.
void reject_foreign_options(const Request& request, const Language& language);

/// A program in a checkpoint. Its name is kept without its folders, which are no business of whoever gets the file.
void write_saved_program(io::CheckpointWriter& checkpoint, const dsl::Source& source, const dsl::Settings& settings);
std::pair<dsl::Source, dsl::Settings> read_saved_program(io::CheckpointReader& checkpoint);

/// Named without their folders.
std::vector<dsl::Source> sources_of(std::span<const kernels::EmbeddedFile> files);

}  // namespace biota::host::model
