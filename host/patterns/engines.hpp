// The three ways to hold and advance a pattern. One has the cells at a time, and can hand them to another as a tree.
#pragma once

#include "host/patterns/race.hpp"
#include "host/patterns/sparse_store.hpp"
#include "host/sparse/block_kernels.hpp"
#include "host/sparse/hashlife.hpp"

namespace biota::host::patterns {

model::OptionSpec algorithm_option();

/// What `--algorithm` asks for, or nothing for auto. It throws an Error for
/// one that cannot run the rule.
std::optional<Algorithm> requested_algorithm(const model::Request& request, const Universe& universe);

dsl::cell::BlockPlan plan_blocks(const Universe& universe);

class Engines {
 public:
  /// Follow it with `start_dense` or `start`.
  Engines(Universe universe, const model::Request& request, device::Backend backend);

  const Universe& universe() const { return universe_; }
  const device::Backend& backend() const { return backend_; }

  /// For cells within that box, or further out if there is none, of which about `busy_cells` are in disorder.
  Algorithm first_choice(const std::optional<Box>& box, f64 busy_cells) const;
  /// Whether it is left to measurement, and there is more than one to choose from.
  bool has_choice() const;
  bool may_use(Algorithm algorithm) const;
  // As in Race::Scout.
  std::optional<double> cost_of_change(Algorithm algorithm);
  std::optional<double> rate_on_copy(Algorithm algorithm, u64 step);

  /// With no cells, and room for some within the box.
  void start_dense(const Box& room);
  /// In place of any cells that it had. If these throw an Error, it is as it was.
  void start(Algorithm algorithm, const sparse::Tree& tree);
  void change_to(Algorithm algorithm) { start(algorithm, tree()); }

  Algorithm algorithm() const { return algorithm_; }
  const automata::CellEngine& parts() const { return parts_; }
  /// Null while it is dense.
  SparseStore* sparse() const { return sparse_.get(); }
  /// It must be the algorithm.
  sparse::HashLife& hashlife() const { return *hashlife_; }

  // The present cells, by any algorithm.
  BigInt population() const;
  sparse::Extent extent() const;
  /// It is good until the cells change, or this is called again.
  sparse::Tree tree();

  /// For a tree to start from.
  sparse::Forest& forest();

 private:
  sparse::BlockKernels kernels_for(const device::Device& device) const;
  /// Those for the back end's own device.
  const sparse::BlockKernels& own_kernels();
  sparse::LeafRule leaf_rule();
  std::shared_ptr<sparse::Engine> make_tiles(const sparse::Tree& tree);
  /// The cells of a dense grid that holds the box.
  f64 dense_area(const Box& box) const;

  Universe universe_;
  device::Backend backend_;
  std::optional<Algorithm> asked_;
  std::optional<sparse::BlockKernels> kernels_;
  std::unique_ptr<sparse::Forest> forest_;
  /// It is kept while another has the cells, with all that it has learnt.
  std::shared_ptr<sparse::HashLife> hashlife_;
  std::array<bool, 3> has_run_{};

  Algorithm algorithm_ = Algorithm::dense;
  automata::CellEngine parts_;
  std::shared_ptr<SparseStore> sparse_;
};

}  // namespace biota::host::patterns
