#include "host/simulanka/simulanka_language.hpp"

#include "base/error.hpp"
#include "dsl/simulanka/checker.hpp"
#include "dsl/simulanka/emit.hpp"
#include "dsl/simulanka/parser.hpp"
#include "host/simulanka/evolution.hpp"

namespace biota::host::simulanka {
namespace {

using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/simulanka/self_tests.inc"
};

Settings requested_settings(const Request& request) {
  Settings settings = request.settings;
  const auto take = [&](const std::string& name, const std::string& value) {
    if (settings.contains(name) && settings[name] != value)
      request.warn_of(fmt::format("--{0} {1} replaces --set {0}={2}", name, value, settings[name]));
    settings[name] = value;
  };
  if (request.option("update"))
    take("update", request.choice_option("update", {"snapshot", "live"}) == 0 ? "snapshot" : "live");
  if (const std::optional<u64> instances = request.count_option("instances"))
    take("instances", std::to_string(*instances));
  return settings;
}

Program program_of(const Source& source, const Request& request) {
  return dsl::simulanka::check_program(source, requested_settings(request), request.warn);
}

/// Saved words, species and properties are numbers, which a new one would shift.
void require_same_worlds(const Program& saved, const Program& program, bool is_edited) {
  if (saved.strings != program.strings)
    throw UsageError("{}", is_edited ? "the species and the words of a program cannot change as it runs"
                                     : "in a checkpoint, a word that the program reads from ENVIRONMENT cannot change");
  const auto is_same = [](const dsl::simulanka::Property& a, const dsl::simulanka::Property& b) {
    return a.name == b.name && a.type == b.type;
  };
  if (is_edited && (!std::ranges::equal(saved.properties, program.properties, is_same) ||
                    saved.species.size() != program.species.size() || saved.item_type != program.item_type))
    throw UsageError("the properties of individuals cannot change as a program runs");
}

class Simulanka final : public model::Language {
 public:
  std::string_view name() const override { return "simulanka"; }
  std::vector<std::string_view> extensions() const override { return {".sim"}; }

  std::vector<model::OptionSpec> options() const override {
    using Form = model::OptionSpec::Kind;
    std::vector<model::OptionSpec> all{
        {"instances", Form::value, "N", "The number of worlds (default: the file's)"},
        {"update", Form::value, "snapshot|live",
         "What a routine sees of the others (default: the file's, or snapshot)"},
        model::OptionSpec{"at-step", Form::value, "N",
                          "The step of a generation that pictures show (default: the last)"}
            .lasting(),
        model::OptionSpec{"each-step", Form::flag, "", "Give a video every step of the generations that it shows"}
            .lasting(),
        model::OptionSpec{"thread-per", Form::value, "auto|world|individual",
                          "How work is shared out; the result is the same"}
            .lasting(),
        model::measure_option(),
    };
    for (const model::OptionSpec& shared : model::evolving_options()) all.push_back(shared);
    return all;
  }

  bool recognises(const Source& source) const override { return dsl::simulanka::looks_like_simulanka(source); }

  void check(const Source& source, const Request& request) const override { program_of(source, request); }

  std::string emit(const Source& source, const Request& request, const Target& target,
                   device::Device* host) const override {
    return kernel_source(program_of(source, request), target, host != nullptr ? host->parallelism() : 1,
                         requested_threading(request));
  }

  std::string explain(const Source& source, const Request& request, const Target& /*target*/,
                      device::Device* /*host*/) const override {
    return describe_program(program_of(source, request));
  }

  std::unique_ptr<model::Simulation> start(const Source& source, const Request& request,
                                           const device::Backend& backend) const override {
    auto evolution = std::make_unique<Evolution>(source, requested_settings(request), request, backend);
    evolution->found();
    return evolution;
  }

  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const Request& request,
                                            const device::Backend& backend) const override {
    const auto [saved_source, saved] = model::read_saved_program(checkpoint);
    auto [source, settings] = model::resumed_program(
        saved_source, saved, {.settings = requested_settings(request), .program = request.program});
    if (request.program || settings != saved)
      require_same_worlds(dsl::simulanka::check_program(saved_source, saved, {}),
                          dsl::simulanka::check_program(source, settings, {}), request.program != nullptr);
    auto evolution = std::make_unique<Evolution>(std::move(source), std::move(settings), request, backend);
    evolution->restore(checkpoint, request.seed);
    return evolution;
  }

  std::optional<std::string> difference_from(io::CheckpointReader& checkpoint, const Source* source,
                                             const Request& request) const override {
    return model::difference_from_saved_program(checkpoint, source, requested_settings(request));
  }

  bool keeps_program() const override { return true; }
  std::vector<Source> self_tests() const override { return model::sources_of(self_test_files); }
};

}  // namespace

const model::Language& simulanka_language() {
  static const Simulanka language;
  return language;
}

}  // namespace biota::host::simulanka
