#include <algorithm>
#include <bit>
#include <numeric>

#include "host/evolu/engine.hpp"

namespace biota::host::evolu {
namespace {

using k::Mutation;
using k::Op;

/// A genome in the making.
class Child {
 public:
  Child(const Task& task, kernels::Draws& draws, Genome genes) : task_(task), draws_(draws), genes_(std::move(genes)) {}

  const Genome& genes() const { return genes_; }
  i32 size() const { return static_cast<i32>(genes_.size()); }

  void cross(const Genome& mate) {
    genes_.resize(rule_end(genes_, draws_.below(size() + 1)));
    const i32 cut = rule_end(mate, draws_.below(static_cast<i32>(mate.size()) + 1));
    insert(size(), {mate.begin() + cut, mate.end()});
  }

  void insert_rule(i32 at) {
    Genome rule{0};
    if (draws_.below(8) != 0) add_command(Op::if_signal, rule);
    if (draws_.coin()) add_command(Op::if_var_more_0, rule);
    constexpr Op actions[] = {Op::send_signal, Op::var_up, Op::var_down};
    for (i32 count = 1 + draws_.below(2); count > 0; --count) add_command(actions[draws_.below(3)], rule);
    insert(at, rule);
  }

  void mutate() {
    const auto mutation = static_cast<Mutation>(draws_.below(k::mutation_count));
    const i32 at = draws_.below(size() + 1);
    switch (mutation) {
      case Mutation::change:
        if (at < size()) genes_[at] = like(genes_[at]);
        return;
      case Mutation::scramble:
        if (at < size()) genes_[at] = static_cast<u8>(draws_.below(256));
        return;
      case Mutation::insert_command: {
        Genome command;
        add_command(static_cast<Op>(draws_.below(k::op_count)), command);
        return insert(command_start(at), command);
      }
      case Mutation::insert_byte: return insert(at, {static_cast<u8>(draws_.below(256))});
      case Mutation::insert_rule: return insert_rule(rule_end(genes_, at));
      case Mutation::erase_rule: {
        const i32 start = rule_end(genes_, at);
        genes_.erase(genes_.begin() + start, genes_.begin() + rule_end(genes_, std::min(start + 1, size())));
        return;
      }
      default: return change_span(mutation, command_start(at));
    }
  }

 private:
  static i32 rule_end(const Genome& genes, i32 at) {
    const auto is_separator = [](u8 byte) { return byte < k::digit_bit && byte % k::op_count == 0; };
    return static_cast<i32>(std::find_if(genes.begin() + at, genes.end(), is_separator) - genes.begin());
  }

  i32 command_start(i32 at) const {
    return static_cast<i32>(
        std::find_if(genes_.begin() + at, genes_.end(), [](u8 byte) { return byte < k::digit_bit; }) - genes_.begin());
  }

  i32 inputs() const { return static_cast<i32>(task_.language.inputs().size()); }
  i32 outputs() const { return static_cast<i32>(task_.language.outputs().size()); }
  u8 digit(i32 choices) { return static_cast<u8>(k::digit_bit + draws_.below(choices)); }

  u8 like(u8 byte) {
    return byte < k::digit_bit ? static_cast<u8>(draws_.below(k::op_count))
                               : digit(std::max({inputs(), outputs(), task_.breeding.variables}));
  }

  void add_command(Op op, Genome& to) {
    to.push_back(static_cast<u8>(op));
    if (op != Op::separator)
      to.push_back(digit(op == Op::if_signal     ? inputs()
                         : op == Op::send_signal ? outputs()
                                                 : task_.breeding.variables));
  }

  /// As many of the bytes as there is room for.
  void insert(i32 at, const Genome& bytes) {
    genes_.insert(genes_.begin() + at, bytes.begin(),
                  bytes.begin() + std::min<i64>(std::ssize(bytes), task_.breeding.max_length - size()));
  }

  void change_span(Mutation mutation, i32 first) {
    i32 end = first;
    for (i32 commands = 1 + draws_.below(k::longest_span); commands > 0; --commands)
      end = command_start(std::min(end + 1, size()));
    const Genome span(genes_.begin() + first, genes_.begin() + end);
    if (mutation != Mutation::duplicate) genes_.erase(genes_.begin() + first, genes_.begin() + end);
    if (mutation != Mutation::erase) insert(command_start(draws_.below(size() + 1)), span);
  }

