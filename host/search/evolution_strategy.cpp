// The covariance matrix adaptation evolution strategy of Hansen and Ostermeier, with its usual rates.
//
// It draws each round from a normal distribution, which it moves towards the better half and stretches along the
// directions that have paid. Once that has shrunk to a point or stopped paying, it starts elsewhere with larger rounds.
// It draws by the Cholesky factor of the covariance, which needs no eigenvectors.
#include <algorithm>
#include <numeric>

#include "host/search/strategy.hpp"
#include "kernels/exponential.hpp"

namespace biota::host::search {
namespace {

using Vector = std::vector<f64>;
using Matrix = std::vector<Vector>;

/// The lower triangle whose product with its transpose is the matrix. Nothing if that is not positive definite.
std::optional<Matrix> cholesky_factor(const Matrix& matrix) {
  Matrix factor(matrix.size(), Vector(matrix.size()));
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      f64 rest = matrix[i][j];
      for (std::size_t k = 0; k < j; ++k) rest -= factor[i][k] * factor[j][k];
      if (i == j && !(rest > 0 && std::isfinite(rest))) return std::nullopt;
      factor[i][j] = i == j ? std::sqrt(rest) : rest / factor[j][j];
    }
  }
  return factor;
}

/// From one start.
class Climb {
 public:
  Climb(Vector mean, f64 step, std::size_t round, Vector levels)
      : levels_(std::move(levels)), round_(round), mean_(std::move(mean)), step_(step) {
    for (std::size_t rank = 1; rank <= round / 2; ++rank)
      weights_.push_back(kernels::log(static_cast<f64>(round + 1) / static_cast<f64>(2 * rank)));
    const f64 total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (f64& weight : weights_) weight /= total;
    parents_ = 1 / std::inner_product(weights_.begin(), weights_.end(), weights_.begin(), 0.0);
    for (std::size_t i = 0; i < size_; ++i) covariance_[i][i] = factor_[i][i] = 1;
  }

  std::vector<Genes> draw(Dice& dice) {
    draws_.assign(round_, Vector(size_));
    std::vector<Genes> points;
    for (Vector& drawn : draws_) {
      std::ranges::generate(drawn, [&] { return dice.normal(); });
      Genes& point = points.emplace_back(stretched(drawn));
      for (std::size_t i = 0; i < size_; ++i) point[i] = folded(mean_[i] + step_ * point[i]);
    }
    return points;
  }

  /// False once it has got as far as it will.
  bool learn(std::span<const Trial> trials) {
    std::vector<std::size_t> order(trials.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) { return trials[a].beats(trials[b]); });
    const Trial& best = trials[order[0]];
    idle_rounds_ = best.beats(best_) ? 0 : idle_rounds_ + 1;
    flat_rounds_ = best.beats(trials[order[3 * order.size() / 4]]) ? 0 : flat_rounds_ + 1;
    if (idle_rounds_ == 0) best_.merit = best.merit;
    adapt(order);
    constexpr std::size_t most_flat_rounds = 4;
    return refactor() && flat_rounds_ < most_flat_rounds && idle_rounds_ < 30 + 60 * size_ / round_;
  }

 private:
  Vector stretched(const Vector& drawn) const {
    Vector result;
    for (const Vector& row : factor_) result.push_back(std::inner_product(row.begin(), row.end(), drawn.begin(), 0.0));
    return result;
  }

  void adapt(const std::vector<std::size_t>& order) {
    const auto n = static_cast<f64>(size_);
    const f64 step_rate = (parents_ + 2) / (n + parents_ + 5);
    const f64 path_rate = (4 + parents_ / n) / (n + 4 + 2 * parents_ / n);
    const f64 path_share = 2 / ((n + 1.3) * (n + 1.3) + parents_);
    const f64 round_share =
        std::min(1 - path_share, 2 * (parents_ - 2 + 1 / parents_) / ((n + 2) * (n + 2) + parents_));
    const f64 damping = 1 + step_rate + 2 * std::max(0.0, std::sqrt((parents_ - 1) / (n + 1)) - 1);

    for (Vector& row : covariance_) {
      for (f64& entry : row) entry *= 1 - path_share - round_share;
    }
    Vector mean_draw(size_);
    for (std::size_t rank = 0; rank < weights_.size(); ++rank) {
      const Vector& drawn = draws_[order[rank]];
      for (std::size_t i = 0; i < size_; ++i) mean_draw[i] += weights_[rank] * drawn[i];
      add_direction(stretched(drawn), round_share * weights_[rank]);
    }
    const Vector move = stretched(mean_draw);
    for (std::size_t i = 0; i < size_; ++i) {
      mean_[i] += step_ * move[i];
      step_path_[i] =
          (1 - step_rate) * step_path_[i] + std::sqrt(step_rate * (2 - step_rate) * parents_) * mean_draw[i];
      path_[i] = (1 - path_rate) * path_[i] + std::sqrt(path_rate * (2 - path_rate) * parents_) * move[i];
    }
    add_direction(path_, path_share);
    const f64 length = std::sqrt(std::inner_product(step_path_.begin(), step_path_.end(), step_path_.begin(), 0.0));
    const f64 length_by_chance = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    step_ *= kernels::exp(std::min(step_rate / damping * (length / length_by_chance - 1), 1.0));
  }

  void add_direction(const Vector& direction, f64 share) {
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = 0; j < size_; ++j) covariance_[i][j] += share * direction[i] * direction[j];
    }
  }

  /// Keeps the distribution within the cube, and wide enough for an int to change now and then. False if it has shrunk
  /// past the digits that a setting has.
  bool refactor() {
    constexpr f64 widest = 0.5;
    constexpr f64 narrowest = 1e-8;
    constexpr f64 narrowest_in_levels = 0.25;
    f64 variance = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const f64 least = levels_[i] > 0 ? narrowest_in_levels / levels_[i] / step_ : 0;
      covariance_[i][i] = std::max(covariance_[i][i], least * least);
      variance = std::max(variance, covariance_[i][i]);
    }
    step_ = std::min(step_, widest / std::sqrt(variance));
    std::optional<Matrix> factor = cholesky_factor(covariance_);
    if (factor) factor_ = std::move(*factor);
    return factor && step_ * std::sqrt(variance) > narrowest;
  }

  Vector levels_;
  std::size_t size_ = levels_.size();
  std::size_t round_;
  /// Of the better half by rank, and how many equal parents they amount to.
  Vector weights_;
  f64 parents_ = 1;

  Vector mean_;
  f64 step_;
  Matrix covariance_ = Matrix(size_, Vector(size_));
  Matrix factor_ = covariance_;
  /// Fading sums of the mean's moves: as they were, and before they were stretched.
  Vector path_ = Vector(size_);
  Vector step_path_ = Vector(size_);

  Matrix draws_;
  Trial best_{.merit = kernels::not_a_number()};
  std::size_t idle_rounds_ = 0;
  std::size_t flat_rounds_ = 0;
};

