// Makes a genome of the next generation: selection, crossover and mutation. docs/evolu.md describes them.
#pragma once

#include "kernels/atomic.hpp"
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

/// A child is made in stages. After the kinds of Mutation, these are the others.
enum Stage : i32 { crossing = mutation_count, stage_count, inheriting, finished };

/// How far the making of a child has got.
struct Unfinished {
  i32 index;
  i32 length;
  u32 drawn;
  i32 mutations;
  /// The next: a Mutation or a Stage.
  i32 stage;

  static BIOTA_INLINE Unfinished starting(u64 index) { return {i32(index), 0, 0, 0, inheriting}; }
};

class Breeder {
 public:
  BIOTA_INLINE Breeder(const BreedParams& params, Unfinished child)
      : params_(params),
        draws_(params.key, child.index, child.drawn),
        index_(child.index),
        genes_(params.children.row(child.index)),
        length_(child.length),
        mutations_(child.mutations),
        stage_(child.stage) {}

  BIOTA_INLINE Unfinished progress() const { return {index_, length_, draws_.drawn(), mutations_, stage_}; }

  BIOTA_INLINE void found() {
    while (length_ < params_.breeding.first_length && length_ + 2 <= params_.breeding.max_length) push_rule();
    params_.children.lengths[index_] = length_;
  }

  /// Does one stage, and draws the next. False if the child is finished.
  BIOTA_INLINE bool advance() {
    const Breeding& breeding = params_.breeding;
    const bool is_elite = index_ < breeding.islands;
    stage_ < mutation_count ? mutate(Mutation(stage_)) : inherit(is_elite);
    params_.children.lengths[index_] = length_;
    if (stage_ == inheriting && !is_elite && happens(breeding.crossover_rate)) {
      stage_ = crossing;
    } else {
      const bool mutates = mutations_++ < most_mutations && !is_elite && happens(breeding.mutation_rate);
      stage_ = mutates ? draws_.below(mutation_count) : finished;
    }
    return stage_ != finished;
  }

 private:
  /// All of a first parent, or the end of a second in place of the child's own.
  BIOTA_INLINE void inherit(bool is_elite) {
    const u32 parent = is_elite ? params_.ranks[params_.breeding.island_start(index_)] : select();
    i32 from = 0;
    if (stage_ == crossing) {
      length_ = rule_end(genes_, length_, draws_.below(length_ + 1));
      const i32 length = params_.parents.lengths[parent];
      from = rule_end(params_.parents.row(parent), length, draws_.below(length + 1));
    }
    append(parent, from);
  }

