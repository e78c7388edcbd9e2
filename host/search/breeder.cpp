// MAP-Elites (Mouret and Clune), and a genetic algorithm that differs from it only in whose children it tries.
#include <algorithm>
#include <bit>

#include "host/io/hasher.hpp"
#include "host/search/strategy.hpp"
#include "kernels/exponential.hpp"

namespace biota::host::search {
namespace {

class Breeder final : public Strategy {
 public:
  Breeder(const Space& space, const Archive& archive, u64 seed, u64 budget)
      : space_(space),
        archive_(archive),
        levels_(space.levels()),
        dice_(seed),
        // Rules go hundreds to a batch, and a map gains more from many trials than from many rounds.
        least_rounds_(space.has_rule() && !archive.axes().empty() ? 16 : 32),
        round_(std::clamp(std::bit_floor(budget / least_rounds_), smallest_round, largest_round)) {}

  std::vector<Genes> propose() override {
    // A map is first sown at random, for about a tenth of the budget.
    const bool is_sowing = archive_.kept().empty() || (!archive_.axes().empty() && rounds_ < least_rounds_ / 8);
    constexpr f64 share_of_strangers = 0.05;
    constexpr int most_attempts = 12;
    std::vector<Genes> children;
    while (children.size() < round_) {
      Genes child = is_sowing || dice_.unit() < share_of_strangers ? stranger() : crossed();
      for (int attempt = 0; was_tried(child) && attempt < most_attempts; ++attempt) mutate(child);
      children.push_back(std::move(child));
    }
    ++rounds_;
    return children;
  }

 private:
  static constexpr u64 smallest_round = 16;
  static constexpr u64 largest_round = 4096;

  /// Each has its own share of bits that are set, since rules with about half are nearly all alike.
  Genes stranger() {
    const f64 share = dice_.unit();
    Genes genes;
    for (const f64 levels : levels_) genes.push_back(levels != 2 ? dice_.unit() : dice_.unit() < share ? 1 : 0);
    return genes;
  }

  /// Any bin's, or the best of three leaders.
  const Genes& parent() {
    std::size_t place = dice_.below(archive_.kept().size());
    for (int rival = 0; archive_.axes().empty() && rival < 2; ++rival)
      place = std::min(place, dice_.below(archive_.kept().size()));
    return archive_.kept()[place].genes;
  }

  /// Half of all children have two parents. Bits then come from either, and numbers move along the line between them.
  Genes crossed() {
    constexpr f64 spread_along_line = 0.3;
    Genes child = parent();
    if (dice_.unit() < 0.5) {
      const Genes& other = parent();
      const f64 along = spread_along_line * dice_.normal();
      for (std::size_t i = 0; i < child.size(); ++i)
        child[i] += (levels_[i] != 2 ? along : dice_.unit() < 0.5 ? 1 : 0) * (other[i] - child[i]);
    }
    mutate(child);
    return child;
  }

  /// About one bit flips. The numbers all move, by a distance that is as likely to be of any order as of another.
  void mutate(Genes& genes) {
    constexpr f64 longest_move = 0.25;
    constexpr f64 orders_of_e = 6;
    const f64 move = longest_move * kernels::exp(-orders_of_e * dice_.unit());
    const f64 flip = 1 / static_cast<f64>(genes.size() + 1);
    for (std::size_t i = 0; i < genes.size(); ++i) {
      if (levels_[i] == 2) {
        genes[i] = dice_.unit() < flip ? 1 - genes[i] : genes[i];
      } else {
        genes[i] = folded(genes[i] + std::max(move, levels_[i] > 0 ? 0.5 / levels_[i] : 0) * dice_.normal());
      }
    }
  }

  /// As far as it remembers. From now on they count as tried.
  bool was_tried(const Genes& genes) {
    std::string setting;
    for (const std::string& value : space_.values_of(genes)) setting += value + '\n';
    const u64 digest = io::wide_digest(setting)[0];
    return std::exchange(tried_[digest % tried_.size()], digest) == digest;
  }

  const Space& space_;
  const Archive& archive_;
  std::vector<f64> levels_;
  Dice dice_;
  u64 least_rounds_;
  u64 round_;
  u64 rounds_ = 0;
  /// The digest of the latest setting to have fallen in each place.
  std::vector<u64> tried_ = std::vector<u64>(std::size_t{1} << 17);
};

}  // namespace

std::unique_ptr<Strategy> make_breeder(const Space& space, const Archive& archive, u64 seed, u64 budget) {
  return std::make_unique<Breeder>(space, archive, seed, budget);
}

}  // namespace biota::host::search
