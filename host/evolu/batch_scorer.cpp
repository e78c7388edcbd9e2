#include "host/evolu/batch_scorer.hpp"

#include <utility>

namespace biota::host::evolu {
namespace {

/// The genomes in one launch. More would only take more memory.
constexpr u64 most_at_once = 1 << 16;

tuning::Job scoring_job(const Tests& tests, u64 count) {
  return {fmt::format("evolu scoring {}", tests.size()), count, count};
}

}  // namespace

BatchScorer::BatchScorer(const Language& language, const Tests& tests, const device::Backend& backend, u64 count)
    : Tunable(backend, tuning::first_placement(backend, scoring_job(tests, count))),
      language_(language),
      tests_(tests),
      scorer_(std::make_unique<DeviceScorer>(language, tests, placement().device)) {}

std::vector<i64> BatchScorer::score(std::span<const Genome> genomes) {
  batch_ = genomes;
  scores_.clear();
  tuner_.expect(genomes.size());
  while (scores_.size() < genomes.size()) tuner_.advance(std::min(most_at_once, genomes.size() - scores_.size()));
  return std::exchange(scores_, {});
}

u64 BatchScorer::stride() const { return std::clamp<u64>(batch_.size(), 1, backend().tuning.least_gpu_threads); }

void BatchScorer::take_steps(u64 steps) {
  const std::vector<i64> part = scorer_->score(batch_.subspan(scores_.size(), steps));
  scores_.insert(scores_.end(), part.begin(), part.end());
  scored_ += steps;
}

tuning::Job BatchScorer::job() const { return scoring_job(tests_, batch_.size()); }

void BatchScorer::adopt(const tuning::Placement& next) {
  if (next.device == placement().device) return;
  auto scorer = std::make_unique<DeviceScorer>(language_, tests_, next.device);
  // Scoring one compiles the kernel for genomes of its length.
  scorer->score(std::span(&*std::ranges::max_element(batch_, {}, &Genome::size), 1));
  scorer_ = std::move(scorer);
}

}  // namespace biota::host::evolu
