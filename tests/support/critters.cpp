#include "tests/support/critters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <random>

#include "base/text.hpp"

namespace biota::tests {
namespace {

class RuleGenerator {
 public:
  RuleGenerator(u32 seed, dsl::critter::Dialect dialect)
      : random_(seed), spring_(!dialect.has_negation), has_tag_(dialect.has_tag) {}

  std::string run() {
    std::string text = "ahead[1] mod 10 = 3 and ahead[1] > 0 and random[4] > 0 --> mate;\n";
    for (int count = 3 + below(8); count > 0; --count)
      text += fill("$C and random[3] = 0 --> $U", 2) + (below(5) == 0 ? "mem[8] := mem[8] + 1" : action()) + ";\n";
    text += spring_ ? "ahead[0 - 1] < 0 - 1 and ENERGY < 400 --> eat;\n" : "ahead[1] < -1 and ENERGY < 400 --> eat;\n";
    for (const char* last :
         {"random[5] = 0 --> bud", "random[4] = 0 --> attack", "random[2] = 0 --> forward", "random[2] = 0 --> left"}) {
      text += std::string(last) + ";\n";
    }
    return text;
  }

  std::string loops() {
    std::string text;
    for (int count = 1 + below(3); count > 0; --count)
      text += fill("$T --> $W ", 1) + (below(4) == 0 ? pick({"left", "forward", "wait"}, 0) : "") + ";\n";
    return text + fill("1 = 1 --> $W $W;\n", 1);
  }

 private:
  /// V is a value that goes with the counters, T a test of those, W an update of them, and K a bound.
  std::string loop_part(char kind, int depth) {
    if (kind == 'K') return pick({"$k", "$k", "-$k", "1$k", "3$k0", "-2$k0", "2147483640"}, 0);
    if (kind == 'T') {
      if (depth > 0 && below(3) == 0) return pick({"{$T or $T}", "{$T and $T}"}, depth - 1);
      return pick({"$V < $K", "$V = $K", "$V = $K", "$K < $V", "$V = $V", "$V > $V", "$V = 1 or $V = 2", "PASS = 1",
                   "PASS = $K", "$k < $k", "$V != $K and $V >= $V"},
                  1);
    }
    if (kind == 'W')
      return pick({"mem[8] := mem[8] + $K", "mem[9] := mem[9] - $K", "mem[10] := $V", "mem[$k] := $V", "mem[$V] := $V",
                   "POSTURE := $V", "mem[8] := (mem[8] + 1) mod $k", "mem[9] := $K - mem[9]", "mem[35] := mem[35] + 1",
                   "mem[10] := mem[10] + $V"},
                  1);
    if (depth == 0)
      return pick({"mem[8]", "mem[8]", "mem[9]", "mem[10]", "mem[35]", "PASS", "POSTURE", "ENERGY", "ahead[0]"}, 0);
    return pick({"$V", "$V", "$V * $K", "$V / $K", "$V mod $K", "$V / $k mod $k", "$K - $V", "$K / $V", "$V * $V",
                 "$V mod $V", "$V + $V", "nearby[$V]", "ahead[$V]", "mem[$V]", "random[$V]"},
                depth - 1);
  }

  int below(std::size_t bound) { return static_cast<int>(random_() % bound); }
  std::string pick(const std::vector<std::string_view>& forms, int depth) {
    return fill(forms[below(forms.size())], depth);
  }

  std::string action() {
    return pick({"wait", "forward", "backward", "left", "right", "eat", "attack", "grow", "bud", "mate",
                 has_tag_ ? "tag[$E mod 120]" : "mem[7] := smell left", "serve[$E mod 200]"},
                1);
  }

  /// After '$', E is an expression, C a condition, U some updates, and k a small number.
  std::string fill(std::string_view form, int depth) {
    std::string text;
    for (std::size_t i = 0; i < form.size(); ++i)
      text += form[i] == '$' ? part(form[++i], depth) : std::string(1, form[i]);
    return text;
  }

  std::string part(char kind, int depth) {
    if (kind == 'k') return std::to_string(below(12));
    if (kind == 'V' || kind == 'T' || kind == 'W' || kind == 'K') return loop_part(kind, depth);
    if (kind == 'U')
      return pick({"", "", "POSTURE := $E mod 110 ", "mem[$k] := $E ", "mem[$E] := $E mem[9] := mem[9] * 31 + $E "}, 2);
    if (kind == 'C') {
      if (depth > 0 && below(2) == 0) return pick({"{$C or $C}", "{$C and $C}"}, depth - 1);
      return pick({"$E < $E", "$E <= $E", "$E = $E", "$E >= $E", "$E > $E", "$E != $E", "PASS > $k", "PASS = $k",
                   "$E <= 2147483647"},
                  2);
    }
    if (depth == 0)
      return pick({"$k", "mem[$k]", "ahead[$k]", "nearby[$k]", "ENERGY", "SIZE", "2147483647",
                   spring_ ? "ahead[0 - $k]" : "smell"},
                  0);
    return pick({"($E + $E)", "($E - $E)", "($E * $E)", "($E / $E)", "($E mod $E)", "mem[$E]", "nearby[$E]",
                 "ahead[$E mod 9]", "random[$E]", "$E", "$E", "$E", spring_ ? "$k" : "-$E"},
                depth - 1);
  }

