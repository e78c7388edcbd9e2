#include "host/evolu/evolu_language.hpp"

#include <fmt/format.h>

#include "host/evolu/device_scorer.hpp"
#include "host/evolu/search.hpp"

namespace biota::host::evolu {
namespace {

using model::Request;

constexpr kernels::EmbeddedFile self_test_files[] = {
#include "host/evolu/self_tests.inc"
};

Task task_of(const Source& source, const Request& request) {
  return dsl::evolu::read_task(source, request.settings, request.warn);
}

/// The record that a search has set would mean nothing under other tests.
void require_same_tests(const Task& saved, const Task& task) {
  if (saved.tests != task.tests || saved.language.inputs() != task.language.inputs() ||
      saved.language.outputs() != task.language.outputs())
    throw UsageError("the signals and the tests of a task cannot change during a search");
}

class Evolu final : public model::Language {
 public:
  std::string_view name() const override { return "evolu"; }
  std::vector<std::string_view> extensions() const override { return {".toml"}; }
  std::vector<model::OptionSpec> options() const override { return model::evolving_options(); }

  bool recognises(const Source& source) const override { return dsl::evolu::looks_like_task(source); }
  void check(const Source& source, const Request& request) const override { task_of(source, request); }

  std::string emit(const Source& source, const Request& request, const Target& target,
                   device::Device* /*host*/) const override {
    return scoring_source(task_of(source, request).breeding.max_length, target) + breeding_source(target);
  }

  std::string explain(const Source& source, const Request& request, const Target& /*target*/,
                      device::Device* /*host*/) const override {
    const Task task = task_of(source, request);
    const std::vector<i32> weights = step_weights(task.tests, task.language.outputs().size());
    std::string text;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const dsl::evolu::TestStep& step = task.tests[i];
      text += fmt::format("weight {:>7}  {}", weights[i],
                          step.input == k::start_signal ? "(start)" : task.language.inputs()[step.input]);
      text += step.expected.empty() ? "" : " ->";
      for (const u8 output : step.expected) text += " " + task.language.outputs()[output];
      text += '\n';
    }
    return text;
  }

  std::unique_ptr<model::Simulation> start(const Source& source, const Request& request,
                                           const device::Backend& backend) const override {
    auto search = std::make_unique<Search>(source, request.settings, request, backend);
    search->found();
    return search;
  }

  std::unique_ptr<model::Simulation> resume(io::CheckpointReader& checkpoint, const Request& request,
                                            const device::Backend& backend) const override {
    const auto [saved_source, saved] = model::read_saved_program(checkpoint);
    auto [source, settings] = model::resumed_program(saved_source, saved, request);
    if (request.program)
      require_same_tests(dsl::evolu::read_task(saved_source, saved, {}), dsl::evolu::read_task(source, settings, {}));
    auto search = std::make_unique<Search>(std::move(source), std::move(settings), request, backend);
    search->restore(checkpoint, request.seed);
    return search;
  }

  std::optional<std::string> difference_from(io::CheckpointReader& checkpoint, const Source* source,
                                             const Request& request) const override {
    return model::difference_from_saved_program(checkpoint, source, request.settings);
  }

  bool keeps_program() const override { return true; }
  std::vector<Source> self_tests() const override { return model::sources_of(self_test_files); }
};

}  // namespace

const model::Language& evolu_language() {
  static const Evolu language;
  return language;
}

}  // namespace biota::host::evolu
