// Makes a genome of the next generation: selection, crossover and mutation. docs/evolu.md describes them.
#pragma once

#include "kernels/evolu/scoring.hpp"
#include "kernels/random.hpp"

namespace biota::kernels::evolu {

/// Rates are out of this.
constexpr i32 certain = 1'000'000;
constexpr i32 most_mutations = 16;
/// A lexicase tournament is this many times the size of one by score.
constexpr i32 lexicase_factor = 4;
/// In commands.
constexpr i32 longest_span = 4;

enum class Mutation : i32 {
  change,
  scramble,
  insert_command,
  insert_byte,
  insert_rule,
  erase_rule,
  erase,
  move,
  duplicate
};
constexpr i32 mutation_count = 9;
/// Genomes are ranked by length only beyond this share of the longest allowed, so that they keep room to grow.
constexpr i32 free_length_percent = 60;

struct Breeding {
  i32 population;
  i32 islands;
  i32 tournament;
  i32 first_length;
  i32 max_length;
  i32 variables;
  i32 crossover_rate;
  i32 mutation_rate;
  i32 migration_rate;
  i32 lexicase_rate;

  BIOTA_INLINE i32 excess_length(i32 length) const { return max(length - max_length * free_length_percent / 100, 0); }

  /// Genome i lives on island i mod `islands`. In order of rank each island's are together, from here.
  BIOTA_INLINE i32 island_start(i32 island) const {
    return population / islands * island + min(island, population % islands);
  }
};

struct BreedParams {
  Breeding breeding;
  Alphabet alphabet;
  Genomes parents;
  Genomes children;
  RandomKey key;
  const i64* scores;
  const u64* failures;
  u64* keys;
  /// By island, and best first.
  u32* ranks;
  /// For each island's best genome: the score that it has lost in the high 32 bits, and its index in the low.
  u64* leaders;
};

class Breeder {
 public:
  BIOTA_INLINE Breeder(const BreedParams& params, u64 index)
      : params_(params), draws_(params.key, index), index_(i32(index)), genes_(params.children.row(index)) {}

  BIOTA_INLINE void found() {
    while (length_ < params_.breeding.first_length && length_ + 2 <= params_.breeding.max_length) insert_rule(length_);
    params_.children.lengths[index_] = length_;
  }

  BIOTA_INLINE void breed() {
    const Breeding& breeding = params_.breeding;
    const bool is_elite = index_ < breeding.islands;
    append(is_elite ? params_.ranks[breeding.island_start(index_)] : select(), 0);
    if (!is_elite && happens(breeding.crossover_rate)) {
      const u32 mate = select();
      length_ = rule_end(genes_, length_, draws_.below(length_ + 1));
      const i32 length = params_.parents.lengths[mate];
      append(mate, rule_end(params_.parents.row(mate), length, draws_.below(length + 1)));
    }
    for (i32 i = 0; i < most_mutations && !is_elite && happens(breeding.mutation_rate); ++i) mutate();
    params_.children.lengths[index_] = length_;
  }

 private:
  BIOTA_INLINE bool happens(i32 rate) { return draws_.below(certain) < rate; }

  BIOTA_INLINE u32 select() {
    const Breeding& breeding = params_.breeding;
    const i32 island = (index_ + i32(happens(breeding.migration_rate))) % breeding.islands;
    const i32 start = breeding.island_start(island);
    const i32 size = breeding.island_start(island + 1) - start;
    const bool by_steps = happens(breeding.lexicase_rate);
    const i32 first_step = draws_.below(64);
    i32 rank = size;
    u64 fewest = ~u64(0);
    for (i32 i = breeding.tournament * (by_steps ? lexicase_factor : 1); i > 0; --i) {
      const i32 rival = draws_.below(size);
      const u64 failures = by_steps ? params_.failures[params_.ranks[start + rival]] : 0;
      const u64 key = failures << first_step | failures >> 1 >> (63 - first_step);
      rank = key < fewest || (key == fewest && rival < rank) ? rival : rank;
      fewest = min(fewest, key);
    }
    return params_.ranks[start + rank];
  }

  BIOTA_INLINE void append(u32 parent, i32 from) {
    const u8* __restrict source = params_.parents.row(parent) + from;
    u8* __restrict to = genes_ + length_;
    const i32 count = min(params_.parents.lengths[parent] - from, params_.breeding.max_length - length_);
    for (i32 i = 0; i < count; ++i) to[i] = source[i];
    length_ += count;
  }

  static BIOTA_INLINE i32 rule_end(const u8* genes, i32 length, i32 at) {
    while (at < length && (genes[at] >= digit_bit || genes[at] % op_count != 0)) ++at;
    return at;
  }
  BIOTA_INLINE i32 command_start(i32 at) const {
    while (at < length_ && genes_[at] >= digit_bit) ++at;
    return at;
  }
  BIOTA_INLINE i32 span_end(i32 at) {
    for (i32 commands = 1 + draws_.below(longest_span); commands > 0 && at < length_; --commands)
      at = command_start(at + 1);
    return at;
  }