  std::mt19937 random_;
  bool spring_;
  bool has_tag_;
};

}  // namespace

std::vector<BackendCase> each_critter_backend() {
  std::vector<BackendCase> cases = each_backend();
  cases.push_back(cpu_backend(5));
  cases.back().name = "cpu_in_parallel";
  cases.back().model_options = {{"turns", "parallel"}};
  cases.push_back(cpu_backend(3));
  cases.back().name = "cpu_with_helpers";
  cases.back().model_options = {{"turns", "helped"}};
  return cases;
}

std::string random_rules(u32 seed, dsl::critter::Dialect dialect) { return RuleGenerator(seed, dialect).run(); }
std::string random_loops(u32 seed) { return RuleGenerator(seed, {}).loops(); }

std::pair<fs::path, host::model::Request> write_random_world(u32 seed, bool of_2025) {
  const dsl::critter::Dialect dialect = dsl::critter::dialect_numbered(of_2025 ? 2 : seed % 4 == 3 ? 1 : 0);
  // One world in eight is large enough for native code and for several threads.
  const bool large = seed % 8 == 2;
  const u32 columns = large ? 60 : 1 + seed * 7 % 19;
  const u32 rows = columns / 2 + (large ? 50 : 8 + seed % 5);
  const u32 hexes = columns * (2 * rows - columns) / 2;
  std::string world = fmt::format("size {} {}\nscatter rock 0.05\nscatter food 0.1\n", columns,
                                  of_2025 ? 2 * rows - columns + seed % 2 : rows);
  for (u32 species = 0; species < 3; ++species) {
    write_file(
        fmt::format("{}.critter", species),
        fmt::format("memsize: {}\ndefense: {}\noffense: {}\nsize: {}\nenergy: 450\nposture: 7\n{}", 8 + species * 2,
                    1 + seed % 3, 1 + species, 1 + species % 2, random_rules(3 * seed + species, dialect)));
    world += fmt::format("populate {}.critter {}\n", species, hexes / 5);
  }
  write_file("random.world", world);
  host::model::Request request{
      {{"BUD_COST", "1"},
       {"MATE_COST", "1"},
       {"SOLAR_FLUX", "9"},
       {"BASE_DAMAGE", seed % 2 == 0 ? "400" : "100"},
       {"MUTATION_RATE", "0.7"},
       {"MANNA_COUNT", "17"},
       {"MAX_RULES_PER_TURN", "25"},
       {"MAX_SMELL_DISTANCE", seed % 8 == 1 ? "14" : "6"}},
      seed,
      {{"dialect", dsl::critter::dialect_name(dialect)}, {"measure", "species,traits,actions,lineages"}}};
  if (of_2025) {
    request.settings.erase("MATE_COST");
    request.settings["MOVE_COST"] = seed % 8 == 4 ? "0" : seed % 8 == 5 ? "1" : "3";
  }
  return {"random.world", request};
}

fs::path write_steady_world(int scale, bool sorted_by_column) {
  const std::string rules = read_file(source_folder / "tests/bench/workloads/steady.rules");
  for (int kind = 0; kind < 6; ++kind) {
    write_file(
        fmt::format("steady{}.txt", kind),
        fmt::format("species: steady\nmemsize: 11\ndefense: {}\noffense: 3\nsize: 1\nenergy: 250\nposture: 17\n{}",
                    kind + 1, rules));
  }
  u64 state = 2112;
  const auto below = [&](u64 bound) {
    return ((state = state * 6364136223846793005 + 1442695040888963407) >> 33) % bound;
  };
  const int columns = 200 * scale;
  const int rows = 280 * scale;
  const int critters = 10'000 * scale * scale;
  std::vector<std::pair<int, int>> hexes;
  for (int column = 0; column < columns; ++column) {
    for (int row = (column + 1) / 2; 2 * row - column < 2 * rows - columns; ++row) hexes.emplace_back(column, row);
  }
  for (int i = 0; i < critters + critters / 10; ++i) std::swap(hexes[i], hexes[i + below(hexes.size() - i)]);
  if (sorted_by_column) std::sort(hexes.begin(), hexes.begin() + critters);

  fs::path path = fmt::format("steady-{}{}.world", scale, sorted_by_column ? "-sorted" : "");
  std::ofstream file(path);
  file << fmt::format("name steady\nsize {} {}\n", columns, rows);
  for (int i = critters; i < critters + critters / 10; ++i)
    file << fmt::format("rock {} {}\n", hexes[i].first, hexes[i].second);
  for (int i = 0; i < critters; ++i) {
    const u64 direction = below(6);
    file << fmt::format("critter steady{}.txt {} {} {}\n", below(6), hexes[i].first, hexes[i].second, direction);
  }
  return path;
}

i64 steady_checksum(host::model::Simulation& simulation) {
  const std::string json = exported(simulation, "dump", "world.json");
  i64 checksum = 0;
  for (const std::string_view line : split(json, '\n')) {
    i64 column = 0;
    i64 row = 0;
    i64 direction = 0;
    i64 energy = 0;
    if (std::sscanf(
            std::string(line).c_str(),
            R"({"id": %*d, "species": "steady", "col": %ld, "row": %ld, "direction": %ld, "mem": [%*d, %*d, %*d, %*d, %ld)",
            &column, &row, &direction, &energy) == 4) {
      checksum = (checksum * 31 + column * 1000003 + row * 1009 + direction * 7 + energy * 100003) % 1000000007;
    }
  }
  return checksum;
}

}  // namespace biota::tests