  BIOTA_INLINE void mutate(Mutation mutation) {
    const i32 at = draws_.below(length_ + 1);
    if (mutation == Mutation::change || mutation == Mutation::scramble) {
      if (at < length_) change(at, mutation == Mutation::scramble);
      return;
    }
    // Every other kind adds bytes at the end or rotates some there, and may then rotate them to a new place. All kinds
    // share those two rotations, so that a GPU's lanes do them together.
    const bool is_of_rule = mutation == Mutation::insert_rule || mutation == Mutation::erase_rule;
    const i32 first = is_of_rule                          ? rule_end(genes_, length_, at)
                      : mutation == Mutation::insert_byte ? at
                                                          : command_start(at);
    const bool inserts = mutation <= Mutation::insert_rule;
    const i32 old_end = length_;
    const i32 end = inserts      ? old_end
                    : is_of_rule ? rule_end(genes_, length_, min(first + 1, length_))
                                 : span_end(first);
    if (mutation == Mutation::insert_command) push_command(Op(draws_.below(op_count)));
    if (mutation == Mutation::insert_byte) push(draws_.below(256));
    if (mutation == Mutation::insert_rule) push_rule();
    BIOTA_SHORT_LOOP
    for (i32 i = first; i < end && mutation == Mutation::duplicate; ++i) push(genes_[i]);

    const i32 whole = length_;
    Rotation rotation{first, mutation == Mutation::duplicate ? first : end, whole};
    BIOTA_NO_UNROLL
    for (i32 turn = 0; turn < 2; ++turn) {
      rotate(rotation);
      if (inserts || turn == 1) break;
      // The span is now last.
      length_ = mutation == Mutation::duplicate ? old_end : whole - (end - first);
      if (mutation == Mutation::erase || mutation == Mutation::erase_rule) return;
      rotation = {command_start(draws_.below(length_ + 1)), length_, whole};
    }
    length_ = whole;
  }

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
    BIOTA_SHORT_LOOP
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
    BIOTA_SHORT_LOOP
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
    BIOTA_SHORT_LOOP
    for (i32 commands = 1 + draws_.below(longest_span); commands > 0 && at < length_; --commands)
      at = command_start(at + 1);
    return at;
  }

  /// Brings the bytes from `middle` to the front.
  struct Rotation {
    i32 first;
    i32 middle;
    i32 end;
  };

  BIOTA_BULKY void rotate(Rotation rotation) {
    if (rotation.first == rotation.middle || rotation.middle == rotation.end) return;
    BIOTA_NO_UNROLL
    for (i32 reversal = 0; reversal < 3; ++reversal) {
      i32 first = reversal == 1 ? rotation.middle : rotation.first;
      i32 last = (reversal == 0 ? rotation.middle : rotation.end) - 1;
      BIOTA_SHORT_LOOP
      for (; first < last; ++first, --last) {
        const u8 byte = genes_[first];
        genes_[first] = genes_[last];
        genes_[last] = byte;
      }
    }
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

  BIOTA_INLINE void push_rule() {
    push_command(Op::separator);
    if (draws_.below(8) != 0) push_command(Op::if_signal);
    if (draws_.coin()) push_command(Op::if_var_more_0);
    BIOTA_SHORT_LOOP
    for (i32 actions = 1 + draws_.below(2); actions > 0; --actions) {
      const i32 action = draws_.below(3);
      push_command(action == 0 ? Op::send_signal : action == 1 ? Op::var_up : Op::var_down);
    }
  }

  BIOTA_INLINE void change(i32 at, bool scrambles) {
    const i32 digits = max(max(params_.alphabet.inputs, params_.alphabet.outputs), params_.breeding.variables);
    const i32 digit_mark = scrambles ? 0 : genes_[at] & digit_bit;
    genes_[at] = u8(digit_mark | draws_.below(scrambles ? 256 : digit_mark != 0 ? digits : op_count));
  }

  const BreedParams& params_;
  Draws draws_;
  i32 index_;
  u8* genes_;
  i32 length_;
  i32 mutations_;
  i32 stage_;
};

BIOTA_INLINE void found(const BreedParams& params, u64 index) { Breeder(params, Unfinished::starting(index)).found(); }

BIOTA_INLINE void breed(const BreedParams& params, u64 index) {
  Breeder breeder(params, Unfinished::starting(index));
  while (breeder.advance()) {
  }
}

constexpr i32 breeding_threads = 256;

/// For a GPU, launched in whole blocks. A few children have many stages, and each would hold up its whole warp. So
/// after every stage a block hands the unfinished ones to its first threads, with those of like stages together.
BIOTA_INLINE void breed_in_blocks(const BreedParams& params, u64 index) {
  constexpr i32 most_stages = most_mutations + 2;
  BIOTA_SHARED Unfinished waiting[breeding_threads];
  BIOTA_SHARED u32 counts[most_stages * stage_count];
  const u32 thread = u32(index % breeding_threads);
  if (thread < most_stages * stage_count) counts[thread] = 0;
  block_barrier();
  Unfinished child = Unfinished::starting(index);
  bool has_child = child.index < params.breeding.population;
  BIOTA_NO_UNROLL
  for (i32 round = 0; round < most_stages; ++round) {
    u32* const at_stage = counts + round * stage_count;
    u32 place = 0;
    if (has_child) {
      Breeder breeder(params, child);
      has_child = breeder.advance();
      child = breeder.progress();
      if (has_child) place = atomic_add(at_stage + child.stage, 1);
    }
    block_barrier();
    u32 total = 0;
    BIOTA_UNROLL
    for (i32 stage = 0; stage < stage_count; ++stage) {
      place += stage < child.stage ? at_stage[stage] : 0;
      total += at_stage[stage];
    }
    if (total == 0) return;
    if (has_child) waiting[place] = child;
    block_barrier();
    has_child = thread < total;
    if (has_child) child = waiting[thread];
  }
}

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
