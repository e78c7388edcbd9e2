#include "host/evolu/evaluator.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "dsl/evolu/program.hpp"
#include "host/evolu/batch_scorer.hpp"

namespace biota::host::evolu {
namespace {

std::optional<std::string> why_not_in_kernels(const Language& language) {
  for (const dsl::evolu::Command& command : language.commands()) {
    if (!command.standard) return fmt::format("'{}' is a custom command", command.name);
  }
  if (language.outputs().size() > k::max_signals) return fmt::format("it has over {} outputs", k::max_signals);
  return std::nullopt;
}

void check_tests(const Language& language, const Tests& tests) {
  if (language.inputs().size() > k::max_signals) throw Error("tests can have {} inputs", k::max_signals);
  if (tests.empty() || tests.size() > dsl::evolu::most_test_steps || tests[0].input != k::start_signal)
    throw Error("tests must begin with the start, and may have {} steps", dsl::evolu::most_test_steps);
  for (const dsl::evolu::TestStep& step : tests) {
    if ((step.input != k::start_signal && static_cast<u32>(step.input) >= language.inputs().size()) ||
        std::ranges::any_of(step.expected, [&](u8 output) { return output >= language.outputs().size(); })) {
      throw Error("a test has a signal that {} lacks", language.name());
    }
  }
}

}  // namespace

Evaluator::Evaluator(Language language, Tests tests, const device::Backend& backend, WarningSink warn)
    : language_(std::move(language)), tests_(std::move(tests)), warn_(std::move(warn)) {
  check_tests(language_, tests_);
  weights_ = step_weights(tests_, language_.outputs().size());
  if (!backend.device) return;
  const std::optional<std::string> why = why_not_in_kernels(language_);
  if (!why) backend_ = backend;
  if (why) warn_of(warn_, fmt::format("{} runs on the reference, as {}", language_.name(), *why));
}

Evaluator::~Evaluator() = default;

bool Evaluator::fits_kernels(const Genome& genome) {
  if (!backend_.device || genome.size() <= dsl::evolu::longest_kernel_genome) return backend_.device != nullptr;
  if (const WarningSink warn = std::exchange(warn_, {}))
    warn_of(warn, fmt::format("genomes of over {} bytes run on the reference", dsl::evolu::longest_kernel_genome));
  return false;
}

BatchScorer& Evaluator::scorer(u64 count) {
  if (!scorer_) scorer_ = std::make_unique<BatchScorer>(language_, tests_, backend_, count);
  return *scorer_;
}

std::vector<i64> Evaluator::score(std::span<const Genome> genomes) {
  std::vector<i64> scores;
  while (!genomes.empty()) {
    std::size_t count = 0;
    while (count < genomes.size() && fits_kernels(genomes[count])) ++count;
    const std::vector<i64> part =
        count > 0 ? scorer(count).score(genomes.first(count)) : std::vector{score_by_reference(genomes[0])};
    scores.insert(scores.end(), part.begin(), part.end());
    genomes = genomes.subspan(part.size());
  }
  return scores;
}

Trace Evaluator::trace(const Genome& genome) {
  if (!fits_kernels(genome)) return trace_by_reference(genome);
  Trace trace(1);
  for (const u8 output : scorer(1).trace(genome)) {
    if (output != k::end_of_step) {
      trace.back().push_back(language_.outputs()[output]);
    } else if (trace.size() == tests_.size()) {
      break;
    } else {
      trace.emplace_back();
    }
  }
  return trace;
}

Trace Evaluator::trace_by_reference(const Genome& genome) const {
  Trace trace;
  dsl::evolu::Program program(language_, genome);
  program.listen([&](const std::string& output) { trace.back().push_back(output); });
  for (const dsl::evolu::TestStep& step : tests_) {
    trace.emplace_back();
    step.input == k::start_signal ? program.reset().start() : program.signal(language_.inputs()[step.input]);
  }
  return trace;
}

i64 Evaluator::score_by_reference(const Genome& genome) const {
  const Trace trace = trace_by_reference(genome);
  const auto only_in = [](const std::vector<std::string>& some, const std::vector<std::string>& others) {
    std::set<std::string> left(some.begin(), some.end());
    for (const std::string& other : others) left.erase(other);
    return static_cast<i64>(left.size());
  };
  i64 score = k::perfect_score;
  for (std::size_t i = 0; i < tests_.size(); ++i) {
    std::vector<std::string> expected;
    for (const u8 output : tests_[i].expected) expected.push_back(language_.outputs()[output]);
    if (trace[i] == expected) continue;
    score -= weights_[i] * (k::inexact_cost + k::miss_cost * only_in(expected, trace[i]) +
                            k::extra_cost * std::min<i64>(only_in(trace[i], expected), k::most_extras));
  }
  return std::max<i64>(score, 0);
}

Tests tests_of_signals(const Language& language, const std::vector<std::string>& signals) {
  Tests tests(1);
  for (const std::string& signal : signals) tests.push_back({static_cast<i32>(language.input_number(signal))});
  return tests;
}

std::vector<i32> step_weights(const Tests& tests, std::size_t outputs) {
  const auto group_of = [](const dsl::evolu::TestStep& step) {
    return std::pair(step.input, std::string(step.expected.begin(), step.expected.end()));
  };
  std::map<std::pair<i32, std::string>, i64> groups;
  for (const dsl::evolu::TestStep& step : tests) ++groups[group_of(step)];
  i64 worst = 0;
  for (const auto& group : groups) {
    const auto wanted = std::ssize(std::set(group.first.second.begin(), group.first.second.end()));
    worst += k::inexact_cost + k::miss_cost * wanted +
             k::extra_cost * std::min<i64>(static_cast<i64>(outputs) - wanted, k::most_extras);
  }
  std::vector<i32> weights;
  for (const dsl::evolu::TestStep& step : tests)
    weights.push_back(static_cast<i32>(std::max<i64>(k::perfect_score / worst / groups[group_of(step)], 1)));
  return weights;
}

}  // namespace biota::host::evolu