class EvolutionStrategy final : public Strategy {
 public:
  EvolutionStrategy(const Space& space, u64 seed, u64 budget)
      : levels_(space.levels()), dice_(seed), left_(budget), polishing_(budget / 8) {
    round_ = std::clamp<u64>(affordable_round() / 2, smallest_round + levels_.size() / 4, largest_round);
  }

  /// A climb starts from the best of some settings that are drawn from all over the cube.
  std::vector<Genes> propose() override {
    if (climb_) return climb_->draw(dice_);
    constexpr u64 rounds_of_sampling = 3;
    std::vector<Genes> points(rounds_of_sampling * round_, Genes(levels_.size()));
    for (Genes& point : points) std::ranges::generate(point, [&] { return dice_.unit(); });
    return points;
  }

  void learn(std::span<const Trial> trials) override {
    left_ -= trials.size();
    const Trial& best = *std::ranges::min_element(trials, &Trial::beats);
    rounds_since_best_ = best.beats(best_) ? 0 : rounds_since_best_ + 1;
    if (rounds_since_best_ == 0) best_ = best;
    // The best may have been a lucky draw, from which nothing has climbed. So the end of the budget goes to that.
    constexpr u64 patience = 8;
    if (left_ <= polishing_ && rounds_since_best_ >= patience && !best_.genes.empty()) {
      polishing_ = 0;
      climb_.emplace(best_.genes, 0.01, std::clamp(affordable_round(), smallest_round, round_), levels_);
    } else if (!climb_) {
      // A wide start sees past small hills, and a narrow one stays on a small island. They take turns.
      const f64 step = climbs_++ % 2 == 0 ? 0.2 : 0.04;
      climb_.emplace(best.genes, step, round_, levels_);
    } else if (!climb_->learn(trials)) {
      climb_.reset();
      round_ = std::max(round_, std::min({2 * round_, 2 * affordable_round(), largest_round}));
    }
  }

 private:
  static constexpr u64 smallest_round = 8;
  static constexpr u64 largest_round = 4096;

  /// The largest with which what is left of the budget should see a climb to its end.
  u64 affordable_round() const { return left_ / (40 + 15 * levels_.size()); }

  Vector levels_;
  Dice dice_;
  u64 left_;
  /// What is left when the best is to be polished, or 0 once it has been.
  u64 polishing_;
  Trial best_{.merit = kernels::not_a_number()};
  u64 rounds_since_best_ = 0;
  u64 round_ = 0;
  u64 climbs_ = 0;
  std::optional<Climb> climb_;
};

}  // namespace

std::unique_ptr<Strategy> make_evolution_strategy(const Space& space, u64 seed, u64 budget) {
  return std::make_unique<EvolutionStrategy>(space, seed, budget);
}

}  // namespace biota::host::search
