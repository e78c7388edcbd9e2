#include "tests/support/simulanka.hpp"

#include <fmt/format.h>

#include <random>

namespace biota::tests {
namespace {

/// Fills in the `$x` of templates. Every draw is made in the order of the text, so a seed is one program everywhere.
class SimWriter {
 public:
  explicit SimWriter(u32 seed) : random_(seed), richness_(static_cast<int>(seed % 4)) {}

  std::string program() {
    SimParts parts;
    parts.environment = fill("width: 5, height: 4, steps: 3, update: " + pick({"snapshot", "snapshot", "live"}));
    const std::string lists = richness_ >= 2 ? "l: [$n, $n, $n], " : "";
    parts.species = fill(
        "FUNCTION f(a, b) { if (a > b) { return a - b; } t = t0(b); return t; } FUNCTION t0(a) { return a * 3 % 7; "
        "}\n");
    for (const char* name : {"r", "s"})
      parts.species += fmt::format("ROUTINE {} {{ {} }}\n", name, block("self", name[0] == 'r'));
    parts.species += fill("A { p: $n, q: random(0, 5), " + lists + "routine: r } B { p: 1, " + lists +
                          "w: $n, routine: s } C { q: 2 }");
    parts.spawn = fill(
        "i = random(0, 3); while (i < 2$d) { spawn A @ (random(0, 5), i % 4); if (i % 3 == 0) { spawn B @ (i % 5, $d); "
        "} i = i + 1; } spawn C @ ($n, $n);");
    if (richness_ >= 2)
      parts.spawn += " shared = [1, 2]; for o in environment { if (random(0, 3) == 0) { o.l = shared; } }";
    parts.fitness = block("self", false);
    parts.fitness += fill(" return $i + self.p;");
    parts.mutate = "mutation: { " + block("self", false) + " }";
    if (random_() % 3 != 0) parts.mutate += "\ncrossover: { " + block("child", false) + " }";
    parts.evolve = fill("instances: 5, elite: " + pick({"0", "1"}));
    return parts.text();
  }

 private:
  using Choices = std::vector<std::string>;

  std::string pick(const Choices& choices) { return choices[random_() % choices.size()]; }

  /// From the first list, and from one more for each level of richness.
  std::string pick_by_richness(const std::vector<Choices>& levels) {
    Choices all;
    for (int level = 0; level <= richness_; ++level) all.insert(all.end(), levels[level].begin(), levels[level].end());
    return pick(all);
  }

  std::string block(const std::string& me, bool may_spawn) {
    me_ = me;
    std::string text = "a = 1; b = 2; c = 0; o = 0; " + std::string(richness_ >= 2 ? "m = [3]; " : "");
    if (may_spawn && richness_ % 2 == 1) text += "if (random(0, 25) == 0) { spawn B @ ($i, 1); } ";
    return fill(text + "$s $s $s $s");
  }

  std::string fill(const std::string& pattern) {
    std::string text;
    ++depth_;
    for (std::size_t i = 0; i < pattern.size(); ++i)
      text += pattern[i] == '$' ? fill(choose(pattern[++i])) : pattern.substr(i, 1);
    --depth_;
    return text;
  }

  std::string choose(char what) {
    const bool deep = depth_ > 4;
    switch (what) {
      case 'd': return std::to_string(random_() % 6);
      case 'n': return pick({"$d", "$d", "-$d", "2147483647", "-2147483648", "1$d"});
      case 'm': return me_;
      case 'v': return pick({"a", "b", "c"});
      case 'p': return pick({"p", "q", "w", "x", "y"});
      case 'o': return who(deep);
      case 'l':
        return deep || richness_ < 3 ? pick({"m", "$m.l", "o.l"}) : pick({"m", "$m.l", "$o.l", "$l[$d]", "[$a, $a]"});
      case 'a':
        return richness_ < 3 ? "$i"
                             : pick({"$i", "$o", "\"A\"", "$o.species", "[$i]", "true", "($c)", "environment[$d]"});
      case 'i': return deep ? pick({"$n", "$v", "$m.$p", "o.$p"}) : integer();
      case 'c':
        return deep ? "$i < $i"
                    : pick({"$i < $i", "$i >= $i", "$a == $a", "$o != $m", "$c && $c", "($c || $c)", "!($c)", "$a"});
      case 'f':
        return pick({"a = a + $g;", "b = $g + b - o.q;", "if ($g < $g) { $f } else { a = a - 1; }",
                     "t = $g; if (t > 2 && o != $m) { t = t / o.p; } b = b + t;", "c = $g;",
                     "if (o.x > 1) { c = o.y; }"});
      case 'g': return pick({"o.$p", "$m.$p", "(o.$p - $m.$p)", "dist(o, $m)", "$n", "o.$p % 3", "(9 / o.$p)"});
      default: return deep ? pick({"$v = $i;", "$m.$p = $i;"}) : statement();
    }
  }

  std::string who(bool deep) {
    if (me_ == "child" && random_() % 2 == 0) return pick({"parent1", "parent2"});
    return deep ? pick({"$m", "o"}) : pick({"$m", "o", "get_at($i, $d)", "environment[$i][$i]"});
  }

  std::string integer() {
    return pick_by_richness(
        {{"$n", "$v", "$o.$p", "($i + $i)", "($i - $i)", "($i * $i)", "($i / $i)", "($i % $i)", "-($i)",
          "random($i, $i)", "dist($o, $o)", "abs($i)", "min($i, $i)", "max($i, $i)", "f($i, $i)", "width"},
         {"$o.fitness"},
         {"len($l)", "$l[$d]", "$l[$i]", "pop($l)"},
         {"$o.u", "$o.u[$d]"}});
  }

  std::string statement() {
    const std::string counter = fmt::format("k{}", depth_);
    return pick_by_richness({{"$v = $i;", "$m.$p = $i;", "$m.$p = $i;", "o = $o;", "if ($c) { $s $s } else { $s }",
                              "for o in environment { $f $f } $m.p = a + b;", "for o in environment { $s }",
                              fmt::format("{0} = 0; while ({0} < $d) {{ $s {0} = {0} + 1; }}", counter),
                              "if ($c) { $m.u = 1; return $i; }"},
                             {"$o.$p = $i;", "print($a, $a);"},
                             {"if (len($l) < 9) { push($l, $a); }", "$l[$d] = $a;", "$o.l = $l;", "m = $l;",
                              "print($l);", "for c in $l { $s }"},
                             {"$o.u = $a;", "$o.u = $l;", "$m.w = $a;", "$v = $a;"}}) +
           (richness_ == 3 ? " $m.u = $m.u;" : "");
  }

  std::mt19937 random_;
  int richness_;
  int depth_ = 0;
  std::string me_;
};

}  // namespace

std::string SimParts::text() const {
  return fmt::format(
      "ENVIRONMENT {{ {} }}\nSPECIES {{ {} }}\nSPAWN {{ {} }}\nFITNESS {{ {} }}\nMUTATE {{ {} }}\nEVOLVE {{ {} "
      "}}\nVISUALIZE {{ {} }}\n",
      environment, species, spawn, fitness, mutate, evolve, visualize);
}

std::string random_simulanka(u32 seed) { return SimWriter(seed).program(); }

std::vector<BackendCase> each_simulanka_backend() {
  std::vector<BackendCase> cases = each_backend();
  BackendCase by_individual = cases[1];
  by_individual.name += "_by_individual";
  by_individual.model_options = {{"thread-per", "individual"}};
  cases[1].model_options = {{"thread-per", "world"}};
  cases.push_back(by_individual);
  return cases;
}

}  // namespace biota::tests