  BIOTA_BULKY void reverse(i32 first, i32 end) {
    for (--end; first < end; ++first, --end) {
      const u8 byte = genes_[first];
      genes_[first] = genes_[end];
      genes_[end] = byte;
    }
  }
  /// Brings the bytes from `middle` to the front.
  BIOTA_INLINE void rotate(i32 first, i32 middle, i32 end) {
    if (first == middle || middle == end) return;
    reverse(first, middle);
    reverse(middle, end);
    reverse(first, end);
  }
  BIOTA_INLINE void push(i32 byte) {
    if (length_ < params_.breeding.max_length) genes_[length_++] = u8(byte);
  }

  BIOTA_BULKY void push_command(Op op) {
    push(i32(op));
    if (op == Op::separator) return;
    const i32 choices = op == Op::if_signal     ? params_.alphabet.inputs
                        : op == Op::send_signal ? params_.alphabet.outputs
                                                : params_.breeding.variables;
    push(digit_bit | draws_.below(choices));
  }

  BIOTA_INLINE void insert_rule(i32 at) {
    const i32 old_end = length_;
    push_command(Op::separator);
    if (draws_.below(8) != 0) push_command(Op::if_signal);
    if (draws_.coin()) push_command(Op::if_var_more_0);
    for (i32 actions = 1 + draws_.below(2); actions > 0; --actions) {
      const i32 action = draws_.below(3);
      push_command(action == 0 ? Op::send_signal : action == 1 ? Op::var_up : Op::var_down);
    }
    rotate(at, old_end, length_);
  }

  BIOTA_INLINE void change(i32 at) {
    const i32 digits = max(max(params_.alphabet.inputs, params_.alphabet.outputs), params_.breeding.variables);
    genes_[at] = u8(genes_[at] >= digit_bit ? digit_bit | draws_.below(digits) : draws_.below(op_count));
  }

  BIOTA_INLINE void mutate() {
    const auto mutation = Mutation(draws_.below(mutation_count));
    const i32 at = draws_.below(length_ + 1);
    const i32 first = command_start(at);
    const i32 old_end = length_;
    if (mutation == Mutation::change || mutation == Mutation::scramble) {
      if (at == length_) return;
      if (mutation == Mutation::change) return change(at);
      genes_[at] = u8(draws_.below(256));
    } else if (mutation == Mutation::insert_command) {
      push_command(Op(draws_.below(op_count)));
      rotate(first, old_end, length_);
    } else if (mutation == Mutation::insert_byte) {
      push(draws_.below(256));
      rotate(at, old_end, length_);
    } else if (mutation == Mutation::insert_rule) {
      insert_rule(rule_end(genes_, length_, at));
    } else if (mutation == Mutation::erase_rule) {
      const i32 start = rule_end(genes_, length_, at);
      const i32 end = rule_end(genes_, length_, min(start + 1, length_));
      rotate(start, end, length_);
      length_ -= end - start;
    } else {
      const i32 end = span_end(first);
      if (mutation == Mutation::duplicate) {
        for (i32 i = first; i < end; ++i) push(genes_[i]);
      } else {
        rotate(first, end, length_);
      }
      // The span is now last.
      const i32 whole = length_;
      length_ = mutation == Mutation::duplicate ? old_end : whole - (end - first);
      if (mutation == Mutation::erase) return;
      rotate(command_start(draws_.below(length_ + 1)), length_, whole);
      length_ = whole;
    }
  }

  const BreedParams& params_;
  Draws draws_;
  i32 index_;
  u8* genes_;
  i32 length_ = 0;
};

BIOTA_INLINE void found(const BreedParams& params, u64 index) { Breeder(params, index).found(); }
BIOTA_INLINE void breed(const BreedParams& params, u64 index) { Breeder(params, index).breed(); }

constexpr i32 length_bits = 12;

/// Among equals the later comes first, so that a child displaces the elite and an island can drift.
BIOTA_INLINE void make_key(const BreedParams& params, u64 place) {
  const u32 index = u32(params.breeding.population - 1 - place);
  params.keys[place] = u64(index % params.breeding.islands) << 32 |
                       u64(perfect_score - params.scores[index]) << length_bits |
                       u64(params.breeding.excess_length(params.parents.lengths[index]));
  params.ranks[place] = index;
}

BIOTA_INLINE void find_leader(const BreedParams& params, u64 island) {
  const i32 first = params.breeding.island_start(i32(island));
  params.leaders[island] = u64(u32(params.keys[first]) >> length_bits) << 32 | params.ranks[first];
}

}  // namespace biota::kernels::evolu