  const Task& task_;
  kernels::Draws& draws_;
  Genome genes_;
};

class ReferenceGenomeEngine final : public GenomeEngine {
 public:
  explicit ReferenceGenomeEngine(const Task& task)
      : task_(task),
        breeding_(task.breeding),
        evaluator_(task.language, task.tests, {}),
        genomes_(breeding_.population) {}

  void found(kernels::RandomKey key) override {
    for (std::size_t index = 0; index < genomes_.size(); ++index) {
      kernels::Draws draws(key, index);
      Child child(task_, draws, {});
      while (child.size() < std::min(breeding_.first_length, breeding_.max_length - 1)) child.insert_rule(child.size());
      genomes_[index] = child.genes();
    }
  }

  void breed(kernels::RandomKey key) override {
    std::vector<Genome> next;
    for (const std::vector<u32>& island : islands_) next.push_back(genomes_[island[0]]);
    while (next.size() < genomes_.size()) {
      kernels::Draws draws(key, next.size());
      Child child(task_, draws, select(next.size(), draws));
      if (draws.below(k::certain) < breeding_.crossover_rate) child.cross(select(next.size(), draws));
      for (i32 i = 0; i < k::most_mutations && draws.below(k::certain) < breeding_.mutation_rate; ++i) child.mutate();
      next.push_back(child.genes());
    }
    genomes_ = std::move(next);
  }

  Standing rank() override {
    scores_ = evaluator_.score(genomes_);
    failures_.clear();
    for (const Genome& genome : genomes_) failures_.push_back(failures_of(genome));
    islands_.assign(breeding_.islands, {});
    for (u32 index = 0; index < genomes_.size(); ++index) islands_[index % islands_.size()].push_back(index);
    Standing standing{std::accumulate(scores_.begin(), scores_.end(), i64{0}), std::ranges::max(scores_), ~u32{0}};
    for (std::vector<u32>& island : islands_) {
      std::ranges::sort(island, std::greater(), [&](u32 index) {
        return std::tuple(scores_[index], -breeding_.excess_length(static_cast<i32>(genomes_[index].size())), index);
      });
      if (scores_[island[0]] == standing.best) standing.best_index = std::min(standing.best_index, island[0]);
    }
    return standing;
  }

  std::vector<Genome> genomes(u64 first, u64 count) override { return {&genomes_[first], &genomes_[first] + count}; }
  std::vector<i64> scores(u64 first, u64 count) override { return {&scores_[first], &scores_[first] + count}; }
  void put(u64 first, std::span<const Genome> genomes) override { std::ranges::copy(genomes, &genomes_[first]); }

 private:
  const Genome& select(std::size_t index, kernels::Draws& draws) const {
    const bool migrates = draws.below(k::certain) < breeding_.migration_rate;
    const std::vector<u32>& island = islands_[(index + (migrates ? 1 : 0)) % islands_.size()];
    const bool by_steps = draws.below(k::certain) < breeding_.lexicase_rate;
    const i32 first_step = draws.below(64);
    std::vector<std::pair<u64, i32>> rivals(breeding_.tournament * (by_steps ? k::lexicase_factor : 1));
    for (auto& [failures, rank] : rivals) {
      rank = draws.below(static_cast<i32>(island.size()));
      failures = by_steps ? std::rotl(failures_[island[rank]], first_step) : 0;
    }
    return genomes_[island[std::ranges::min(rivals).second]];
  }

  u64 failures_of(const Genome& genome) {
    const Trace trace = evaluator_.trace(genome);
    const auto name = [&](u8 output) { return task_.language.outputs()[output]; };
    u64 failures = 0;
    for (std::size_t step = 0; step < trace.size(); ++step) {
      if (!std::ranges::equal(trace[step], task_.tests[step].expected, {}, {}, name))
        failures |= u64{1} << (63 - step % 64);
    }
    return failures;
  }

  Task task_;
  k::Breeding breeding_;
  Evaluator evaluator_;
  std::vector<Genome> genomes_;
  std::vector<i64> scores_;
  std::vector<u64> failures_;
  /// Each best first.
  std::vector<std::vector<u32>> islands_;
};

}  // namespace

std::unique_ptr<GenomeEngine> make_reference_engine(const Task& task) {
  return std::make_unique<ReferenceGenomeEngine>(task);
}

}  // namespace biota::host::evolu
